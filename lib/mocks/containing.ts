// The matcher `containing()`, for the parts of a text and the items of a collection.

import { recordMisuse } from '../context/current.js';
import { raiseDoubtsIfEqual } from '../context/doubts.js';
import { types } from '../support/built-ins.js';
import { safeGet } from '../support/objects.js';
import { isIterable } from '../support/type-guards.js';
import { type ComparisonResult, createDifference, isWrongKind, wrongKind } from '../values/comparing/difference.js';
import { differenceOf } from '../values/comparing/equality.js';
import { compareUnordered } from '../values/comparing/unordered.js';
import { className } from '../values/describing/classes.js';
import type { Arg, Matcher } from '../values/matcher-types.js';
import { isMatcher } from '../values/matcher.js';
import { textOf } from '../values/printing/error-text.js';
import { show } from '../values/printing/print.js';
import { defineMatcher } from './matchers.js';
import { itemsOf } from './structural-matchers.js';

/** What a `T` can contain. `Part<string>` and `Part<Error>` are `string`, and `Part<Set<number>>` is `Arg<number>`. */
type Part<T> = unknown extends T
  ? unknown
  : T extends string | Error
    ? string
    : T extends Iterable<infer Item>
      ? Arg<Item>
      : never;

/**
 * Matches a string or an error's message that has each of these parts. It also matches an array, Set or other iterable that
 * has an item of its own for each of them, in any order and among any others.
 *
 * @example on(mailer).send(like({ text: containing('Ann'), tags: containing('new', 'sale') }));
 */
export function containing<T>(item: NoInfer<Part<T>>, ...moreItems: NoInfer<Part<T>>[]): Matcher<T>;
export function containing(...items: unknown[]): unknown {
  if (items.length === 0) {
    throw recordMisuse("containing() needs at least one item, as in containing('tea'). For any value use _.");
  }
  const describe = (): string => `containing(${items.map((item) => show(item)).join(', ')})`;
  const decide = (value: unknown): ComparisonResult => {
    const text = textOf(value);
    if (text !== undefined) return compareText(matcher, items, value, text);
    if (isIterable(value)) return compareItems(matcher, withNamesAsIn(value, items), value);
    return wrongKind(matcher, value, 'containing() needs a string, an Error or an iterable');
  };
  const matcher = defineMatcher(describe, decide);
  return matcher;
}

function compareText(matcher: unknown, parts: unknown[], value: unknown, text: string): ComparisonResult {
  if (!parts.every((part) => typeof part === 'string')) {
    return wrongKind(matcher, value, 'the parts of a text must be strings; for a RegExp use matching()');
  }
  if (parts.includes('')) {
    throw recordMisuse("containing('') checks nothing, as every text contains ''. Give a part of the text, or use _.");
  }
  const missing = parts.filter((part) => !text.includes(part));
  if (missing.length === 0) return undefined;
  const label = typeof value === 'string' ? 'missing' : 'missing from its message';
  const detail = (): string => `${label}: ${missing.map((part) => show(part)).join(', ')}`;
  return { ...createDifference(matcher, value), detail };
}

function compareItems(matcher: unknown, expectedItems: unknown[], actual: Iterable<unknown>): ComparisonResult {
  const actualItems = itemsOf(actual);
  // An item that this collection can never hold would make `not(containing(…))` pass, whatever is in it.
  if (yieldsEntries(actual) && !expectedItems.every((item) => mayBeEntry(item, actualItems))) {
    return wrongKind(
      matcher,
      actual,
      'its items are entries, so write containing([key, value]) or containing([key, _])',
    );
  }
  if (types.isTypedArray(actual) && !expectedItems.every(mayBeNumber)) {
    return wrongKind(matcher, actual, 'its items are numbers; to look for a text, decode it first');
  }
  const compare = (expectedItem: unknown, actualItem: unknown): ComparisonResult =>
    raiseDoubtsIfEqual(() => differenceOf(expectedItem, actualItem));
  return compareUnordered(compare, { expected: matcher, expectedItems, actual, actualItems, allowsExtra: true });
}

/** `Headers` yields its names in lower case, so `not(containing(['Authorization', _]))` would match whatever it holds. */
function withNamesAsIn(collection: object, items: unknown[]): unknown[] {
  if (className(collection) !== 'Headers') return items;
  const hasName = (item: unknown): item is [string, ...unknown[]] => Array.isArray(item) && typeof item[0] === 'string';
  return items.map((item) => (hasName(item) ? item.with(0, item[0].toLowerCase()) : item));
}

/** A Map does, and so do `Headers`, `URLSearchParams` and `FormData`. */
function yieldsEntries(collection: Iterable<unknown>): boolean {
  return types.isMap(collection) || collection[Symbol.iterator] === safeGet(collection, 'entries');
}

function mayBeEntry(item: unknown, entries: readonly unknown[]): boolean {
  if (!isMatcher(item)) return Array.isArray(item) && item.length === 2;
  return entries.length === 0 || !isWrongKind(differenceOf(item, entries[0]));
}

function mayBeNumber(item: unknown): boolean {
  return typeof item === 'number' || typeof item === 'bigint' || isMatcher(item);
}
