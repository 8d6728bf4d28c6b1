import { holdingDoubts } from '../../context/doubts.js';
import { isObject, isPlainObject } from '../../support/type-guards.js';
import { read } from '../describing/description.js';
import { isOwnMatcher, isSinonMatcher, partialOf } from '../matcher.js';
import { areEqual } from './equality.js';

const DEEPEST = 20;

/** `expected` for a diff: where it matches, it is `actual` itself, so that only the differences stand out. */
export function withMatchersApplied(
  expected: unknown,
  actual: unknown,
  depth: number = 0,
  isPartial: boolean = false,
): unknown {
  if (!isObject(expected) || depth > DEEPEST) return expected;
  const partial = partialOf(expected);
  if (isOwnMatcher(expected) || isSinonMatcher(expected)) {
    if (holdingDoubts(() => areEqual(expected, actual))[0]) return actual;
    return partial ? withMatchersApplied(partial, actual, depth + 1, true) : expected;
  }
  if (!isObject(actual)) return expected;
  const inner = (item: unknown, key: PropertyKey): unknown =>
    withMatchersApplied(item, read(actual, key), depth + 1, isPartial);
  if (Array.isArray(expected)) return expected.map(inner);
  if (!isPlainObject(expected)) return expected;
  const members = Object.fromEntries(Object.entries(expected).map(([key, item]) => [key, inner(item, key)]));
  return isPartial ? { ...actual, ...members } : members;
}
