// An empty array, Map or Set fails a condition. Any other object is truthy, even an empty NodeList. This file raises a
// doubt for a condition that has passed on such a collection.

import { withoutCountingCalls } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { isNative } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { safeGet } from '../../support/objects.js';
import { isFunction, isObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { isDouble } from '../../values/describing/doubles.js';
import type { Judgement } from '../judging/judge.js';
import { itemsOf } from '../source/expressions.js';
import { factsOf } from '../source/facts.js';

/** The web's lists, which some implementations of the DOM give an iterator of their own. */
const WEB_LIST = /^(?:(?:Radio)?NodeList|HTML\w*Collection|DOMTokenList|FileList|NamedNodeMap)$/;
/** The web's collections that have no `length`. */
const WEB_MAP = /^(?:URLSearchParams|Headers|FormData)$/;

/** For a condition that has passed. */
export function doubtEmptyCollection(condition: object, { value, acceptedList }: Judgement): void {
  if (!isObject(value)) return;
  const hasWrittenItems = acceptedList?.expression !== undefined && itemsOf(acceptedList.expression) !== undefined;
  const answers = hasWrittenItems ? acceptedList.items : [value];
  const empty = answers.find(isEmptyCollection);
  // An assertion may return its subject, as `assertNoRows(rows)` might.
  if (!empty || factsOf(condition, 'other').hasAssertion) return;

  const message = (): string =>
    `The condition passed on an empty ${className(empty)}, though an empty array would fail. ` +
    'Compare the number of its items. If it only has to exist, wrap it in Boolean(...).';
  raiseDoubt({ name: 'empty-collection', message });
}

function isEmptyCollection(value: unknown): value is object {
  if (!isObject(value)) return false;
  // Bytes are one value, as a string is. `() => readFileSync(path)` may only ask whether the file exists.
  if (isDouble(value) || Array.isArray(value) || ArrayBuffer.isView(value)) return false;
  return tryOr(() => withoutCountingCalls(() => hasNoItems(value)), false);
}

/** A class with an iterator of its own, such as a `Cart`, is more than its items. So it does not count. */
function hasNoItems(value: object): boolean {
  const iterate: unknown = (value as Partial<Iterable<unknown>>)[Symbol.iterator];
  if (!isFunction(iterate)) return false;
  const name = className(value);
  if (WEB_MAP.test(name)) return (value as Iterable<unknown>)[Symbol.iterator]().next().done === true;

  // The results of jQuery and cheerio borrow the native iterator of arrays.
  const isArrayLike = WEB_LIST.test(name) || isNative(iterate);
  // A <form> and a <select> are like arrays too, but such an element is a thing that was found.
  return isArrayLike && safeGet(value, 'length') === 0 && !('nodeType' in value);
}
