// Questions that a spy asks about the members of a real object.

import { withoutCountingCalls } from '../../context/current.js';
import { isNative, sourceOf } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { isDouble } from '../../values/describing/doubles.js';

/** Matches the source text of a class, such as "class Cart {…}". */
const CLASS_SOURCE = /^class\b/;

/** Matches the names of the globals that a spy watches, such as "fetch". It leaves out classes, `eval` and blockspec's own. */
const WATCHABLE_GLOBAL = /^(?!eval$|__blockspec)[a-z_$]/;

/** Finds an own or an inherited property, without running a getter. */
export function findDescriptor(real: object, key: PropertyKey): PropertyDescriptor | undefined {
  for (const holder of [real, ...prototypesOf(real), Object.prototype]) {
    const descriptor = Object.getOwnPropertyDescriptor(holder, key);
    if (descriptor) return descriptor;
  }
  return undefined;
}

/** Whether `value`, which is the member `key` of `real`, is a method that a spy should watch without being asked. */
export function isMethodOf(real: object, key: PropertyKey, value: unknown): value is AnyFunction {
  if (!isFunction(value)) return false;
  // A field that holds a double or a class is a collaborator of the object, and not one of its methods.
  if (isDouble(value) || CLASS_SOURCE.test(sourceOf(value))) return false;
  // On `globalThis` the name decides, because globals such as `Object` and `eval` must stay as they are.
  if (real === globalThis) return WATCHABLE_GLOBAL.test(String(key));
  return !isBuiltInClass(value);
}

/** A built-in class, such as `Map`, has no source text that shows it to be a class. */
function isBuiltInClass(value: AnyFunction): boolean {
  return isNative(value) && /^[A-Z]/.test(value.name) && Boolean(value.prototype);
}

/** Whether a Proxy reads this member from its target. To find out, the member is briefly turned into a getter that notes its use. */
export function isReadFromTarget(proxy: object, key: PropertyKey): boolean {
  const descriptor = Object.getOwnPropertyDescriptor(proxy, key);
  if (!descriptor) return false;
  // A property that is not configurable cannot be turned into a getter, so the Proxy is assumed to read it.
  if (!descriptor.configurable) return true;

  let wasRead = false;
  const get = (): unknown => {
    wasRead = true;
    return descriptor.value;
  };
  Reflect.defineProperty(proxy, key, { get, configurable: true });
  // The Proxy may hide some members of its target, and throw when one is read.
  tryOr(() => readWithoutCounting(proxy, key), undefined);
  Reflect.defineProperty(proxy, key, descriptor);
  return wasRead;
}

export function readWithoutCounting(real: object, key: PropertyKey): unknown {
  return withoutCountingCalls((): unknown => Reflect.get(real, key));
}
