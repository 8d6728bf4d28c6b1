import { isReference } from '../support/kinds.js';
import { shared } from '../support/shared.js';

/** Every mock and spy, with its state. Values need only know that a double is itself and nothing else. */
export const doubles = shared(
  'doubles',
  () => new WeakMap<object, { readonly name: string; readonly kind: 'mock' | 'spy' }>(),
);

export function isDouble(value: unknown): boolean {
  return isReference(value) && doubles.has(value);
}
