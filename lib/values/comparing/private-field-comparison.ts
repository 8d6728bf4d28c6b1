import { callingIteration } from '../../context/current.js';
import { raiseIfMatched } from '../../context/doubts.js';
import { sourceOf } from '../../support/function-source.js';
import { isFunction } from '../../support/type-guards.js';
import { className } from '../describing/classes.js';
import type { Description } from '../describing/description.js';
import { isDouble } from '../describing/doubles.js';
import { privateFieldsOf } from '../describing/private-fields.js';
import type { Comparer } from './comparer.js';
import { describeDifference } from './describe-difference.js';
import { cannotTell, type ComparisonResult, firstDefinite, isDefinite, underKey } from './difference.js';

/** Reading private fields is slow, and for a doubt it is enough to check the first items of a large collection. */
const MAX_DOUBT_CHECKS = 100;
/** Matches the text of a function that uses `this`, such as `() => this.save()`, or the text of a bound function. */
const USES_INSTANCE = /\bthis\b|\[native code\]/;

/** Compares the `#private` fields of two instances of the same class. */
export class PrivateFieldComparison {
  readonly #comparer: Comparer;
  readonly #expected: object;
  readonly #actual: object;
  readonly #hasGetters: boolean;

  constructor(comparer: Comparer, expected: Description, actual: object) {
    this.#comparer = comparer;
    this.#expected = expected.value;
    this.#actual = actual;
    this.#hasGetters = expected.traits.getters.length > 0;
  }

  /** Whether the expected instance has at least one private field that can be read. */
  hasAnyField(): boolean {
    const fields = privateFieldsOf(this.#expected) ?? {};
    return Object.keys(fields).length > 0;
  }

  compare(): ComparisonResult {
    const expectedFields = privateFieldsOf(this.#expected);
    const actualFields = privateFieldsOf(this.#actual);
    if (!expectedFields || !actualFields) return cannotTell(this.#expected, this.#actual);
    const names = Object.keys({ ...expectedFields, ...actualFields });
    return firstDefinite(names, (name) => this.#compareField(name, expectedFields[name], actualFields[name]));
  }

  /**
   * Call this when the instances have matched by `equals()` or by their contents. The class is trusted to say what counts.
   * But the class may leave out what the test is about, so a private field that differs raises a doubt.
   */
  doubtIfDifferent(whyMatched: string): void {
    if (this.#comparer.doubtCheckCount >= MAX_DOUBT_CHECKS) return;
    this.#comparer.doubtCheckCount++;
    const difference = this.compare();
    if (difference && isDefinite(difference)) this.#raiseDoubt(whyMatched, describeDifference('the value', difference));
  }

  #compareField(name: string, expectedValue: unknown, actualValue: unknown): ComparisonResult {
    if (!areClosuresOfSameCode(expectedValue, actualValue)) {
      return underKey(name, this.#comparer.compare(expectedValue, actualValue));
    }
    // Each instance gets its own arrow functions and bound methods, so those count as equal.
    if (USES_INSTANCE.test(sourceOf(expectedValue as object))) return undefined;
    // Any other function may close over state that cannot be read. Only a getter could show that state, and the caller has
    // already compared the getters. So with getters the result is "equal" with a doubt, and with none it is "cannot tell".
    if (!this.#hasGetters) return cannotTell(this.#expected, this.#actual);
    this.#raiseDoubt('its getters agree', `it holds another function in ${name}`);
    return undefined;
  }

  #raiseDoubt(whyMatched: string, whatDiffers: string): void {
    const type = className(this.#expected);
    const message = (): string =>
      `A ${type} matched because ${whyMatched}, but ${whatDiffers}. ` +
      'To say what counts, match it with that(), or with same().';
    raiseIfMatched({ name: 'private-field', site: callingIteration()?.site, message });
  }
}

/** Whether the values are two different functions with the same name and the same text. */
function areClosuresOfSameCode(expected: unknown, actual: unknown): boolean {
  if (expected === actual || !isFunction(expected) || !isFunction(actual)) return false;
  // All doubles share one text, and so do all of sinon's fakes, so their text shows nothing.
  if (isDouble(expected) || isDouble(actual) || 'isSinonProxy' in expected) return false;
  return expected.name === actual.name && sourceOf(expected) === sourceOf(actual);
}
