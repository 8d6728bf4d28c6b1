import { type AnyFunction, isFunction } from '../../support/kinds.js';
import type { Member } from '../declaring/double-state.js';

/** The key under which a method of a mock or a spy tells what it is. A WeakMap of them all slows the collector. */
export const METHOD = Symbol.for('blockspec.method');

export interface Method extends Member {
  /** The method as its user holds it. */
  readonly face: unknown;
  /** A spy's real function. */
  readonly real?: AnyFunction;
}

export function methodOf(value: unknown): Method | undefined {
  const method = isFunction(value) ? (Reflect.get(value, METHOD) as Method | undefined) : undefined;
  // A subclass inherits the key.
  return method && method.face === value ? method : undefined;
}
