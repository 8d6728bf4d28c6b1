import { recordMisuse } from '../../context/current.js';
import { type AnyFunction, isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import type { Naming } from '../declaring/double-state.js';
import type { Data, Double } from '../double-types.js';
import { MockState } from './mock-state.js';
import type { MockContents } from './mock-target.js';

/** A class with a private constructor fits no `new (...) => T`, so only its prototype shows the type of its instances. */
// oxlint-disable-next-line typescript/no-unsafe-function-type
type WithPrivateConstructor<T> = Function & { readonly prototype: T };

/**
 * A double of a class. `instanceof` holds, and no real constructor, method or getter runs.
 *
 * @example const mailer = mock(Mailer);
 */
// Because this overload has two type parameters, the compiler leaves it out of its messages about a wrong `mock<T>(…)`.
export function mock<T extends object, Class extends abstract new (...args: never) => T>(
  type: Class & (abstract new (...args: never) => T),
  nameOrData?: Data<NoInfer<T>> | string,
  data?: Data<NoInfer<T>>,
): Double<T>;
/**
 * A double of an interface, a function type or a class. Its methods answer `undefined` until `on()` says otherwise.
 * Any member of an interface looks like a method at run time, so give the others their values as data.
 *
 * @example const user = mock<User>('user', { isAdmin: false });
 */
export function mock<T extends object>(
  nameOrClass?: string | (abstract new (...args: never) => T) | WithPrivateConstructor<T>,
  dataOrName?: Data<T> | string,
  data?: Data<NoInfer<T>>,
): Double<T>;
export function mock(...args: unknown[]): unknown {
  const { type, name, data = {} } = parseArguments(args);
  if (type && !isObject(type.prototype)) {
    throw recordMisuse(
      `mock() was given ${show(type)}, which is no class. For a function use mock<typeof fn>('name'), or spy(fn).`,
    );
  }

  const isNameValid = name === undefined || typeof name === 'string';
  const hasTooManyArguments = !type && args.length > 2;
  if (!isNameValid || !isPlainObject(data) || hasTooManyArguments) {
    const shownArguments = args.map((arg) => show(arg)).join(', ');
    throw recordMisuse(
      `mock() cannot take ${shownArguments}. ` +
        "Write mock<T>('name', { data }) or mock(Class, 'name', { data }); to watch a real object use spy(object).",
    );
  }

  const naming = name ?? { placeholder: type?.name || 'mock' };
  return createMock(naming, { classPrototype: type?.prototype as object | undefined, data }).self;
}

/** There are three forms: `mock(name, data)`, `mock(Class, data)` and `mock(Class, name, data)`. */
function parseArguments(args: readonly unknown[]): { type?: AnyFunction; name?: unknown; data: unknown } {
  const [first, second, third] = args;
  if (!isFunction(first)) return { name: first, data: second };
  if (isPlainObject(second) && args.length === 2) return { type: first, data: second };
  return { type: first, name: second, data: third };
}

/** A mock is a Proxy that hands each use to its `MockState`. */
export function createMock(naming: Naming, contents: MockContents = {}): MockState {
  const traps: ProxyHandler<object> = {
    get: (_target, key, receiver) => state.read(key, receiver),
    set: (_target, key, value, receiver) => {
      state.write(key, value, receiver);
      return true;
    },
    has: (_target, key) => state.has(key),
    apply: (_target, receiver, args: unknown[]) => state.callItself(receiver, args),
    construct: (_target, args: unknown[]) => {
      // `new` must result in an object, so with no answer it results in a new mock.
      const instance = state.callItself(undefined, args) ?? createMock(`new ${state.name}`).self;
      return Object(instance) as object;
    },
  };
  // The traps above run only after this line, when the mock is used.
  const state: MockState = new MockState(naming, contents, (target) => new Proxy(target, traps));
  return state;
}
