import { misuse } from '../model/errors.js';
import type { BlockModel } from '../model/feature-model.js';
import { hasBrand, isFunction } from '../support/type-guards.js';
import { show } from '../values/printing/print.js';

/** `label()` wraps its function in an object with this key, because a bare function would be the block's body. */
const LABEL: unique symbol = Symbol.for('blockspec.label');

/** A block's label: text with `#name` placeholders, or what `label()` returns. */
export type Label<Vars> = string | { readonly [LABEL]: (vars: Vars) => string };

/**
 * A label that is computed from the variables, just before its block is entered.
 *
 * @example .when(label(({ items }) => `${items.length} items are added`), ...)
 */
export function label<Vars>(text: (vars: Vars) => string): Label<Vars> {
  if (!isFunction(text)) {
    throw misuse(`label() needs a function, but got ${show(text)}. Pass a string to the block as it is.`);
  }
  return { [LABEL]: text };
}

/** Returns the string or the function of a label, or `undefined` if `value` is not a label. */
export function labelOf(value: unknown): BlockModel['label'] | undefined {
  if (typeof value === 'string') return value;
  if (!hasBrand(value, LABEL)) return undefined;
  return (value as { [LABEL]: BlockModel['label'] })[LABEL];
}
