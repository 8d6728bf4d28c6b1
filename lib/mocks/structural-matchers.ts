import { recordMisuse } from '../context/current.js';
import { keepingDoubtsIfEqual, raiseIfMatched } from '../context/doubts.js';
import { getOrCreate } from '../support/collections.js';
import { isIterable, isObject, isPlainObject } from '../support/type-guards.js';
import { differ, type Found, gathered, under } from '../values/comparing/difference.js';
import { differenceOf } from '../values/comparing/equality.js';
import { compareUnordered } from '../values/comparing/inner-values.js';
import { contentsOf, Description, ownKeys, read } from '../values/describing/description.js';
import type { Arg, Like, Matcher } from '../values/matcher-types.js';
import { isOwnMatcher } from '../values/matcher.js';
import { show } from '../values/printing/print.js';
import { matcher } from './matchers.js';

/**
 * Matches an object that has these members, and any others. So does each plain object inside `partial`.
 *
 * @example on(mailer).send(like({ to: { name: 'Ann' } }));
 */
export function like<T>(partial: NoInfer<Like<OneOf<T>>>): [T] extends [never] ? Matcher<T> : Matcher<OneOf<T>>;
export function like(partial: unknown): unknown {
  if (!isPlainObject(partial) || isOwnMatcher(partial) || ownKeys(partial).length === 0) {
    throw recordMisuse(
      `like() needs an object with the members that matter, as in like({ id: 1 }), but got ${show(partial)}. For any value use _.`,
    );
  }
  return matcher(
    () => `like(${show(partial)})`,
    (value) => keepingDoubtsIfEqual(() => compareLike(partial, value, new Set())),
    partial,
  ) as never;
}

function compareLike(partial: unknown, actual: unknown, open: Set<unknown>): Found {
  const isList = Array.isArray(partial);
  if (!(isList || isPlainObject(partial)) || isOwnMatcher(partial) || open.has(partial))
    return differenceOf(partial, actual);
  if (!isObject(actual) || (isList && !(Array.isArray(actual) && actual.length === partial.length)))
    return differ(partial, actual);
  if (!isList && ownKeys(partial).length === 0 && !isEmpty(actual)) {
    const message = (): string =>
      `{} inside like() matched ${show(actual)}, as it asks for no member. For an empty object write that((it) => matches(it, {})), and for any value _.`;
    raiseIfMatched({ name: 'empty-like', message });
  }
  open.add(partial);
  const found = gathered(ownKeys(partial), (key) => {
    const wanted = read(partial, key);
    return under(
      key,
      key in actual ? compareLike(wanted, read(actual, key), open) : differ(wanted, undefined, 'missing'),
    );
  });
  open.delete(partial);
  return found;
}

function isEmpty(value: object): boolean {
  return ownKeys(value).length === 0 && [...new Description(value).entries].length === 0;
}

/**
 * Matches an array, Set or other iterable that has exactly these items, in any order.
 *
 * @example matches(tags, inAnyOrder(['new', 'sale']))
 */
export function inAnyOrder<T extends Iterable<unknown>>(
  items: NoInfer<Iterable<Arg<T extends Iterable<infer Item> ? Item : never>>>,
): Matcher<T> {
  if (!isIterable(items))
    throw recordMisuse(`inAnyOrder() needs a list, as in inAnyOrder([1, 2]), but got ${show(items)}.`);
  const expected = contentsOf(items);
  const self = matcher(
    () => `inAnyOrder(${show(expected)})`,
    (value) =>
      isIterable(value) ? compareUnordered(differenceOf, [expected, itemsOf(value)], self, value) : differ(self, value),
  );
  return self as never;
}

const drained = new WeakMap<object, unknown[]>();

/** An iterator can be read only once, though several declarations may ask. */
function itemsOf(value: Iterable<unknown>): unknown[] {
  return 'next' in value ? getOrCreate(drained, value, () => contentsOf(value)) : contentsOf(value);
}

/** `like` matches no list. Where an overload wants one, this lets the compiler go on to the overload for one item. */
type OneOf<T> = [T] extends [readonly (infer Item)[]] ? Item : T;
