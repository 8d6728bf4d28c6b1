// The registry of mocks and spies. It is here and not in mocks/, because the code that compares, copies and prints values
// must recognise a double, and may not import from that higher layer.

import { isObject } from '../../support/type-guards.js';

/** The part of a double's state that the layers below mocks/ can see. */
export interface RegisteredDouble {
  readonly name: string;
  readonly kind: 'mock' | 'spy';
  /** Names the double after the variable that holds it, unless the double already has a name. */
  nameAfter(variable: string): void;
}

/** Maps every mock and spy to its state. */
export const doubles = new WeakMap<object, RegisteredDouble>();

export function isDouble(value: unknown): boolean {
  return isObject(value) && doubles.has(value);
}

export function isMock(value: unknown): boolean {
  return isObject(value) && doubles.get(value)?.kind === 'mock';
}
