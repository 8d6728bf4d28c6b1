// Finds the double and the member's name for a method of a double. For `mailer.send`, those are `mailer` and "send".

import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import type { Member } from '../declaring/double-state.js';

/**
 * The key under which each method of a double has its `MethodInfo`. A WeakMap of all methods would slow the garbage
 * collector.
 */
export const METHOD_INFO = Symbol.for('blockspec.method');

export interface MethodInfo extends Member {
  /** The method as the user holds it. */
  readonly proxy: unknown;
  /** For a spy, the real function. */
  readonly real?: AnyFunction;
}

/** Returns `undefined` if the value is no method of a double. */
export function methodInfoOf(value: unknown): MethodInfo | undefined {
  if (!isFunction(value)) return undefined;
  const info = Reflect.get(value, METHOD_INFO) as MethodInfo | undefined;
  // A subclass of a spied class inherits the key, but the info is not about the subclass.
  return info?.proxy === value ? info : undefined;
}
