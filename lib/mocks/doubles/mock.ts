import { recordMisuse } from '../../context/current.js';
import { isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import type { Naming } from '../declaring/double-state.js';
import type { Data, Double } from '../double-types.js';
import { MockMembers } from './mock-members.js';

// oxlint-disable-next-line typescript/no-unsafe-function-type
type WithPrivateConstructor<T> = Function & { readonly prototype: T };

/**
 * A double of a class. `instanceof` holds, and no real constructor, method or getter runs.
 *
 * @example const mailer = mock(Mailer);
 */
// The second type parameter takes this form out of the compiler's messages about mock<T>().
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
  const type = isFunction(args[0]) ? args[0] : undefined;
  const [name, data = {}] = !type
    ? args
    : isPlainObject(args[1]) && args.length === 2
      ? [undefined, args[1]]
      : args.slice(1);
  if (type && !isObject(type.prototype)) {
    throw recordMisuse(
      `mock() was given ${show(type)}, which is no class. For a function use mock<typeof fn>('name'), or spy(fn).`,
    );
  }
  if ((name !== undefined && typeof name !== 'string') || !isPlainObject(data) || (!type && args.length > 2)) {
    throw recordMisuse(
      `mock() cannot take ${args.map((arg) => show(arg)).join(', ')}. ` +
        "Write mock<T>('name', { data }) or mock(Class, 'name', { data }); to watch a real object use spy(object).",
    );
  }
  return createMock(name ?? { fallback: type?.name || 'mock' }, type?.prototype as object | undefined, data).self;
}

export function createMock(naming: Naming, prototype?: object, data?: object): MockMembers {
  const members: MockMembers = new MockMembers(naming, prototype, data, (target) => {
    const traps: ProxyHandler<object> = {
      get: (_target, key, receiver) => members.read(key, receiver),
      set: (_target, key, value, receiver) => {
        members.write(key, value, receiver);
        return true;
      },
      has: (_target, key) => members.has(key),
      apply: (_target, receiver, list: unknown[]) => members.callItself(receiver, list),
      construct: (_target, list: unknown[]) =>
        Object(members.callItself(undefined, list) ?? createMock(`new ${members.name}`).self) as object,
    };
    return new Proxy(target, traps);
  });
  return members;
}
