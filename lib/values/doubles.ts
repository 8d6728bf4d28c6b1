import { isReference } from '../support/kinds.js';
import { processWide } from '../support/process-wide.js';

/** Every mock and spy, with its state. Values need only know that a double is itself and nothing else. */
export const doubles = processWide(
  'doubles',
  () => new WeakMap<object, { readonly name: string; readonly kind: 'mock' | 'spy' }>(),
);

export function isDouble(value: unknown): boolean {
  return isReference(value) && doubles.has(value);
}

export function isMock(value: unknown): boolean {
  return isReference(value) && doubles.get(value)?.kind === 'mock';
}
