// The two sides of a failed comparison. Listeners find them on the error, as `actual` and `expected`. Mocha gets another error,
// whose sides are made for its diff.
//
// Both are in a form that a worker can send to the main process. Mocha serialises the sides, and one BigInt or one frozen cycle
// in either would lose the results of a whole file.

import { withoutCountingCalls } from '../context/current.js';
import { inspect } from '../support/built-ins.js';
import { tryOr } from '../support/functions.js';
import { safeGet } from '../support/objects.js';
import { isObject, isPlainObject } from '../support/type-guards.js';
import { dataPropertyOf } from './describing/description.js';
import { affordableDepth } from './printing/affordable-depth.js';
import { printForDiff } from './printing/diff-text.js';
import { hasForm } from './printing/print.js';
import { firstDifferingIndex } from './printing/string-differences.js';

const MAX_JSON_VALUES = 100_000;
const MAX_TEXT_DEPTH = 10;
/** Mocha draws no diff of a side that is much longer than this, or cuts it off. */
export const MAX_DIFF_LENGTH = 8000;

export interface BothSides {
  readonly actual: unknown;
  readonly expected: unknown;
}

/** The members of an error from which Mocha and editors draw a diff. */
export interface ComparedValues extends BothSides {
  readonly showDiff: boolean;
}

export interface Compared {
  readonly forListeners: ComparedValues | undefined;
  readonly forDiff: ComparedValues | undefined;
}

const diffsByError = new WeakMap<object, ComparedValues>();

/** Gives `error` its `actual` and `expected`, and notes the sides for its diff. */
export function withCompared(error: Error, compared: Compared | undefined): Error {
  if (compared?.forDiff) diffsByError.set(error, compared.forDiff);
  return Object.assign(error, compared?.forListeners);
}

/** For an error that is to stand for `cause`. */
export function comparedIn(cause: unknown): Compared {
  return { forListeners: copyForListeners(cause), forDiff: diffSidesOf(cause) };
}

/** `error` may be any object with the two sides. Returns `undefined` if it has neither, or if they cannot be read. */
export function diffSidesOf(error: unknown): ComparedValues | undefined {
  const noted = isObject(error) ? diffsByError.get(error) : undefined;
  if (noted) return noted;
  const compared = copySides(error, (sides) => {
    // Editors can fold and colour JSON, so data stays data.
    const isData = areBothJson(sides, (value) => !hasForm(value));
    if (isData && fitsInDiff(sides.actual) && fitsInDiff(sides.expected)) return copyJson(sides);
    return cutToDiff(...printForDiff(sides.actual, sides.expected));
  });
  const isEmptyDiff = typeof compared?.actual === 'string' && compared.actual === compared.expected;
  return isEmptyDiff ? { ...compared, showDiff: false } : compared;
}

function fitsInDiff(data: unknown): boolean {
  return !isObject(data) || JSON.stringify(data).length <= MAX_DIFF_LENGTH;
}

/** Cuts two long texts to the part around their first difference. */
export function cutToDiff(actual: string, expected: string): BothSides {
  const start = Math.max(firstDifferingIndex(actual, expected) - MAX_DIFF_LENGTH / 2, 0);
  const end = start + MAX_DIFF_LENGTH;
  return { actual: actual.slice(start, end), expected: expected.slice(start, end) };
}

/** Copies the whole of both sides, as data if possible, and otherwise as Node's text. */
export function copyForListeners(error: unknown): ComparedValues | undefined {
  return copySides(error, (sides) => {
    if (areBothJson(sides, () => true)) return copyJson(sides);
    return { actual: printWhole(sides.actual), expected: printWhole(sides.expected) };
  });
}

function copySides(error: unknown, copy: (sides: BothSides) => BothSides): ComparedValues | undefined {
  const actual = safeGet(error, 'actual');
  const expected = safeGet(error, 'expected');
  if (actual === undefined && expected === undefined) return undefined;
  const showDiff = safeGet(error, 'showDiff') !== false;
  return tryOr(() => withoutCountingCalls(() => ({ ...copy({ actual, expected }), showDiff })), undefined);
}

function copyJson({ actual, expected }: BothSides): BothSides {
  const copy = (value: unknown): unknown => (isObject(value) ? JSON.parse(JSON.stringify(value)) : value);
  return { actual: copy(actual), expected: copy(expected) };
}

function printWhole(value: unknown): string {
  const depth = affordableDepth(value, MAX_TEXT_DEPTH);
  return inspect(value, { depth, sorted: true, compact: false, maxArrayLength: 1000 });
}

/** A diff needs both sides in the same form, so both become text if either one is not JSON. */
function areBothJson({ actual, expected }: BothSides, accepts: (value: object) => boolean): boolean {
  return [actual, expected].every((side) => side === undefined || isJson(side, accepts));
}

/**
 * Whether a round trip through JSON leaves the value as it is, and `accepts` holds for each object in it. A cycle makes the
 * queue exceed its limit, and so gets `false`.
 */
function isJson(root: unknown, accepts: (value: object) => boolean): boolean {
  // The loop also visits the values that it adds to the queue.
  const queue = [root];
  for (const value of queue) {
    if (Array.isArray(value)) {
      for (const item of value.slice(0, MAX_JSON_VALUES)) queue.push(item);
    } else if (isPlainObject(value)) {
      for (const key of Object.keys(value)) queue.push(dataPropertyOf(value, key));
    } else if (!isJsonPrimitive(value)) {
      return false;
    }
    if (queue.length > MAX_JSON_VALUES) return false;
  }
  return queue.filter(isObject).every(accepts);
}

function isJsonPrimitive(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return value === null || typeof value === 'string' || typeof value === 'boolean';
}
