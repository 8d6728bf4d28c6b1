// The source text of a function, and what that text shows.

import { type AnyFunction, isObject } from './type-guards.js';

/**
 * The marks around each piece of text that the plugin adds to a file, to record the values of its conditions. The first
 * mark starts with a space, because the mark may follow a division sign, and the two slashes would then start a line
 * comment.
 */
export const ADDED = { before: ' /*blockspec<*/', after: '/*>blockspec*/' };
/** Matches an added piece with its marks. A piece with no closing mark reaches to the end of the text. */
const ADDITION = / \/\*blockspec<\*\/[^]*?(?:\/\*>blockspec\*\/|$)/g;

export function isInstrumented(code: string): boolean {
  return code.includes(ADDED.before);
}

/** Returns `code` as it was typed. It also works on a part of a file that is cut off inside an addition. */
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

/**
 * Guesses whether a function is a class. An old-style class, such as `function Cart() {}`, counts too. Callers treat
 * any other function as a callback.
 */
export function isClass(candidate: AnyFunction): boolean {
  const prototype: unknown = candidate.prototype;
  if (!isObject(prototype)) return false;
  if (prototype instanceof Error) return true;
  // Only a class says what its instances are. zod's `$ZodError` has no other sign of being one.
  if (Object.hasOwn(candidate, Symbol.hasInstance)) return true;
  const hasClassSyntax = /^class\b/.test(sourceOf(candidate));
  return hasClassSyntax || /^[A-Z]/.test(candidate.name);
}
