// Deep equality. This file handles primitives, matchers and plain objects. instances.ts handles other objects.

import { withoutCountingCalls } from '../../context/current.js';
import { collectDoubts } from '../../context/doubts.js';
import { types } from '../../support/built-ins.js';
import { isNative } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { isObject, isPlainObject } from '../../support/type-guards.js';
import { className, classOfPrototype } from '../describing/classes.js';
import { Description, ownKeys, readProperty } from '../describing/description.js';
import { isDouble, isMock } from '../describing/doubles.js';
import { applyMatcher, isOwnMatcher, isSinonMatcher } from '../matcher.js';
import type { Comparer, KeysOf } from './comparer.js';
import {
  collectingAllDifferences,
  compareEach,
  type ComparisonResult,
  createDifference,
  isCollectingAllDifferences,
  underKey,
} from './difference.js';
import { compareInstances } from './instances.js';
import { PairResults } from './pair-results.js';

/** Compares deeply and strictly, hidden state included. `expected` may have matchers in it, at any depth. */
export function differenceOf(expected: unknown, actual: unknown): ComparisonResult {
  if (isObject(expected)) return withoutCountingCalls(() => new Comparison().compare(expected, actual));
  return Object.is(expected, actual) ? undefined : createDifference(expected, actual);
}

/** Returns the first difference, with all further ones in its `others`. */
export function everyDifferenceOf(expected: unknown, actual: unknown): ComparisonResult {
  return collectingAllDifferences(() => differenceOf(expected, actual));
}

export function areEqual(expected: unknown, actual: unknown): boolean {
  return differenceOf(expected, actual) === undefined;
}

/** This flag is not passed as a parameter, because it must also reach the comparisons that matchers such as `like()` start. */
let acceptsLookalikes = false;

/**
 * Whether two values are equal by looser rules. Objects of one class with the same `valueOf()` count as equal, such as
 * two moment.js objects for the same time. So does equal data from another realm, such as a `vm` context.
 */
export function areLookalikes(expected: unknown, actual: unknown): boolean {
  const previous = acceptsLookalikes;
  acceptsLookalikes = true;
  try {
    // This comparison decides no test, so its doubts are dropped.
    const [isEqual] = collectDoubts(() => areEqual(expected, actual));
    return isEqual;
  } finally {
    acceptsLookalikes = previous;
  }
}

class Comparison implements Comparer {
  freshGetterDepth = 0;
  doubtCheckCount = 0;
  readonly #results = new PairResults();

  compare(expected: unknown, actual: unknown): ComparisonResult {
    if (Object.is(expected, actual)) return undefined;
    if (isOwnMatcher(expected) || isSinonMatcher(expected)) return applyMatcher(expected, actual);
    if (!isNonFunctionObject(expected) || !isNonFunctionObject(actual)) return createDifference(expected, actual);
    // A double or a promise equals only itself. The exception is a spy as the actual value, which is compared by its data.
    const needsSameObject = isDouble(expected) || isMock(actual) || types.isPromise(expected);
    if (needsSameObject) return createDifference(expected, actual);
    if (acceptsLookalikes && haveSameValueOf(expected, actual)) return undefined;
    if (!haveMatchingClasses(expected, actual)) return createDifference(expected, actual, 'class');
    return this.#results.resultOf(expected, actual, () => this.#compareObjects(expected, actual));
  }

  compareProperties(expected: object, actual: object, keysOf: KeysOf = ownKeys): ComparisonResult {
    // A property that is enumerable on either side is compared, even if the other side hides it.
    const extraKeys = keysOf(actual).filter((key) => !Object.prototype.propertyIsEnumerable.call(expected, key));
    const keys = [...keysOf(expected), ...extraKeys];
    return compareEach(keys, (key) => underKey(key, this.#compareProperty(expected, actual, key)));
  }

  #compareProperty(expected: object, actual: object, key: PropertyKey): ComparisonResult {
    if (!Object.hasOwn(actual, key)) return createDifference(readProperty(expected, key), undefined, 'missing');
    if (!Object.hasOwn(expected, key)) return createDifference(undefined, readProperty(actual, key), 'extra');
    return this.compare(readProperty(expected, key), readProperty(actual, key));
  }

  #compareObjects(expected: object, actual: object): ComparisonResult {
    // In a list of all differences, the missing and extra items say more than the two lengths do.
    if (isCollectingAllDifferences() && areArraysOfDifferentLengths(expected, actual)) {
      return this.compareProperties(expected, actual) ?? createDifference(expected, actual);
    }
    if (isPlainObject(expected)) return this.compareProperties(expected, actual);
    return compareInstances(this, new Description(expected), actual);
  }
}

function isNonFunctionObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function areArraysOfDifferentLengths(expected: object, actual: object): boolean {
  return Array.isArray(expected) && expected.length !== (actual as unknown[]).length;
}

function haveSameValueOf(expected: object, actual: object): boolean {
  const expectedValue: unknown = tryOr(() => expected.valueOf(), expected);
  const actualValue: unknown = tryOr(() => actual.valueOf(), actual);
  return haveSamePrototype(expected, actual) && !isObject(expectedValue) && expectedValue === actualValue;
}

function haveMatchingClasses(expected: object, actual: object): boolean {
  // An `arguments` object has the prototype of a plain object.
  if (types.isArgumentsObject(expected) !== types.isArgumentsObject(actual)) return false;
  if (haveSamePrototype(expected, actual)) return true;
  if (!acceptsLookalikes) return false;
  // Each realm has its own `Array`, `Object` and so on, so built-in classes are compared by name.
  return className(expected) === className(actual) && hasBuiltInClass(expected) && hasBuiltInClass(actual);
}

function hasBuiltInClass(value: object): boolean {
  const type = classOfPrototype(Object.getPrototypeOf(value) ?? Object.prototype);
  return type !== undefined && isNative(type);
}

function haveSamePrototype(expected: object, actual: object): boolean {
  return realPrototypeOf(expected) === realPrototypeOf(actual);
}

/** Matches the names of the classes that fake timers put in the place of `Date`, such as sinon's `ClockDate`. */
const FAKE_DATE_CLASS = /^(?:Clock|Fake|Mock)Date$/;

/** A fake date must equal a real one, so it counts as having the prototype of its clone, which is a real `Date`. */
function realPrototypeOf(value: object): unknown {
  const isFakeDate = types.isDate(value) && FAKE_DATE_CLASS.test(className(value));
  return Object.getPrototypeOf(isFakeDate ? structuredClone(value) : value);
}
