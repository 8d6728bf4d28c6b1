// Creates, recognises and applies matchers. The matchers themselves, such as `that()` and `like()`, are in mocks/.

import { errorKindOf } from '../model/errors.js';
import { hasBrand, hasMethod, isObject } from '../support/type-guards.js';
import { cannotTell, type ComparisonResult, createDifference, type Difference } from './comparing/difference.js';
import { isDouble } from './describing/doubles.js';
import { isAssertionFailure, messageOf } from './printing/error-text.js';

const DECIDE = Symbol.for('blockspec.matcher');

/** The members that blockspec's matchers and sinon's matchers have in common. */
export interface ValueMatcher {
  test(value: unknown): unknown;
  readonly message: string;
}

/**
 * Decides whether a value matches. `true` and `undefined` (no difference) mean that it does. `false` means that it does
 * not, and so does a `Difference`, which also says why.
 */
export type Decide = (value: unknown) => boolean | ComparisonResult;

/** A matcher of blockspec's own, as opposed to one of sinon's. */
interface OwnMatcher extends ValueMatcher {
  /** The argument of `like()`. Other matchers have none. */
  readonly partial: object | undefined;
  readonly [DECIDE]: Decide;
}

/** `describe` returns the text of the matcher for messages. `prototype` is what makes sinon accept it as a matcher. */
export function createMatcher(
  describe: () => string,
  decide: Decide,
  prototype: object,
  partial?: object,
): ValueMatcher {
  const matcher = {
    __proto__: prototype,
    [DECIDE]: decide,
    partial,
    [Symbol.for('nodejs.util.inspect.custom')]: describe,
    test: (value: unknown): boolean => {
      const answer = decide(value);
      return answer === true || answer === undefined;
    },
    toString: describe,
    // sinon's bundle has an old copy of Node's printer, which looks for a method of this name.
    inspect: describe,
    get message(): string {
      return describe();
    },
  };
  return Object.freeze(matcher);
}

export function isOwnMatcher(value: unknown): value is OwnMatcher {
  return hasBrand(value, DECIDE);
}

/** This checks the shape, because an imported sinon and a required sinon do not recognise each other's matchers. */
export function isSinonMatcher(value: unknown): value is ValueMatcher {
  // A double can have any members, so it could have this shape too.
  if (!isObject(value) || isDouble(value)) return false;
  // sinon puts `test` on each matcher itself, while `and` and `or` are inherited.
  const hasOwnTest = hasBrand(value, 'test');
  return hasOwnTest && hasMethod(value, 'and') && hasMethod(value, 'or') && 'message' in value;
}

export function isMatcher(value: unknown): value is ValueMatcher {
  return isOwnMatcher(value) || isSinonMatcher(value);
}

/** If `value` is a `like()` matcher, this returns the argument of `like()`. */
export function partialOf(value: unknown): object | undefined {
  return isOwnMatcher(value) ? value.partial : undefined;
}

/** Applies a matcher of either kind. Returns `undefined` if the value matches. */
export function applyMatcher(matcher: ValueMatcher, value: unknown): ComparisonResult {
  const answer = isOwnMatcher(matcher) ? matcher[DECIDE](value) : runSinonMatcher(matcher, value);
  if (answer === true) return undefined;
  if (answer === false) return createDifference(matcher, value);
  return answer;
}

function runSinonMatcher(matcher: ValueMatcher, value: unknown): boolean | Difference {
  try {
    return Boolean(matcher.test(value));
  } catch (error) {
    return differenceFromThrow(matcher, value, error);
  }
}

/**
 * Turns an error that a matcher threw into a difference. A failed assertion means that the value does not match. Any other
 * error may be a bug in the matcher, so the result is "cannot tell".
 */
export function differenceFromThrow(matcher: unknown, value: unknown, error: unknown): Difference {
  if (errorKindOf(error) === 'misuse') throw error;
  if (isAssertionFailure(error)) return { ...createDifference(matcher, value), detail: () => messageOf(error) };
  return cannotTell(matcher, value, { why: 'matcher threw', error });
}
