import type { AnyFunction } from '../../support/type-guards.js';

/**
 * Each text is compiled only once. Each time V8 starts a check for side effects, it goes through every function
 * that it has ever checked. So if each failing row compiled new functions, a table would take quadratic time.
 */
const cache = new Map<string, AnyFunction | undefined>();

/**
 * Compiles a piece of a condition's text, which is the user's own code. Returns `undefined` if the piece is not valid
 * outside the condition, as with `await` or a `#private` name.
 */
export function compileFunction(parameters: readonly string[], body: string): AnyFunction | undefined {
  const key = `${parameters.join()}\n${body}`;
  if (!cache.has(key)) cache.set(key, tryToCompile(parameters, body));
  return cache.get(key);
}

function tryToCompile(parameters: readonly string[], body: string): AnyFunction | undefined {
  try {
    // oxlint-disable-next-line typescript/no-implied-eval
    return new Function(...parameters, `'use strict'; ${body}`) as AnyFunction;
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
