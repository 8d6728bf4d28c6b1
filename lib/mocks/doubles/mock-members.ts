import { liveIteration, recordMisuse } from '../../context/current.js';
import { inspect } from '../../support/built-ins.js';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction, isObject } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { doubles, type Named } from '../../values/describing/doubles.js';
import { dispatch } from '../counting/dispatch.js';
import { noteAbsent } from '../counting/unseen.js';
import { type Access, describeMember, DoubleState, type Naming, SELF } from '../declaring/double-state.js';
import { MockMethod } from './mock-method.js';
import { createSpy } from './sinon.js';

/** What `await`, printers and other libraries look for on any object. A mock has these only if they are declared. */
const PROBES = new Set<PropertyKey>(['then', 'toJSON', 'asymmetricMatch', '$$typeof', 'nodeType', '__esModule']);

/** What sinon's assertions read from a spy, and an interface is unlikely to have. */
const SPY_MEMBER =
  /^(?:(?:not|never|always)?[cC]alled\w*|always(?:Threw|Returned)|callCount|callIds|getCalls?|(?:first|second|third|last)Call|(?:first|last)Arg|thisValues|returnValues|exceptions|threw|returned|isSinonProxy|printf|resetHistory|withArgs)$/;

export const FUNCTION_METHODS = new Set<PropertyKey>(['call', 'apply', 'bind']);

/**
 * The members of one mock. Nothing at run time says whether `mock<T>()` stands for a function or an object, so it is
 * both until it is used as one of them.
 */
export class MockMembers extends DoubleState {
  readonly kind = 'mock';
  readonly self: object;
  /** Holds the data, and whatever the subject assigns. */
  readonly #target: object;
  readonly #isOfClass: boolean;
  #shape: 'unknown' | 'function' | 'object';
  readonly #methods = new Map<PropertyKey, MockMethod<MockMembers>>();
  readonly #declared = new Set<PropertyKey>();
  #properties: Set<PropertyKey> | undefined;

