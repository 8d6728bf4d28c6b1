import type { SinonSpy } from 'sinon';
import type { DoubleState } from '../declaring/double-state.js';
import { doubtAbsentNestedMember } from '../doubts/unseen-calls.js';
import { noteAbsentNestedMember } from '../iteration/failure-hints.js';
import type { LazySpy } from '../sinon/lazy-spy.js';
import { History } from './history.js';
import { METHOD_INFO, type MethodInfo } from './method-info.js';
import { SpyForwarder } from './spy-forwarder.js';

/** Matches the members that libraries look for on any function that they are handed, such as `then`, `listener` and `_isMock`. */
const DUCK_TYPING_KEY =
  /^(?:then|toJSON|inspect|listener|handle|set|proxy|test|and|or|asymmetricMatch|nodeType|restore|\$\$.*|_.*)$/;

/** Ordinary code reads these members of a function. A sinon spy has none of its own, so reading one needs no spy. */
const NON_SPY_KEYS = new Set<PropertyKey>(['then', 'call', 'apply', 'bind']);

/** What this file needs of `MockState`. Importing that class would make a cycle. */
interface NestedMock {
  read(key: PropertyKey, receiver: unknown): unknown;
  write(key: PropertyKey, value: unknown, receiver: unknown): void;
  has(key: PropertyKey): boolean;
}

/**
 * One member of a mock, such as `db.orders`. It starts as a method, which is a sinon spy, and `on(db).orders.find()` may later turn
 * it into a nested mock. The subject may hold the member by then, so the member is one Proxy that can act as either. This class
 * is the handler of that Proxy, and `get`, `set`, `has` and `apply` are the traps that it adds to those of `SpyForwarder`.
 */
export class MockMethod<Nested extends NestedMock> extends SpyForwarder implements MethodInfo {
  readonly double: DoubleState;
  readonly member: PropertyKey;
  readonly history: History;
  /** This is set once the member has become a nested mock. */
  nested: Nested | undefined;
  /** This becomes true once the member is called, or a call of it is declared. */
  isKnownFunction = false;

  constructor(double: DoubleState, member: PropertyKey, lazySpy: LazySpy) {
    super(lazySpy);
    this.double = double;
    this.member = member;
    this.history = new History(lazySpy, double);
  }

  get(_standIn: SinonSpy, key: PropertyKey, receiver: unknown): unknown {
    if (key === METHOD_INFO) return this;
    const nested = this.#nestedMockFor(key);
    if (nested) return nested.read(key, receiver);

    const needsSpy = this.lazySpy.hasSpy || (typeof key === 'string' && !NON_SPY_KEYS.has(key));
    if (!needsSpy) return Reflect.get(Function.prototype, key);

    if (typeof key === 'string' && this.#looksLikeNestedMember(key)) {
      noteAbsentNestedMember(this, key);
      doubtAbsentNestedMember(this, key);
    }
    this.history.beforeRead(key);
    return Reflect.get(this.spy, key);
  }

  set(_standIn: SinonSpy, key: PropertyKey, value: unknown, receiver: unknown): boolean {
    if (!this.nested) return Reflect.set(this.spy, key, value);
    this.nested.write(key, value, receiver);
    return true;
  }

  override has(standIn: SinonSpy, key: PropertyKey): boolean {
    const nested = this.#nestedMockFor(key);
    return nested ? nested.has(key) : super.has(standIn, key);
  }

  apply(_standIn: SinonSpy, receiver: unknown, args: unknown[]): unknown {
    this.history.beforeCall();
    return this.lazySpy.invoke(receiver, args);
  }

  /**
   * Returns the nested mock, if there is one and it should handle `key`. It never handles `prototype`: that property of the spy
   * is not configurable, and the language does not let a Proxy hide such a property.
   */
  #nestedMockFor(key: PropertyKey): Nested | undefined {
    return key === 'prototype' ? undefined : this.nested;
  }

  /** Whether reading this key suggests that the subject uses the member as an object, as in `db.orders.find`. */
  #looksLikeNestedMember(key: string): boolean {
    return !this.isKnownFunction && !(key in this.spy) && !DUCK_TYPING_KEY.test(key);
  }
}
