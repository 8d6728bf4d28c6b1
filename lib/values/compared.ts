import { withoutCountingCalls } from '../context/current.js';
import { inspect } from '../support/built-ins.js';
import { tryOr } from '../support/functions.js';
import { safeGet } from '../support/objects.js';
import { isObject, isPlainObject } from '../support/type-guards.js';

const MOST_VALUES = 100_000;

/** The two sides of a failed assertion, from which Mocha and editors draw a diff. */
export interface Compared {
  readonly actual: unknown;
  readonly expected: unknown;
  readonly showDiff: boolean;
}

/** Copies that survive the trip from a worker, where one BigInt or frozen cycle would lose a whole file's results. */
export function comparedBy(error: unknown): Compared | undefined {
  const [actual, expected] = [safeGet(error, 'actual'), safeGet(error, 'expected')];
  if (actual === undefined && expected === undefined) return undefined;
  const showDiff = safeGet(error, 'showDiff') !== false;
  const copyBoth = (): Compared => {
    const copy = [actual, expected].every((side) => side === undefined || isJson(side)) ? copyJson : asText;
    return { actual: copy(actual), expected: copy(expected), showDiff };
  };
  return tryOr(() => withoutCountingCalls(copyBoth), undefined);
}

function copyJson(value: unknown): unknown {
  return isObject(value) ? JSON.parse(JSON.stringify(value)) : value;
}

function asText(value: unknown): string {
  return inspect(value, { depth: 10, sorted: true, compact: false, maxArrayLength: 1000 });
}

/** Whether JSON would give this value back as it is. A cycle runs into the limit. */
function isJson(root: unknown): boolean {
  const queue = [root];
  for (const value of queue) {
    if (Array.isArray(value)) for (const item of value.slice(0, MOST_VALUES)) queue.push(item);
    else if (isPlainObject(value)) {
      for (const key of Object.keys(value)) queue.push(Object.getOwnPropertyDescriptor(value, key)?.value);
    } else if (!isJsonPrimitive(value)) return false;
    if (queue.length > MOST_VALUES) return false;
  }
  return true;
}

function isJsonPrimitive(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  return value === null || typeof value === 'string' || typeof value === 'boolean';
}
