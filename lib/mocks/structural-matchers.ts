// The matchers that look inside an object or a list.

import { recordMisuse } from '../context/current.js';
import { raiseIfMatched } from '../context/doubts.js';
import { getOrCreate } from '../support/collections.js';
import { isIterable, isObject, isPlainObject } from '../support/type-guards.js';
import { compareEach, type ComparisonResult, createDifference, underKey } from '../values/comparing/difference.js';
import { differenceOf } from '../values/comparing/equality.js';
import { PairResults } from '../values/comparing/pair-results.js';
import { compareUnordered } from '../values/comparing/unordered.js';
import { contentsOf, Description, ownKeys, readProperty } from '../values/describing/description.js';
import type { Arg, Like, Matcher } from '../values/matcher-types.js';
import { isOwnMatcher, partialOf } from '../values/matcher.js';
import { show } from '../values/printing/print.js';
import { defineMatcher } from './matchers.js';

/**
 * Turns a list into the type of its items, and leaves other types as they are: `User[]` and `User` both become `User`. `like()`
 * matches no list. So if a method has the overloads `save(User[])` and `save(User)`, this type makes the compiler pick the second.
 */
type ItemOrSelf<T> = [T] extends [readonly (infer Item)[]] ? Item : T;

/** What `like()` returns for a parameter of type `T`. `User` and `User[]` both get `Matcher<User>`, and `never` gets `Matcher<never>`. */
type LikeMatcher<T> = [T] extends [never] ? Matcher<T> : Matcher<ItemOrSelf<T>>;

/** The type of the items of an iterable: `Set<string>` becomes `string`. */
type ItemOf<T> = T extends Iterable<infer Item> ? Item : never;

/**
 * Matches an object that has these members, and any others. So does each plain object inside `partial`.
 *
 * @example on(mailer).send(like({ to: { name: 'Ann' } }));
 */
export function like<T>(partial: NoInfer<Like<ItemOrSelf<T>>>): LikeMatcher<T>;
export function like(partial: unknown): unknown {
  if (!isPlainObject(partial) || isOwnMatcher(partial) || ownKeys(partial).length === 0) {
    throw recordMisuse(
      `like() needs an object with the members that matter, as in like({ id: 1 }), but got ${show(partial)}. For any value use _.`,
    );
  }
  const describe = (): string => `like(${show(partial)})`;
  const decide = (value: unknown): ComparisonResult =>
    compareLike(partial, value, { ancestors: new Set(), results: new PairResults() });
  return defineMatcher(describe, decide, partial) as never;
}

/** The state of one comparison with the argument of `like()`. */
interface LikeComparison {
  /** The parts around the part that is being compared. They serve to detect a cycle. */
  readonly ancestors: Set<unknown>;
  readonly results: PairResults;
}

/** `expected` is the argument of `like()`, or a part of it. */
function compareLike(expected: unknown, actual: unknown, comparison: LikeComparison): ComparisonResult {
  const { ancestors, results } = comparison;
  if (!isObject(actual))
    return isPartialData(expected) ? createDifference(expected, actual) : differenceOf(expected, actual);
  // A matcher such as `capture()` must see each of its values, so its result is not remembered.
  const mustRunEachTime = isOwnMatcher(expected) && !partialOf(expected);
  if (!isObject(expected) || mustRunEachTime || ancestors.has(expected)) return differenceOf(expected, actual);

  return results.resultOf(expected, actual, () =>
    isPartialData(expected) ? compareMembers(expected, actual, comparison) : differenceOf(expected, actual),
  );
}

function compareMembers(expected: object, actual: object, comparison: LikeComparison): ComparisonResult {
  const { ancestors } = comparison;
  if (Array.isArray(expected)) {
    const hasSameLength = Array.isArray(actual) && actual.length === expected.length;
    if (!hasSameLength) return createDifference(expected, actual);
  } else if (ownKeys(expected).length === 0 && !isEmpty(actual)) {
    doubtEmptyPartial(actual);
  }

  ancestors.add(expected);
  const difference = compareEach(ownKeys(expected), (key) =>
    underKey(key, compareMember(expected, actual, key, comparison)),
  );
  ancestors.delete(expected);
  return difference;
}

function compareMember(
  expected: object,
  actual: object,
  key: PropertyKey,
  comparison: LikeComparison,
): ComparisonResult {
  const expectedMember = readProperty(expected, key);
  if (!(key in actual)) return createDifference(expectedMember, undefined, 'missing');
  return compareLike(expectedMember, readProperty(actual, key), comparison);
}

/** Plain objects and arrays inside `like()` are compared member by member. Any other value must be deeply equal. */
function isPartialData(value: unknown): value is object {
  return (Array.isArray(value) || isPlainObject(value)) && !isOwnMatcher(value);
}

/** Whether an object has no properties, and also no entries if it is a collection such as a Map. */
function isEmpty(value: object): boolean {
  if (ownKeys(value).length > 0) return false;
  const entries = [...new Description(value).entries];
  return entries.length === 0;
}

function doubtEmptyPartial(actual: object): void {
  const message = (): string =>
    `{} inside like() matched ${show(actual)}, as it asks for no member. ` +
    'For an empty object write that((it) => matches(it, {})), and for any value _.';
  raiseIfMatched({ name: 'empty-like', message });
}

/**
 * Matches an array, Set or other iterable that has exactly these items, in any order.
 *
 * @example matches(tags, inAnyOrder(['new', 'sale']))
 */
export function inAnyOrder<T extends Iterable<unknown>>(items: NoInfer<Iterable<Arg<ItemOf<T>>>>): Matcher<T> {
  if (!isIterable(items)) {
    throw recordMisuse(`inAnyOrder() needs a list, as in inAnyOrder([1, 2]), but got ${show(items)}.`);
  }
  const expectedItems = contentsOf(items);
  const describe = (): string => `inAnyOrder(${show(expectedItems)})`;
  const decide = (value: unknown): ComparisonResult => {
    if (!isIterable(value)) return createDifference(matcher, value);
    return compareUnordered(differenceOf, {
      expected: matcher,
      expectedItems,
      actual: value,
      actualItems: itemsOf(value),
    });
  };
  const matcher = defineMatcher(describe, decide);
  return matcher as never;
}

const itemsByIterator = new WeakMap<object, unknown[]>();

/** An iterator can be read only once, but several declarations may be compared with it, so its items are kept. */
export function itemsOf(value: Iterable<unknown>): unknown[] {
  const isIterator = 'next' in value;
  return isIterator ? getOrCreate(itemsByIterator, value, () => contentsOf(value)) : contentsOf(value);
}
