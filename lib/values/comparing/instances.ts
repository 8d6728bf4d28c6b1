// Compares two objects of the same class. An instance may keep state in properties, behind getters, in what its iterator
// yields (its "contents") or in `#private` fields, and a difference in any of those must not be missed.

import { types } from '../../support/built-ins.js';
import { sourceOf } from '../../support/function-source.js';
import { tryOr } from '../../support/functions.js';
import { type AnyFunction, hasMethod, isFunction, isObject } from '../../support/type-guards.js';
import { keysBesideBytes } from '../describing/bytes.js';
import { className, type ClassTraits } from '../describing/classes.js';
import { deepCopies } from '../describing/copier.js';
import {
  contentsOf,
  type Description,
  ERROR_PROPERTIES,
  MAX_FRESH_GETTER_DEPTH,
  ownKeys,
  readProperty,
} from '../describing/description.js';
import { compareBuiltInState } from './built-in-state.js';
import type { Comparer, KeysOf } from './comparer.js';
import {
  cannotTell,
  type ComparisonResult,
  createDifference,
  firstDefinite,
  firstDifference,
  isDefinite,
  underKey,
} from './difference.js';
import { PrivateFieldComparison } from './private-field-comparison.js';

const CONVERSION_METHODS = ['toJSON', 'toString', 'valueOf'];

export function compareInstances(comparer: Comparer, expected: Description, actual: object): ComparisonResult {
  const builtIn = compareBuiltInState(comparer, expected, actual);
  if (builtIn && isDefinite(builtIn.difference)) return builtIn.difference;
  // The items of a typed array are its bytes, which have just been compared.
  if (expected.kind === 'bytes') return comparer.compareProperties(expected.value, actual, keysBesideBytes);
  if (expected.kind === 'sealed') return cannotTell(expected.value, actual);

  const pair = new InstancePair(comparer, expected, actual);
  if (builtIn) return pair.compareRestOfBuiltIn(builtIn.difference);
  return expected.hasEquals ? pair.compareWithEquals() : pair.compareByState();
}

class InstancePair {
  readonly #comparer: Comparer;
  readonly #description: Description;
  readonly #traits: ClassTraits;
  readonly #expected: object;
  readonly #actual: object;
  /**
   * Whether either side was made by deep-copy.ts. Such a copy lacks the private fields of its original, so its methods cannot
   * be called. Its getters can be read, because the copy has stored their values.
   */
  readonly #involvesDeepCopy: boolean;
  /** This is set only if the instances have private fields that must be compared. */
  readonly #privateFields: PrivateFieldComparison | undefined;

  constructor(comparer: Comparer, expected: Description, actual: object) {
    this.#comparer = comparer;
    this.#description = expected;
    this.#traits = expected.traits;
    this.#expected = expected.value;
    this.#actual = actual;
    this.#involvesDeepCopy = deepCopies.has(expected.value) || deepCopies.has(actual);
    // A global class, such as URL, shows all its state in public, so its private fields need no comparison.
    if (this.#traits.hasPrivateFields && !this.#involvesDeepCopy && !hasGlobalClass(expected.value)) {
      this.#privateFields = new PrivateFieldComparison(comparer, expected, actual);
    }
  }

  /** A built-in may have further properties, and a subclass of it may have getters and private fields. */
  compareRestOfBuiltIn(builtInDifference: ComparisonResult): ComparisonResult {
    const { kind, hasContents } = this.#description;
    const { getters } = this.#traits;
    return firstDifference(
      () => builtInDifference,
      () => this.#compareProperties(ownKeys),
      () => this.#compareGetters(kind === 'error' ? [...ERROR_PROPERTIES, ...getters] : getters),
      () => {
        if (!hasContents) return this.#privateFields?.compare();
        // For an iterable, the contents decide. A private field that differs only gets a doubt.
        this.#privateFields?.doubtIfDifferent('its contents are equal');
        return undefined;
      },
    );
  }

