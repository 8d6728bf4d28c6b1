export type AnyFunction = (...args: unknown[]) => unknown;
export type Dictionary = Record<string, unknown>;

/** True for whatever can hold properties, functions too. */
export function isReference(value: unknown): value is object {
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

/** Such an object keeps its state, if it has any, in closures. */
export function hasOnlyFunctions(value: unknown): boolean {
  const members = isPlainObject(value) ? Object.values(Object.getOwnPropertyDescriptors(value)) : [];
  return members.length > 0 && members.every((member) => isFunction(member.value));
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return hasMethod(value, 'then');
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return hasMethod(value, Symbol.iterator);
}

export function hasMethod<Key extends PropertyKey>(value: unknown, key: Key): value is Record<Key, AnyFunction> {
  if (!isReference(value)) return false;
  try {
    return typeof (value as Record<Key, unknown>)[key] === 'function';
  } catch {
    // Revoked and strict proxies throw on any read.
    return false;
  }
}

/** Safe to ask of anything, also of a revoked proxy. */
export function hasBrand(value: unknown, brand: PropertyKey): boolean {
  try {
    return isReference(value) && Object.hasOwn(value, brand);
  } catch {
    return false;
  }
}

/** Assignment that also works for the name `__proto__`. */
export function put(target: Dictionary, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Adds or replaces a property that does not show in `Object.keys`. */
export function hide(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: false, writable: true, configurable: true });
}

/** The marks around each piece of text that recording adds to a file. The space keeps a division from starting a comment. */
export const ADDED = { before: ' /*blockspec<*/', after: '/*>blockspec*/' };
const ADDITION = / \/\*blockspec<\*\/[^]*?(?:\/\*>blockspec\*\/|$)/g;

export function isInstrumented(code: string): boolean {
  return code.includes(ADDED.before);
}

/** `code` may be cut off inside an addition. */
export function withoutAdditions(code: string): string {
  return isInstrumented(code) ? code.replace(ADDITION, '') : code;
}

/** A function's text, without what recording has added. */
export function sourceOf(fn: object): string {
  return withoutAdditions(Function.prototype.toString.call(fn));
}

export function isNative(fn: object): boolean {
  return Function.prototype.toString.call(fn).endsWith('{ [native code] }');
}

/** Tells a class, also an old-style one, from a function of the variables. */
export function isClass(candidate: AnyFunction): boolean {
  const prototype: unknown = candidate.prototype;
  if (!isReference(prototype)) return false;
  return prototype instanceof Error || /^class\b/.test(sourceOf(candidate)) || /^[A-Z]/.test(candidate.name);
}

export function ignore(): void {}
