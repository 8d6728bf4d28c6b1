// Tells whether a value counts as true, as false or as a mistake. These rules do not look at the condition's source.

import { clauseOf } from '../../model/feature-model.js';
import { types } from '../../support/built-ins.js';
import { hasBrand, isObject } from '../../support/type-guards.js';
import { isDouble } from '../../values/describing/doubles.js';
import { isOwnMatcher, isSinonMatcher } from '../../values/matcher.js';
import { show } from '../../values/printing/print.js';

/** Like JavaScript's truthiness, except that an empty array, Map or Set is false, as in Groovy. */
export function isTruthy(value: unknown): boolean {
  if (!isObject(value) || isDouble(value)) return Boolean(value);
  if (Array.isArray(value)) return value.length > 0;
  if (types.isMap(value) || types.isSet(value)) return value.size > 0;
  return true;
}

/**
 * Whether `value` is the object that chai's `expect(…)` returns, or chai-as-promised's promise of that object.
 */
export function isChaiAssertion(value: unknown): boolean {
  return hasBrand(value, '__flags');
}

/**
 * If `value` is truthy only by mistake, returns a text that says what the value is and how to fix the mistake. The text
 * completes the sentence "The condition gave …".
 */
export function mistakeIn(value: unknown): string | undefined {
  if (!isObject(value) || isDouble(value)) return undefined;
  if (typeof value === 'function') {
    return `a function, ${show(value)}, which is always truthy. Call it: add ()`;
  }
  if (clauseOf(value)) {
    return 'a clause, which checks nothing there. Pass the clause itself: .then(thrown(Error))';
  }
  if (types.isGeneratorObject(value)) {
    return 'a generator, which is always truthy and was never run. Spread it: [...values]';
  }
  if (types.isPromise(value)) {
    return 'a promise, which is always truthy. Await it';
  }
  if (isOwnMatcher(value) || isSinonMatcher(value)) {
    return `a matcher, ${value.message}, which is always truthy. Give it a value: matches(actual, matcher)`;
  }
  return undefined;
}
