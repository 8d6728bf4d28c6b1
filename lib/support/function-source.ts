// The text of a function, and what can be told from it.

import { type AnyFunction, isObject } from './type-guards.js';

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
  if (!isObject(prototype)) return false;
  return prototype instanceof Error || /^class\b/.test(sourceOf(candidate)) || /^[A-Z]/.test(candidate.name);
}
