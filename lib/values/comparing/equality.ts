import { withoutCountingCalls } from '../../context/current.js';
import { holdingDoubts, keepingDoubtsIfEqual } from '../../context/doubts.js';
import { types } from '../../support/built-ins.js';
import { isNative } from '../../support/function-source.js';
import { noop, tryOr } from '../../support/functions.js';
import { isObject, isPlainObject } from '../../support/type-guards.js';
import { className, classWith } from '../describing/classes.js';
import { Description, ownKeys, read } from '../describing/description.js';
import { isDouble, isMock } from '../describing/doubles.js';
import { isOwnMatcher, isSinonMatcher, judge } from '../matcher.js';
import { type Comparer, differ, type Found, gathered, isClear, isSeekingAll, seekingAll, under } from './difference.js';
import { compareInstances } from './instances.js';

/** Deep, strict comparison that honours matchers in `expected` and does not miss hidden state. */
export function differenceOf(expected: unknown, actual: unknown): Found {
  if (!isObject(expected)) return Object.is(expected, actual) ? undefined : differ(expected, actual);
  return withoutCountingCalls(() => new Comparison().compare(expected, actual));
}

/** The first difference, with all the others. */
export function everyDifferenceOf(expected: unknown, actual: unknown): Found {
  return seekingAll(() => differenceOf(expected, actual));
}

export function areEqual(expected: unknown, actual: unknown): boolean {
  return differenceOf(expected, actual) === undefined;
}

let isLenient = false;

/** Whether they differ only as two moments of one time do, or as data does that comes from another realm. */
export function areLookalikes(expected: unknown, actual: unknown): boolean {
  const outer = isLenient;
  isLenient = true;
  try {
    return holdingDoubts(() => areEqual(expected, actual))[0];
  } finally {
    isLenient = outer;
  }
}

function isSameValue(expected: object, actual: object): boolean {
  const [one, other] = [expected, actual].map((value) => tryOr((): unknown => value.valueOf(), value));
  return classOf(expected) === classOf(actual) && !isObject(one) && one === other;
}

function isSameBuiltIn(expected: object, actual: object): boolean {
  const isBuiltIn = (value: object): boolean =>
    isNative(classWith(Object.getPrototypeOf(value) ?? Object.prototype) ?? noop);
  return className(expected) === className(actual) && isBuiltIn(expected) && isBuiltIn(actual);
}

/** Fake timers put a class of their own in Date's place. */
function classOf(value: object): unknown {
  const isFakeDate = types.isDate(value) && /^(?:Clock|Fake|Mock)Date$/.test(className(value));
  return Object.getPrototypeOf(isFakeDate ? structuredClone(value) : value);
}

class Comparison implements Comparer {
  /** Pairs that do not clearly differ. Those still open further up, which a cycle comes back to, count as equal. */
  readonly #partners = new Map<object, Map<object, Found>>();
  readonly #trail: [Map<object, Found>, object][] = [];
  freshDepth = 0;
  privateLooks = 0;

  compare(expected: unknown, actual: unknown): Found {
    if (Object.is(expected, actual)) return undefined;
    if (isOwnMatcher(expected) || isSinonMatcher(expected)) return judge(expected, actual);
    if (typeof expected !== 'object' || typeof actual !== 'object' || !expected || !actual) {
      return differ(expected, actual);
    }
    // A spy is still the data that it holds.
    if (isDouble(expected) || isMock(actual) || types.isPromise(expected)) return differ(expected, actual);
    if (isLenient && isSameValue(expected, actual)) return undefined;
    if (classOf(expected) !== classOf(actual) && !(isLenient && isSameBuiltIn(expected, actual)))
      return differ(expected, actual, 'class');

    const partners = this.#partners.get(expected) ?? new Map<object, Found>();
    if (partners.has(actual)) return partners.get(actual);
    this.#partners.set(expected, partners.set(actual, undefined));
    const mark = this.#trail.push([partners, actual]) - 1;
    const found = keepingDoubtsIfEqual(() => this.#objects(expected, actual));
    if (isClear(found)) for (const [known, partner] of this.#trail.splice(mark)) known.delete(partner);
    else partners.set(actual, found);
    return found;
  }

  properties(expected: object, actual: object, keysOf: (value: object) => (string | symbol)[] = ownKeys): Found {
    const extra = keysOf(actual).filter((key) => !Object.hasOwn(expected, key));
    return gathered([...keysOf(expected), ...extra], (key) => under(key, this.#property(expected, actual, key)));
  }

  #property(expected: object, actual: object, key: PropertyKey): Found {
    if (!Object.hasOwn(actual, key)) return differ(read(expected, key), undefined, 'missing');
    if (!Object.hasOwn(expected, key)) return differ(undefined, read(actual, key), 'extra');
    return this.compare(read(expected, key), read(actual, key));
  }

  #objects(expected: object, actual: object): Found {
    // Of two lengths, the items say more.
    const isItemByItem = Array.isArray(expected) && isSeekingAll() && expected.length !== (actual as unknown[]).length;
    if (isItemByItem) return this.properties(expected, actual) ?? differ(expected, actual);
    if (isPlainObject(expected)) return this.properties(expected, actual);
    return compareInstances(this, new Description(expected), actual);
  }
}
