import { liveIteration, recordMisuse } from '../../context/current.js';
import { inspect } from '../../support/built-ins.js';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction, isObject } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { doubles } from '../../values/describing/doubles.js';
import { type Access, describeMember, DoubleState, type Naming, SELF } from '../declaring/double-state.js';
import { dispatch } from '../iteration/dispatch.js';
import { noteAbsentMember } from '../iteration/failure-hints.js';
import { createLazySpy } from '../sinon/lazy-spy.js';
import { mayHaveMember } from './class-source.js';
import { MockMethod } from './mock-method.js';
import { createMockTarget, type MockContents } from './mock-target.js';

/** What `await`, printers and other libraries look for on any object. A mock has such a member only if it is declared. */
const DUCK_TYPING_KEYS = new Set<PropertyKey>([
  'then',
  'toJSON',
  'asymmetricMatch',
  '$$typeof',
  'nodeType',
  '__esModule',
]);

/**
 * Matches the members of a sinon spy that assertions read, such as `calledOnce`. An interface is unlikely to use these
 * names.
 */
const SINON_SPY_KEY =
  /^(?:(?:not|never|always)?[cC]alled\w*|always(?:Threw|Returned)|callCount|callIds|getCalls?|(?:first|second|third|last)Call|(?:first|last)Arg|thisValues|returnValues|exceptions|threw|returned|isSinonProxy|printf|resetHistory|withArgs)$/;

/** Matches the descriptions of `Symbol.dispose` and `Symbol.asyncDispose`. */
const DISPOSAL_SYMBOL = /dispose$/i;

/** The key in `MockState.calls` for the calls of the mock itself, as in `callback(1)`. */
const SELF_KEY = '()';

/** The methods that every function has. An interface may also have methods with these names. */
export const FUNCTION_METHODS = new Set<PropertyKey>(['call', 'apply', 'bind']);

/** Nothing at run time says whether `mock<T>()` stands for a function or an object, so that is unknown until the mock is used. */
type Shape = 'unknown' | 'function' | 'object';

/** The state of one mock. It decides what each member is: data, a method, a nested mock, or nothing. */
export class MockState extends DoubleState {
  readonly kind = 'mock';
  readonly self: object;
  /** Holds the data, and whatever the subject assigns. */
  readonly #target: object;
  readonly #isOfClass: boolean;
  #shape: Shape;
  /** A method is created when it is first read. A mock of a function keeps its own calls under `SELF`. */
  readonly #methods = new Map<PropertyKey, MockMethod<MockState>>();
  /** The methods and nested mocks that `on()` has named. */
  readonly #declaredMembers = new Set<PropertyKey>();
  /** The properties that `onGet()` or `onSet()` has named. */
  #declaredProperties: Set<PropertyKey> | undefined;

