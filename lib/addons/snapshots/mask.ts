// The option `mask` of `matchesSnapshot`. With the mask `{ id: _ }`, the value `{ id: 7, cents: 300 }` is stored as
// `{ id: [masked], cents: 300 }`.

import type { SinonMatcher } from 'sinon';
import { misuse } from '../../model/errors.js';
import { setOwn } from '../../support/objects.js';
import { type Dictionary, isObject, isPlainObject } from '../../support/type-guards.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import type { Matcher } from '../../values/matcher-types.js';
import { applyMatcher, isMatcher } from '../../values/matcher.js';
import { show } from '../../values/printing/print.js';
import { isPlainData, type ObjectParts, partsOf, PrintedAs } from './object-parts.js';

/**
 * The shape of a value, with matchers at the parts that change from run to run. A list that holds one mask applies that
 * mask to every item.
 */
export type Mask<T> = Matcher<T> | SinonMatcher | MaskOfParts<T>;

/** `unknown extends T` holds for `unknown` and `any`, whose parts may have any mask. */
type MaskOfParts<T> = unknown extends T
  ? object
  : T extends readonly (infer Item)[]
    ? readonly Mask<Item>[]
    : T extends object
      ? { readonly [Key in keyof T]?: Mask<T[Key]> }
      : never;

const MASKED = new PrintedAs({ name: '[masked]', contents: undefined, fields: {} });

/** Throws unless every branch of the mask ends in a matcher. */
export function checkMask(mask: unknown, path: string = 'mask'): void {
  if (isMatcher(mask)) return;
  const entries = entriesOf(mask);
  if (entries.length === 0) {
    throw misuse(
      `In matchesSnapshot(), ${path} is ${show(mask)}, which is no matcher. ` +
        'Give _ for any value, or that(), or leave it out to store it.',
    );
  }
  for (const [key, innerMask] of entries) checkMask(innerMask, appendKey(path, key));
}

function entriesOf(mask: unknown): [key: string | number, innerMask: unknown][] {
  if (Array.isArray(mask)) return [...mask.entries()];
  if (isPlainObject(mask)) return Object.entries(mask);
  return [];
}

/**
 * Returns a copy of `value` to print, with `[masked]` wherever the mask has a matcher. Each part that is missing or
 * does not match adds a line to `problems`, and in that case the copy must not be used.
 */
export function applyMask(value: unknown, mask: unknown, problems: string[], path: string = 'value'): unknown {
  const problem = findProblem(value, mask, path);
  if (problem !== undefined) {
    problems.push(problem);
    return undefined;
  }
  if (isMatcher(mask)) return MASKED;
  if (Array.isArray(mask)) return maskItems(value as unknown[], mask, problems, path);
  return maskFields(value as object, mask as Dictionary, problems, path);
}

/** Returns why `value` does not fit `mask`, without looking at the masks that are nested in `mask`. */
function findProblem(value: unknown, mask: unknown, path: string): string | undefined {
  if (value === undefined) return `${path} is missing`;
  if (isMatcher(mask)) {
    const difference = applyMatcher(mask, value);
    return difference ? describeDifference(path, difference) : undefined;
  }
  if (Array.isArray(mask)) return Array.isArray(value) ? undefined : `${path} is ${show(value)}, not a list`;
  return isObject(value) ? undefined : `${path} is ${show(value)}, not an object`;
}

function maskItems(list: unknown[], masks: readonly unknown[], problems: string[], path: string): unknown {
  const parts = partsUnlessPlain(list);
  const items = Array.from(list);
  // A single mask applies to every item. With several masks, the first applies to the first item, and so on.
  const itemMasks = masks.length === 1 ? items.map(() => masks[0]) : masks;
  for (const [index, itemMask] of itemMasks.entries()) {
    items[index] = applyMask(items[index], itemMask, problems, appendKey(path, index));
  }
  return parts ? new PrintedAs({ ...parts, contents: { value: items } }) : items;
}

function maskFields(value: object, masks: Dictionary, problems: string[], path: string): unknown {
  const parts = partsUnlessPlain(value);
  const fields: Dictionary = { ...(parts?.fields ?? value) };
  for (const [key, fieldMask] of Object.entries(masks)) {
    const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
    const maskedField = applyMask(field, fieldMask, problems, appendKey(path, key));
    setOwn(fields, key, maskedField);
  }
  if (parts) return new PrintedAs({ ...parts, fields });
  // A mask such as `{ 0: _ }` may be applied to an array.
  return Array.isArray(value) ? Object.assign([], fields) : fields;
}

/**
 * A copy of an instance would lose its private fields, so an instance is split into its parts, and the parts are
 * masked. Plain data can be copied, so for plain data this returns `undefined`.
 */
function partsUnlessPlain(value: object): ObjectParts | undefined {
  return isPlainData(value) ? undefined : partsOf(value);
}

function appendKey(path: string, key: string | number): string {
  return typeof key === 'number' ? `${path}[${key}]` : `${path}.${key}`;
}