  /** Compares instances of a class that has no `equals()` method. */
  compareByState(): ComparisonResult {
    const { hasContents } = this.#description;
    const difference = firstDifference(
      // An iterable class, such as `Headers`, shows its state in its contents, and uses symbol keys only for bookkeeping.
      () => this.#compareProperties(hasContents ? Object.keys : ownKeys),
      () => this.#compareGetters(this.#traits.getters),
      () => (hasContents ? this.#compareContents() : this.#privateFields?.compare()),
      () => this.#compareConversions(),
    );
    if (difference) return difference;
    // For an iterable, the contents decide. A private field that differs only gets a doubt.
    if (hasContents) {
      this.#privateFields?.doubtIfDifferent('its contents are equal');
      return undefined;
    }
    const hasNoReadableState = this.#description.isOpaque && !this.#privateFields?.hasAnyField();
    return hasNoReadableState ? cannotTell(this.#expected, this.#actual) : undefined;
  }

  /** `equals()` may ignore the very field that a test is about, so the public state must be equal as well. */
  compareWithEquals(): ComparisonResult {
    const expected = this.#expected as { equals: AnyFunction };
    const actual = this.#actual;
    const difference = this.#comparePublicState();
    // `equals()` cannot be called with a deep copy.
    if (this.#involvesDeepCopy) return difference;

    if (!difference) {
      if (!expected.equals(actual)) return createDifference(expected, actual);
      this.#privateFields?.doubtIfDifferent('equals() says yes');
      return undefined;
    }

    // The state differs, so the answer of `equals()` only decides how sure the result is.
    const answer = tryOr(() => expected.equals(actual), undefined);
    // If `equals()` contradicts the difference, the result is "cannot tell".
    if (answer === true && !difference.unsure) return { ...difference, unsure: { why: 'equals' } };
    // If `equals()` confirms a difference that was not definite, the difference becomes definite.
    if (answer === false && !isDefinite(difference)) return createDifference(expected, actual);
    return difference;
  }

  #comparePublicState(): ComparisonResult {
    const { hasContents } = this.#description;
    // If all the state is in properties, the getters can show nothing new. They are skipped, because a getter may
    // fill a cache in `expected`, which would make `expected` differ in every later comparison.
    const getters = this.#isAllStateInProperties() ? [] : this.#traits.getters;
    return firstDifference(
      () => this.#compareProperties(Object.keys),
      () => this.#compareGetters(getters),
      () => (hasContents ? this.#compareContents() : undefined),
    );
  }

  #isAllStateInProperties(): boolean {
    const { hasPrivateFields, hasSideTable } = this.#traits;
    const visibleKeyCount = Object.keys(this.#expected).length;
    const hasOnlyVisibleKeys = visibleKeyCount > 0 && visibleKeyCount === Reflect.ownKeys(this.#expected).length;
    return hasOnlyVisibleKeys && !hasPrivateFields && !hasSideTable;
  }

  #compareProperties(keysOf: KeysOf): ComparisonResult {
    return this.#comparer.compareProperties(this.#expected, this.#actual, keysOf);
  }

  #compareContents(): ComparisonResult {
    return this.#comparer.compare(contentsOf(this.#expected), contentsOf(this.#actual));
  }

  #compareGetters(keys: readonly string[]): ComparisonResult {
    return firstDefinite(keys, (key) => {
      const expectedValue = readProperty(this.#expected, key);
      // A getter is "fresh" if it returns a new object each time.
      const isFresh = isObject(expectedValue) && expectedValue !== readProperty(this.#expected, key);
      if (isFresh) return this.#compareFreshGetter(key, expectedValue);
      const actualValue = readProperty(this.#actual, key);
      if (this.#isLazyMethod(key, expectedValue, actualValue)) return undefined;
      return underKey(key, this.#comparer.compare(expectedValue, actualValue));
    });
  }

  /** A getter may make a method for each instance, and store it there on the first read, as zod's errors do. That is no state. */
  #isLazyMethod(key: string, expectedValue: unknown, actualValue: unknown): boolean {
    if (!isFunction(expectedValue) || !isFunction(actualValue)) return false;
    const wasStored = Object.hasOwn(this.#expected, key) && Object.hasOwn(this.#actual, key);
    return wasStored && sourceOf(expectedValue) === sourceOf(actualValue);
  }

  /**
   * Compares the values of a getter that returns a new object each time. If that object is a function, a promise or anything
   * else whose state cannot be read, the getter is ignored, because even two reads of one instance would differ.
   */
  #compareFreshGetter(key: string, expectedValue: object): ComparisonResult {
    const comparer = this.#comparer;
    if (comparer.freshGetterDepth === MAX_FRESH_GETTER_DEPTH) return undefined;
    if (isFunction(expectedValue) || types.isPromise(expectedValue)) return undefined;

    comparer.freshGetterDepth++;
    const difference = comparer.compare(expectedValue, readProperty(this.#actual, key));
    comparer.freshGetterDepth--;
    const isValueOpaque = difference?.unsure?.why === 'opaque' && difference.path.length === 0;
    return isValueOpaque ? undefined : underKey(key, difference);
  }

  /** The result of a class's own `toJSON()`, `toString()` or `valueOf()` may show state that nothing else shows. */
  #compareConversions(): ComparisonResult {
    if (this.#involvesDeepCopy) return undefined;
    for (const method of CONVERSION_METHODS) {
      const isOverridden = readProperty(this.#expected, method) !== readProperty(Object.prototype, method);
      if (!isOverridden) continue;
      const difference = this.#comparer.compare(convert(this.#expected, method), convert(this.#actual, method));
      if (isDefinite(difference)) return createDifference(this.#expected, this.#actual);
    }
    return undefined;
  }
}

/** Returns `undefined` if the method is missing, or if it throws, as `valueOf()` does in Temporal. */
function convert(value: object, method: string): unknown {
  if (!hasMethod(value, method)) return undefined;
  return tryOr(() => value[method]?.(), undefined);
}

function hasGlobalClass(value: object): boolean {
  return readProperty(globalThis, className(value)) === value.constructor;
}