  /** `createSelf` returns the Proxy that the user holds. */
  constructor(naming: Naming, contents: MockContents, createSelf: (target: object) => object) {
    super(naming);
    this.#target = createMockTarget(this, contents);
    this.#isOfClass = contents.classPrototype !== undefined;
    const hasData = Object.keys(contents.data ?? {}).length > 0;
    this.#shape = this.#isOfClass || hasData ? 'object' : 'unknown';
    this.self = createSelf(this.#target);
    doubles.set(this.self, this);
  }

  /** For snapshots: the arguments of each call, by the path of its method, as in `{ send: [['ann']], 'orders.find': [[1]] }`. */
  get calls(): Record<string, unknown> {
    // `beforeRead` lets each method forget the calls of earlier iterations, if `forgetCalls` is set.
    for (const { history } of this.#methods.values()) history.beforeRead('args');

    const entries: [path: string, calls: unknown][] = [];
    for (const [member, { lazySpy, nested }] of this.#methods) {
      const name = member === SELF ? SELF_KEY : String(member);
      // In a nested mock, the method under `SELF` points back at that same mock, and so must not be followed.
      if (nested && member !== SELF) {
        for (const [path, calls] of Object.entries(nested.calls)) {
          entries.push([path === SELF_KEY ? name : `${name}.${path}`, calls]);
        }
      } else if (lazySpy.args.length > 0) {
        entries.push([name, lazySpy.args]);
      }
    }
    return Object.fromEntries(entries);
  }

  override nameAfter(variable: string): void {
    super.nameAfter(variable);
    for (const [member, method] of this.#methods) method.rename(describeMember(this, member));
  }

  // What declarations use.

  watch(member: PropertyKey, access: Access): DoubleState {
    if (access === 'get' || access === 'set') {
      this.#declaredProperties ??= new Set();
      this.#declaredProperties.add(member);
    } else if (member !== SELF) {
      this.#declareMethod(member);
    } else if (this.#isOfClass) {
      // The user has declared a call of the mock itself, but an instance of a class cannot be called.
      throw recordMisuse(`${this.name} is no function. Name the method: on(${this.name}).method(...).`);
    }
    this.#learnFromUse(member, access);
    return this;
  }

  /**
   * Turns a member into a nested mock, and returns the mock. Data and declared properties keep their value, and get
   * `undefined`.
   */
  toNestedMock(member: PropertyKey): MockState | undefined {
    if (this.#isData(member) || this.#isDeclaredProperty(member)) return undefined;
    const method = this.#getOrCreateMethod(member);
    method.nested ??= this.#createNestedMock(method);
    this.#declaredMembers.add(member);
    this.#learnFromUse(member, 'get');
    return method.nested;
  }

  /** Whether a member is known to be a function, and not an object with methods. */
  isKnownMethod(key: PropertyKey): boolean {
    if (this.#isOfClass && this.#classHasMethod(key)) return true;
    return this.#methods.get(key)?.isKnownFunction === true;
  }

  override lacksMethod(member: PropertyKey): boolean {
    if (!this.#isOfClass || typeof member !== 'string' || member in this.#target) return false;
    // A call shows that the subject knows the method, which may be abstract.
    const wasCalled = this.#methods.get(member)?.lazySpy.called === true;
    return !wasCalled && !mayHaveMember(this.#target, member);
  }

  #declareMethod(member: PropertyKey): void {
    if (this.#isData(member)) {
      throw recordMisuse(
        `${describeMember(this, member)} was given as data, so it is no method. Use onGet(double, name), or leave it out of the data.`,
      );
    }
    // A declared `then` method lasts only for this iteration, so that later iterations can safely await the same mock.
    if (member === 'then' && !this.#declaredMembers.has(member)) {
      const restore = (): void => {
        this.#declaredMembers.delete(member);
      };
      liveIteration('on()')?.restoreAtEnd({ restore });
    }
    this.#declaredMembers.add(member);
  }

  /**
   * The nested mock reuses the method's Proxy. So `db.orders` stays the same object, and `db.orders()` still calls the
   * method.
   */
  #createNestedMock(method: MockMethod<MockState>): MockState {
    const { member } = method;
    const nested = new MockState({ double: this, member }, {}, () => method.proxy);
    nested.#methods.set(SELF, method);
    const isAlsoCalled = method.isKnownFunction || this.#declaredMembers.has(member);
    nested.#shape = isAlsoCalled ? 'function' : 'object';
    // Node's printer skips a Proxy's traps, and is given the sinon spy to print.
    defineHidden(method.spy, inspect.custom, () => `[mock ${nested.name}]`);
    return nested;
  }

  // What the traps of the mock's Proxy use.

  callItself(receiver: unknown, args: readonly unknown[]): unknown {
    this.#learnFromUse(SELF, 'call');
    return Reflect.apply(this.#getOrCreateMethod(SELF).proxy, receiver, args);
  }

  read(key: PropertyKey, receiver: unknown): unknown {
    if (!this.#isDeclaredProperty(key)) return this.#lookUp(key);
    const fallback = (): unknown => {
      if (Object.hasOwn(this.#target, key)) return Reflect.get(this.#target, key);
      return this.#methods.get(key)?.nested?.self;
    };
    return dispatch({ double: this, member: key, access: 'get', args: [], receiver, fallback });
  }

  write(key: PropertyKey, value: unknown, receiver: unknown): void {
    const store = (): void => {
      Object.defineProperty(this.#target, key, { value, enumerable: true, writable: true, configurable: true });
    };
    if (this.#isDeclaredProperty(key)) {
      dispatch({ double: this, member: key, access: 'set', args: [value], receiver, fallback: store });
    } else {
      store();
    }
  }

  has(key: PropertyKey): boolean {
    if (this.#declaredMembers.has(key) || this.#isDeclaredProperty(key)) return true;
    return this.#isOfClass ? key in this.#target : Object.hasOwn(this.#target, key);
  }

  #lookUp(key: PropertyKey): unknown {
    if (this.#declaredMembers.has(key) && !this.#isData(key)) return this.#getOrCreateMethod(key).proxy;
    if (Object.hasOwn(this.#target, key) || key === 'constructor') return Reflect.get(this.#target, key);
    // Members such as `valueOf` are read from Object.prototype itself, because a class may override them with real code.
    if (key in Object.prototype) return Reflect.get(Object.prototype, key, this.#target);
    if (DUCK_TYPING_KEYS.has(key)) return undefined;
    return this.#isOfClass ? this.#lookUpInClass(key) : this.#lookUpInInterface(key);
  }

  /** A mock of a class has only the methods of that class. */
  #lookUpInClass(key: PropertyKey): unknown {
    if (this.#classHasMethod(key)) return this.#getOrCreateMethod(key).proxy;
    // An absent member raises no doubt, because the fields of a class are read all the time, and reading them is no call.
    if (typeof key !== 'symbol') noteAbsentMember({ double: this, member: key });
    return undefined;
  }

  /**
   * A mock of an interface has a method of every name. But the mock may itself stand for a function. In that case, it has the
   * members of a function, such as `bind`, and the members of a sinon spy, such as `calledOnce`.
   */
  #lookUpInInterface(key: PropertyKey): unknown {
    if (typeof key === 'symbol') return undefined;
    if (this.#shape === 'function') {
      if (key === 'name') return this.name;
      if (key in Function.prototype) return Reflect.get(Function.prototype, key);
    }
    return this.#isSpyMember(key) ? this.#readFromOwnSpy(key) : this.#getOrCreateMethod(key).proxy;
  }

  /** Whether reading this key asks about the calls of the mock itself, as `callback.calledOnce` does. */
  #isSpyMember(key: string | number): boolean {
    if (this.#shape === 'function') return key in this.#getOrCreateMethod(SELF).spy;
    return this.#shape === 'unknown' && SINON_SPY_KEY.test(String(key));
  }

  #readFromOwnSpy(key: PropertyKey): unknown {
    const { spy, history } = this.#getOrCreateMethod(SELF);
    history.beforeRead(key);
    const value: unknown = Reflect.get(spy, key);
    return isFunction(value) ? value.bind(spy) : value;
  }

  // The methods, and what happens when one is called.

  #getOrCreateMethod(member: PropertyKey): MockMethod<MockState> {
    const existing = this.#methods.get(member);
    if (existing) return existing;

    const handleCall = (receiver: unknown, args: unknown[]): unknown => this.#handleCall(member, receiver, args);
    const lazySpy = createLazySpy(describeMember(this, member), function (this: unknown, ...args: unknown[]): unknown {
      return handleCall(this, args);
    });
    const method = new MockMethod<MockState>(this, member, lazySpy);
    method.isKnownFunction = this.#declaredMembers.has(member);
    this.#methods.set(member, method);
    return method;
  }

  #handleCall(member: PropertyKey, receiver: unknown, args: unknown[]): unknown {
    const mayBeFunction = this.#shape === 'unknown';
    if (mayBeFunction && fitsFunctionMethod(member, args)) return this.#runFunctionMethod(member, args);

    if (member !== SELF) {
      this.#learnFromUse(member, 'call');
      this.#refuseMisreadDeclaration(member);
    }
    return dispatch({ double: this, member, access: 'call', args, receiver, fallback: undefined });
  }

  /** Treats `callback.call(receiver, 1)` as a call of the mock itself, and likewise `apply` and `bind`. */
  #runFunctionMethod(methodName: PropertyKey, args: unknown[]): unknown {
    const callOwnSpy = (receiver: unknown, callArgs: unknown[]): unknown =>
      Reflect.apply(this.#getOrCreateMethod(SELF).proxy, receiver, callArgs);
    const itself = function (this: unknown, ...callArgs: unknown[]): unknown {
      return callOwnSpy(this, callArgs);
    };
    const functionMethod = Reflect.get(Function.prototype, methodName) as AnyFunction;
    return Reflect.apply(functionMethod, itself, args);
  }

  /**
   * `on(mailer).send.call(other, 1)` is ambiguous, and `on()` may have guessed that `call` is a method of a nested mock. If
   * `mailer.send` itself is then called, the guess was wrong, and the declaration would never match.
   */
  #refuseMisreadDeclaration(calledMember: PropertyKey): void {
    const nested = this.#methods.get(calledMember)?.nested;
    if (!nested) return;
    const misread = [...FUNCTION_METHODS].find((key) => nested.#declaredMembers.has(key));
    if (!misread) return;
    throw recordMisuse(
      `${nested.name} was called, but on() took ${nested.name}.${String(misread)} for a nested method. ` +
        `To declare a call of ${nested.name} itself, leave out .${String(misread)} and its first argument.`,
    );
  }

  /** Each use, or declaration of a use, shows whether the mock is a function or an object, and whether the member is a function. */
  #learnFromUse(member: PropertyKey, access: Access): void {
    if (member === SELF) this.#shape = 'function';
    else if (this.#shape === 'unknown') this.#shape = 'object';

    const method = this.#methods.get(member);
    if (access !== 'call' || !method) return;
    method.isKnownFunction = true;
    if (method.nested) method.nested.#shape = 'function';
  }

  /** Data is enumerable. The members that mock-target.ts adds for printing, such as `toString`, are not. */
  #isData(key: PropertyKey): boolean {
    return Object.prototype.propertyIsEnumerable.call(this.#target, key);
  }

  #isDeclaredProperty(key: PropertyKey): boolean {
    return this.#declaredProperties?.has(key) === true;
  }

  #classHasMethod(key: PropertyKey): boolean {
    // A method with a symbol as its key, such as `Symbol.iterator`, is hidden, because printers and comparisons would call it.
    // The disposal methods are not hidden, because only the subject calls them.
    if (typeof key === 'symbol' && !DISPOSAL_SYMBOL.test(key.description ?? '')) return false;
    for (const prototype of prototypesOf(this.#target)) {
      const descriptor = Object.getOwnPropertyDescriptor(prototype, key);
      if (descriptor) return typeof descriptor.value === 'function';
    }
    return false;
  }
}

/** Whether a call could be one of `fn.call(receiver, …)`, `fn.apply(receiver, list)` and `fn.bind(receiver, …)`. */
function fitsFunctionMethod(member: PropertyKey, args: readonly unknown[]): boolean {
  if (!FUNCTION_METHODS.has(member)) return false;
  const [receiver, list] = args;
  const isReceiverPlausible = receiver === undefined || receiver === null || isObject(receiver);
  const isListPlausible = member !== 'apply' || list === undefined || isObject(list);
  return isReceiverPlausible && isListPlausible;
}
