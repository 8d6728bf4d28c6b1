// Reads and writes properties where a plain `.` could throw, or could do the wrong thing.

import { tryOr } from './functions.js';
import { type Dictionary, isObject } from './type-guards.js';

/** Like `target[key] = value`, but the key `__proto__` also makes a property, and does not change the prototype. */
export function setOwn(target: Dictionary, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Adds or replaces a property that does not show in `Object.keys`. */
export function defineHidden(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: false, writable: true, configurable: true });
}

/**
 * Reads a property of any value, such as one that was thrown. Returns `undefined` for a primitive, or if a getter
 * throws.
 */
export function safeGet(value: unknown, key: string): unknown {
  if (!isObject(value)) return undefined;
  return tryOr(() => (value as Dictionary)[key], undefined);
}
