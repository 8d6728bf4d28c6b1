// Copies the `actual` and `expected` of an assertion error into a form that a worker can send to the main process. Mocha
// serialises both values, and one BigInt or one frozen cycle in either would lose the results of a whole file.

import { withoutCountingCalls } from '../context/current.js';
import { inspect } from '../support/built-ins.js';
import { tryOr } from '../support/functions.js';
import { safeGet } from '../support/objects.js';
import { isObject, isPlainObject } from '../support/type-guards.js';
import { dataPropertyOf } from './describing/description.js';

const MAX_JSON_VALUES = 100_000;

/** The two sides of a failed assertion, from which Mocha and editors draw a diff. */
export interface ComparedValues {
  readonly actual: unknown;
  readonly expected: unknown;
  readonly showDiff: boolean;
}

/** Returns `undefined` if the error has neither side, or if the sides cannot be copied. */
export function comparedValuesOf(error: unknown): ComparedValues | undefined {
  const actual = safeGet(error, 'actual');
  const expected = safeGet(error, 'expected');
  if (actual === undefined && expected === undefined) return undefined;
  const showDiff = safeGet(error, 'showDiff') !== false;

  const copyBothSides = (): ComparedValues => {
    // A diff needs both sides in the same form, so both become text if either one is not JSON.
    const areBothJson = [actual, expected].every((side) => side === undefined || isJson(side));
    const copy = areBothJson ? copyJson : printForDiff;
    return { actual: copy(actual), expected: copy(expected), showDiff };
  };
  return tryOr(() => withoutCountingCalls(copyBothSides), undefined);
}

function copyJson(value: unknown): unknown {
  return isObject(value) ? JSON.parse(JSON.stringify(value)) : value;
}

function printForDiff(value: unknown): string {
  return inspect(value, { depth: 10, sorted: true, compact: false, maxArrayLength: 1000 });
}

/**
 * Whether a round trip through JSON leaves the value as it is. A cycle makes the queue exceed its limit, and so gets
 * `false`.
 */
function isJson(root: unknown): boolean {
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
  return true;
}

function isJsonPrimitive(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return value === null || typeof value === 'string' || typeof value === 'boolean';
}
