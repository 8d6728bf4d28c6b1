import type { SinonSpy } from 'sinon';
import { noteAbsent } from '../counting/unseen.js';
import { type DoubleState, type Method, METHOD } from '../declaring/double-state.js';
import { History } from './history.js';

/** What libraries look for on a function that they are handed. */
const PROBES =
  /^(?:then|toJSON|inspect|listener|handle|set|proxy|test|and|or|asymmetricMatch|nodeType|restore|\$\$.*|_.*)$/;

/** The members of the double that a method has become. */
export interface NestedMembers {
  read(key: PropertyKey, receiver: unknown): unknown;
  write(key: PropertyKey, value: unknown, receiver: unknown): void;
  has(key: PropertyKey): boolean;
}

/** A member of a mock. It is a sinon spy, behind a face that stays the same object if it becomes a nested double. */
export class MockMethod<Nested extends NestedMembers> implements Method, ProxyHandler<SinonSpy> {
  readonly double: DoubleState;
  readonly member: PropertyKey;
  readonly spy: SinonSpy;
  readonly face: SinonSpy;
  readonly history: History;
  nested: Nested | undefined;
  /** Set once it is called, or declared to be. */
  isFunction = false;

  constructor(double: DoubleState, member: PropertyKey, spy: SinonSpy) {
    this.double = double;
    this.member = member;
    this.spy = spy;
    this.history = new History(spy, double);
    this.face = new Proxy(spy, this);
  }

  get(spy: SinonSpy, key: PropertyKey, receiver: unknown): unknown {
    if (key === METHOD) return this;
    if (this.nested && key !== 'prototype') return this.nested.read(key, receiver);
    if (!this.isFunction && typeof key === 'string' && !(key in spy) && !PROBES.test(key)) noteAbsent(this, key);
    this.history.beforeRead(key);
    return Reflect.get(spy, key);
  }

  apply(spy: SinonSpy, receiver: unknown, args: unknown[]): unknown {
    this.history.beforeCall();
    return Reflect.apply(spy, receiver, args);
  }

  set(spy: SinonSpy, key: PropertyKey, value: unknown, receiver: unknown): boolean {
    if (!this.nested) return Reflect.set(spy, key, value);
    this.nested.write(key, value, receiver);
    return true;
  }

  has(spy: SinonSpy, key: PropertyKey): boolean {
    return this.nested && key !== 'prototype' ? this.nested.has(key) : key in spy;
  }
}
