import type { SinonSpy } from 'sinon';
import { refuse } from '../../context/current.js';
import { now } from '../../support/clock.js';
import { type AnyFunction, hide, isFunction, isReference } from '../../support/kinds.js';
import { prototypesOf } from '../../values/hidden-state.js';
import { dispatch } from '../counting/dispatch.js';
import { type Access, describeMember, type DoubleState, SELF, type Stub } from '../declaring/call.js';
import { createSpy } from './sinon.js';

/** What `await`, printers and other libraries look for on any object. A mock has these only if they are declared. */
const PROBES = new Set<PropertyKey>(['then', 'toJSON', 'asymmetricMatch', '$$typeof', 'nodeType', '__esModule']);

/** What sinon's assertions read from a spy, and an interface is unlikely to have. */
const SPY_MEMBER =
  /^(?:(?:not|never|always)?[cC]alled\w*|always(?:Threw|Returned)|callCount|callIds|getCalls?|(?:first|second|third|last)Call|(?:first|last)Arg|thisValues|returnValues|exceptions|threw|returned|isSinonProxy|printf|resetHistory|withArgs)$/;

const FUNCTION_METHODS = new Set<PropertyKey>(['call', 'apply', 'bind']);

/**
 * The members of one mock. Nothing at run time says whether `mock<T>()` stands for a function or an object, so it is
 * both until it is used as one of them.
 */
export class MockMembers implements DoubleState {
  readonly kind = 'mock';
  readonly name: string;
  readonly madeAt = now();
  readonly stubs: Stub[] = [];
  /** Holds the data, and whatever the subject assigns. */
  readonly #target: object;
  readonly #isOfClass: boolean;
  #shape: 'unknown' | 'function' | 'object';
  readonly #methods = new Map<PropertyKey, SinonSpy>();
  readonly #declared = new Set<PropertyKey>();
  #properties: Set<PropertyKey> | undefined;

  constructor(name: string, target: object, hasData: boolean) {
    this.name = name;
    this.#target = target;
    this.#isOfClass = typeof target !== 'function';
    this.#shape = this.#isOfClass || hasData ? 'object' : 'unknown';
  }

  watch(member: PropertyKey, access: Access): void {
    if (access !== 'call') (this.#properties ??= new Set()).add(member);
    else if (member === SELF) {
      if (this.#isOfClass) throw refuse(`${this.name} is no function. Name the method: on(${this.name}).method(...).`);
    } else if (Object.hasOwn(this.#target, member) && this.#isData(member)) {
      throw refuse(
        `${describeMember(this, member)} was given as data, so it is no method. Use onGet(double, name), or leave it out of the data.`,
      );
    } else this.#declared.add(member);
    this.#use(member);
  }

  callItself(receiver: unknown, args: readonly unknown[]): unknown {
    this.#use(SELF);
    return Reflect.apply(this.#method(SELF), receiver, args);
  }

  read(key: PropertyKey, receiver: unknown): unknown {
    if (!this.#properties?.has(key)) return this.#lookUp(key);
    const unanswered = (): unknown => (Object.hasOwn(this.#target, key) ? Reflect.get(this.#target, key) : undefined);
    return dispatch({ double: this, member: key, access: 'get', args: [], receiver, unanswered });
  }

  write(key: PropertyKey, value: unknown, receiver: unknown): void {
    const store = (): unknown =>
      Object.defineProperty(this.#target, key, { value, enumerable: true, writable: true, configurable: true });
    if (this.#properties?.has(key))
      dispatch({ double: this, member: key, access: 'set', args: [value], receiver, unanswered: store });
    else store();
  }

  has(key: PropertyKey): boolean {
    return (
      this.#declared.has(key) ||
      this.#properties?.has(key) === true ||
      Object.hasOwn(this.#target, key) ||
      (this.#isOfClass && key in this.#target)
    );
  }

  #isData(key: PropertyKey): boolean {
    return Object.prototype.propertyIsEnumerable.call(this.#target, key);
  }

  #use(member: PropertyKey): void {
    if (member === SELF) this.#shape = 'function';
    else if (this.#shape === 'unknown') this.#shape = 'object';
  }

  #lookUp(key: PropertyKey): unknown {
    if (this.#declared.has(key) && !this.#isData(key)) return this.#method(key);
    if (Object.hasOwn(this.#target, key)) return Reflect.get(this.#target, key);
    if (key === 'constructor') return Reflect.get(this.#target, key);
    if (key in Object.prototype) return Reflect.get(Object.prototype, key, this.#target);
    if (PROBES.has(key)) return undefined;
    if (this.#isOfClass) return this.#classHasMethod(key) ? this.#method(key) : undefined;
    if (typeof key === 'symbol') return undefined;
    if (this.#shape === 'function') {
      if (key === 'name') return this.name;
      if (key in Function.prototype) return Reflect.get(Function.prototype, key);
    }
    const isSpyMember =
      this.#shape === 'function'
        ? key in this.#method(SELF)
        : this.#shape === 'unknown' && SPY_MEMBER.test(String(key));
    if (!isSpyMember) return this.#method(key);
    const spy = this.#method(SELF);
    const value: unknown = Reflect.get(spy, key);
    return isFunction(value) ? value.bind(spy) : value;
  }

  #classHasMethod(key: PropertyKey): boolean {
    // Printers and comparers iterate and convert what they can; only disposal is surely the subject's doing.
    if (typeof key === 'symbol' && !/dispose$/i.test(key.description ?? '')) return false;
    for (const prototype of prototypesOf(this.#target)) {
      const member = Object.getOwnPropertyDescriptor(prototype, key);
      if (member) return typeof member.value === 'function';
    }
    return false;
  }

  #method(member: PropertyKey): SinonSpy {
    let spy = this.#methods.get(member);
    if (!spy) {
      const invoke = (receiver: unknown, args: unknown[]): unknown => this.#invoke(member, receiver, args);
      spy = createSpy(describeMember(this, member), function (this: unknown, ...args: unknown[]): unknown {
        return invoke(this, args);
      });
      this.#methods.set(member, spy);
    }
    return spy;
  }

  #invoke(member: PropertyKey, receiver: unknown, args: unknown[]): unknown {
    const isArgumentList = member !== 'apply' || args[1] === undefined || isReference(args[1]);
    const isReceiver = args[0] === undefined || args[0] === null || isReference(args[0]);
    if (this.#shape === 'unknown' && FUNCTION_METHODS.has(member) && isReceiver && isArgumentList) {
      const callItself = (self: unknown, list: unknown[]): unknown => Reflect.apply(this.#method(SELF), self, list);
      const itself = function (this: unknown, ...list: unknown[]): unknown {
        return callItself(this, list);
      };
      return Reflect.apply(Reflect.get(Function.prototype, member) as AnyFunction, itself, args);
    }
    if (member !== SELF) this.#use(member);
    return dispatch({ double: this, member, access: 'call', args, receiver, unanswered: undefined });
  }
}

/** Makes a mock print, convert and compare as itself, without a call on it. */
export function giveIdentity(target: object, description: string, serial: number): void {
  const text = (): string => `[${description}]`;
  for (const key of ['toString', 'toJSON', Symbol.for('nodejs.util.inspect.custom'), Symbol.for('chai/inspect')])
    hide(target, key, text);
  // Loose deep comparisons look at the tag, and strict ones at enumerable symbols.
  hide(target, Symbol.toStringTag, `${description} #${serial}`);
  Reflect.set(target, Symbol.for('blockspec.mock'), serial);
}
