// Prepares the expected value for a diff. A diff would show every matcher as a difference, so each matcher that matches is
// replaced by the actual value. If `{ id: _, total: 4 }` is expected and `{ id: 7, total: 3 }` is actual, the diff gets
// `{ id: 7, total: 4 }`.

import { collectDoubts } from '../../context/doubts.js';
import { isObject, isPlainObject } from '../../support/type-guards.js';
import { readProperty } from '../describing/description.js';
import { isOwnMatcher, isSinonMatcher, partialOf, type ValueMatcher } from '../matcher.js';
import { areEqual } from './equality.js';

const MAX_DEPTH = 20;

interface Place {
  readonly depth: number;
  /** `like()` ignores the properties that it does not name, so the diff must show those as equal too. */
  readonly isInsideLike: boolean;
}

export function withMatchersApplied(expected: unknown, actual: unknown): unknown {
  return replaceMatchers(expected, actual, { depth: 0, isInsideLike: false });
}

function replaceMatchers(expected: unknown, actual: unknown, { depth, isInsideLike }: Place): unknown {
  if (!isObject(expected) || depth > MAX_DEPTH) return expected;
  if (isOwnMatcher(expected) || isSinonMatcher(expected)) return replaceMatcher(expected, actual, depth);
  if (!isObject(actual)) return expected;

  const replaceInProperty = (item: unknown, key: PropertyKey): unknown =>
    replaceMatchers(item, readProperty(actual, key), { depth: depth + 1, isInsideLike });
  if (Array.isArray(expected)) return expected.map(replaceInProperty);
  if (!isPlainObject(expected)) return expected;
  const entries = Object.entries(expected).map(([key, item]) => [key, replaceInProperty(item, key)] as const);
  const properties = Object.fromEntries(entries);
  return isInsideLike ? { ...actual, ...properties } : properties;
}

function replaceMatcher(matcher: ValueMatcher, actual: unknown, depth: number): unknown {
  // This comparison is only for display, so its doubts are dropped.
  const [isMatch] = collectDoubts(() => areEqual(matcher, actual));
  if (isMatch) return actual;
  const likeArgument = partialOf(matcher);
  if (!likeArgument) return matcher;
  return replaceMatchers(likeArgument, actual, { depth: depth + 1, isInsideLike: true });
}