  constructor(naming: Naming, prototype: object | undefined, data: object = {}, faceFor: (target: object) => object) {
    super(naming);
    this.#target = targetFor(this, prototype, data);
    this.#isOfClass = prototype !== undefined;
    this.#shape = this.#isOfClass || Object.keys(data).length > 0 ? 'object' : 'unknown';
    this.self = faceFor(this.#target);
    doubles.set(this.self, this);
  }

  /** The arguments of each call, by method. Those of a mock of a function stand under `()`. */
  get calls(): Record<string, unknown> {
    for (const { history } of this.#methods.values()) history.beforeRead('args');
    const entries = [...this.#methods].flatMap(([member, { spy, nested }]): [string, unknown][] =>
      nested && member !== SELF
        ? Object.entries(nested.calls).map(([path, calls]) => [
            path === '()' ? String(member) : `${String(member)}.${path}`,
            calls,
          ])
        : spy.args.length > 0
          ? [[member === SELF ? '()' : String(member), spy.args]]
          : [],
    );
    return Object.fromEntries(entries);
  }

  override nameAfter(variable: string): void {
    super.nameAfter(variable);
    for (const [member, { spy }] of this.#methods) Object.assign(spy, { displayName: describeMember(this, member) });
  }

  watch(member: PropertyKey, access: Access): DoubleState {
    if (access !== 'call') (this.#properties ??= new Set()).add(member);
    else if (member === SELF) {
      if (this.#isOfClass)
        throw recordMisuse(`${this.name} is no function. Name the method: on(${this.name}).method(...).`);
    } else if (this.#isData(member)) {
      throw recordMisuse(
        `${describeMember(this, member)} was given as data, so it is no method. Use onGet(double, name), or leave it out of the data.`,
      );
    } else this.#declare(member);
    this.#use(member, access);
    return this;
  }

  /** Makes a member a nested double, unless it has a value. */
  promote(member: PropertyKey): MockMembers | undefined {
    if (this.#isData(member) || this.#properties?.has(member)) return undefined;
    const method = this.#method(member);
    if (!method.nested) {
      const nested = (method.nested = new MockMembers({ double: this, member }, undefined, {}, () => method.face));
      nested.#methods.set(SELF, method);
      nested.#shape = method.isFunction || this.#declared.has(member) ? 'function' : 'object';
      // Node's printer looks behind a Proxy.
      defineHidden(method.spy, inspect.custom, () => `[mock ${nested.name}]`);
    }
    this.#declared.add(member);
    this.#use(member, 'get');
    return method.nested;
  }

  callItself(receiver: unknown, args: readonly unknown[]): unknown {
    this.#use(SELF, 'call');
    return Reflect.apply(this.#method(SELF).face, receiver, args);
  }

  read(key: PropertyKey, receiver: unknown): unknown {
    if (!this.#properties?.has(key)) return this.#lookUp(key);
    const unanswered = (): unknown =>
      Object.hasOwn(this.#target, key) ? Reflect.get(this.#target, key) : this.#methods.get(key)?.nested?.self;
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

  /** Whether a member is known to be a function, and not an object with methods. */
  isMethod(key: PropertyKey): boolean {
    return (this.#isOfClass && this.#classHasMethod(key)) || this.#methods.get(key)?.isFunction === true;
  }

  #isData(key: PropertyKey): boolean {
    return Object.prototype.propertyIsEnumerable.call(this.#target, key);
  }

  #declare(member: PropertyKey): void {
    // A mock that later iterations share must be safe to await again.
    if (member === 'then' && !this.#declared.has(member))
      liveIteration('on()')?.spiedOn({ restore: () => void this.#declared.delete(member) });
    this.#declared.add(member);
  }

  #use(member: PropertyKey, access: Access): void {
    if (member === SELF) this.#shape = 'function';
    else if (this.#shape === 'unknown') this.#shape = 'object';
    const method = access === 'call' ? this.#methods.get(member) : undefined;
    if (method) method.isFunction = true;
    if (method?.nested) method.nested.#shape = 'function';
  }

  #lookUp(key: PropertyKey): unknown {
    if (this.#declared.has(key) && !this.#isData(key)) return this.#method(key).face;
    if (Object.hasOwn(this.#target, key)) return Reflect.get(this.#target, key);
    if (key === 'constructor') return Reflect.get(this.#target, key);
    if (key in Object.prototype) return Reflect.get(Object.prototype, key, this.#target);
    if (PROBES.has(key)) return undefined;
    if (this.#isOfClass && this.#classHasMethod(key)) return this.#method(key).face;
    if (typeof key === 'symbol') return undefined;
    if (this.#isOfClass) return noteAbsent({ double: this, member: key });
    if (this.#shape === 'function') {
      if (key === 'name') return this.name;
      if (key in Function.prototype) return Reflect.get(Function.prototype, key);
    }
    const isSpyMember =
      this.#shape === 'function'
        ? key in this.#method(SELF).spy
        : this.#shape === 'unknown' && SPY_MEMBER.test(String(key));
    if (!isSpyMember) return this.#method(key).face;
    const { spy, history } = this.#method(SELF);
    history.beforeRead(key);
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

  #method(member: PropertyKey): MockMethod<MockMembers> {
    let method = this.#methods.get(member);
    if (!method) {
      const invoke = (receiver: unknown, args: unknown[]): unknown => this.#invoke(member, receiver, args);
      const spy = createSpy(describeMember(this, member), function (this: unknown, ...args: unknown[]): unknown {
        return invoke(this, args);
      });
      this.#methods.set(member, (method = new MockMethod(this, member, spy)));
      method.isFunction = this.#declared.has(member);
    }
    return method;
  }

  #invoke(member: PropertyKey, receiver: unknown, args: unknown[]): unknown {
    const isArgumentList = member !== 'apply' || args[1] === undefined || isObject(args[1]);
    const isReceiver = args[0] === undefined || args[0] === null || isObject(args[0]);
    if (this.#shape === 'unknown' && FUNCTION_METHODS.has(member) && isReceiver && isArgumentList) {
      const callItself = (self: unknown, list: unknown[]): unknown =>
        Reflect.apply(this.#method(SELF).face, self, list);
      const itself = function (this: unknown, ...list: unknown[]): unknown {
        return callItself(this, list);
      };
      return Reflect.apply(Reflect.get(Function.prototype, member) as AnyFunction, itself, args);
    }
    if (member !== SELF) this.#use(member, 'call');
    const { nested } = this.#methods.get(member) ?? {};
    const misread = nested && member !== SELF && [...FUNCTION_METHODS].find((key) => nested.#declared.has(key));
    if (misread) {
      throw recordMisuse(
        `${nested.name} was called, but on() took ${nested.name}.${String(misread)} for a nested method. ` +
          `To declare a call of ${nested.name} itself, leave out .${String(misread)} and its first argument.`,
      );
    }
    return dispatch({ double: this, member, access: 'call', args, receiver, unanswered: undefined });
  }
}

let mocksMade = 0;

/** What stands behind a mock: it holds the data, and prints, converts and compares as itself, without a call on it. */
export function targetFor(mock: Named, prototype: object | undefined, data: object): object {
  const target = prototype ? (Object.create(prototype) as object) : bareFunction();
  const description = (): string => (mock.name === 'mock' ? 'mock' : `mock ${mock.name}`);
  const text = (): string => `[${description()}]`;
  for (const key of ['toString', 'toJSON', Symbol.for('nodejs.util.inspect.custom'), Symbol.for('chai/inspect')])
    defineHidden(target, key, text);
  // Loose deep comparisons look at the tag, and strict ones at enumerable symbols.
  defineHidden(target, Symbol.toStringTag, `${description()} #${++mocksMade}`);
  Reflect.set(target, Symbol.for('blockspec.mock'), mocksMade);
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(data));
}

/** A function with no properties of its own, as an interface may have its own `name` and `length`. */
function bareFunction(): object {
  // Bound, so that it can be used with new, and still has no prototype.
  // oxlint-disable-next-line no-extra-bind
  const target = function (): void {}.bind(undefined);
  Reflect.deleteProperty(target, 'length');
  Reflect.deleteProperty(target, 'name');
  return target;
}
