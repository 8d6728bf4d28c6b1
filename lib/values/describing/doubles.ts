import { isObject } from '../../support/type-guards.js';

/** What the layers below the interactions know of a double. */
export interface Named {
  readonly name: string;
  readonly kind: 'mock' | 'spy';
  /** Gives it the name of a variable, unless it has one of its own. */
  nameAfter(variable: string): void;
}

/** Every mock and spy, with its state. Values need only know that a double is itself and nothing else. */
export const doubles = new WeakMap<object, Named>();

export function isDouble(value: unknown): boolean {
  return isObject(value) && doubles.has(value);
}

export function isMock(value: unknown): boolean {
  return isObject(value) && doubles.get(value)?.kind === 'mock';
}
