import { refuse } from '../../context/current.js';
import { isFunction, isPlainObject, isReference } from '../../support/kinds.js';
import { processWide } from '../../support/process-wide.js';
import { show } from '../../text/print.js';
import { doubles } from '../../values/doubles.js';
import type { Double } from '../double-types.js';
import { giveIdentity, MockMembers } from './mock-members.js';

const made = processWide('mocks', () => ({ count: 0 }));

/**
 * A double of an interface or a function type. Its methods answer `undefined` until `on()` says otherwise.
 * Any member looks like a method at run time, so give the others their values in `data`.
 *
 * @example const user = mock<User>('user', { isAdmin: false });
 */
export function mock<T extends object>(name?: string, data?: Partial<T>): Double<T>;
/**
 * A double of a class. `instanceof` holds, and no real constructor, method or getter runs.
 *
 * @example const mailer = mock(Mailer);
 */
export function mock<T extends object>(
  type: abstract new (...args: never) => T,
  name?: string,
  data?: Partial<NoInfer<T>>,
): Double<T>;
/** A double of a class whose constructor is private. */
export function mock<T extends object>(
  // oxlint-disable-next-line typescript/no-unsafe-function-type
  type: Function & { readonly prototype: T },
  name?: string,
  data?: Partial<NoInfer<T>>,
): Double<T>;
export function mock(...args: unknown[]): unknown {
  const type = isFunction(args[0]) ? args[0] : undefined;
  const [givenName, data = {}] = type ? args.slice(1) : args;
  if (type && !isReference(type.prototype)) {
    throw refuse(
      `mock() was given ${show(type)}, which is no class. For a function use mock<typeof fn>('name'), or spy(fn).`,
    );
  }
  if ((givenName !== undefined && typeof givenName !== 'string') || !isPlainObject(data)) {
    throw refuse(
      `mock() cannot take ${args.map((arg) => show(arg)).join(', ')}. ` +
        "Write mock<T>('name', { data }) or mock(Class, 'name', { data }); to watch a real object use spy(object).",
    );
  }
  const name = givenName ?? (type?.name || 'mock');
  const target = type ? (Object.create(type.prototype as object) as object) : bareFunction();
  giveIdentity(target, name === 'mock' ? name : `mock ${name}`, ++made.count);
  Object.defineProperties(target, Object.getOwnPropertyDescriptors(data));

  const members = new MockMembers(name, target, Object.keys(data).length > 0);
  const double = new Proxy(target, {
    get: (_target, key, receiver) => members.read(key, receiver),
    set: (_target, key, value, receiver) => {
      members.write(key, value, receiver);
      return true;
    },
    has: (_target, key) => members.has(key),
    apply: (_target, receiver, list: unknown[]) => members.callItself(receiver, list),
    construct: (_target, list: unknown[]) =>
      Object(members.callItself(undefined, list) ?? mock(`new ${name}`)) as object,
  });
  doubles.set(double, members);
  return double;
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
