export type AnyFunction = (...args: unknown[]) => unknown;
export type Dictionary = Record<string, unknown>;

/** True for whatever can hold properties, functions too. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' ? value !== null : typeof value === 'function';
}

export function isFunction(value: unknown): value is AnyFunction {
  return typeof value === 'function';
}

export function isPlainObject(value: unknown): value is Dictionary {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/**
 * Whether `value` is a plain object whose members are all functions. Any state of such an object is hidden in closures.
 */
export function hasOnlyFunctions(value: unknown): boolean {
  if (!isPlainObject(value)) return false;
  const members = Object.values(Object.getOwnPropertyDescriptors(value));
  return members.length > 0 && members.every((member) => isFunction(member.value));
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then');
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return hasMethod(value, Symbol.iterator);
}

export function hasMethod<Key extends PropertyKey>(value: unknown, key: Key): value is Record<Key, AnyFunction> {
  if (!isObject(value)) return false;
  try {
    return typeof (value as Record<Key, unknown>)[key] === 'function';
  } catch {
    // Revoked and strict proxies throw on any read.
    return false;
  }
}

/**
 * Whether `value` has the own property `brand`, which marks one of our objects. It never throws, even for a revoked
 * proxy.
 */
export function hasBrand(value: unknown, brand: PropertyKey): boolean {
  try {
    return isObject(value) && Object.hasOwn(value, brand);
  } catch {
    return false;
  }
}
