// Reading and writing properties of objects that may be anything.

import { tryOr } from './functions.js';
import { type Dictionary, isObject } from './type-guards.js';

/** Assignment that also works for the name `__proto__`. */
export function setOwn(target: Dictionary, key: string, value: unknown): void {
  if (key !== '__proto__') target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Adds or replaces a property that does not show in `Object.keys`. */
export function defineHidden(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: false, writable: true, configurable: true });
}

/** Reads a property of what may be anything, such as something thrown. */
export function safeGet(value: unknown, key: string): unknown {
  return isObject(value) ? tryOr(() => (value as Record<string, unknown>)[key], undefined) : undefined;
}
