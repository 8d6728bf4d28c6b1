import { kindOf } from '../model/errors.js';
import { hasBrand, hasMethod, isReference } from '../support/kinds.js';
import { isAssertionFailure } from '../text/error-text.js';
import { cannotTell, differ, type Found, type Unsure } from './difference.js';
import { isDouble } from './doubles.js';

const MATCHER = Symbol.for('blockspec.matcher');

/** Stands for a range of values. sinon's matchers have the same shape. */
export interface ValueMatcher {
  test(value: unknown): unknown;
  readonly message: string;
}

interface OwnMatcher extends ValueMatcher {
  readonly [MATCHER]: (value: unknown) => boolean | Unsure;
}

/** `decide` tells whether a value matches, or why it cannot tell. */
export function createMatcher(
  describe: () => string,
  decide: (value: unknown) => boolean | Unsure,
  prototype: object = Object.prototype,
): ValueMatcher {
  const matcher = {
    __proto__: prototype,
    [MATCHER]: decide,
    [Symbol.for('nodejs.util.inspect.custom')]: describe,
    test: (value: unknown): boolean => decide(value) === true,
    toString: describe,
    // sinon's bundle prints with an older copy of Node's printer.
    inspect: describe,
    get message(): string {
      return describe();
    },
  };
  return Object.freeze(matcher);
}

export function isOwnMatcher(value: unknown): value is OwnMatcher {
  return hasBrand(value, MATCHER);
}

/** By shape, since the imported and the required sinon do not recognise each other's matchers. */
export function isSinonMatcher(value: unknown): value is ValueMatcher {
  if (!isReference(value) || isDouble(value)) return false;
  return hasMethod(value, 'and') && hasMethod(value, 'or') && Object.hasOwn(value, 'test') && 'message' in value;
}

export function judge(matcher: ValueMatcher, value: unknown): Found {
  const answer = isOwnMatcher(matcher) ? matcher[MATCHER](value) : askSinon(matcher, value);
  if (answer === true) return undefined;
  return answer ? cannotTell(matcher, value, answer) : differ(matcher, value);
}

function askSinon(matcher: ValueMatcher, value: unknown): boolean | Unsure {
  try {
    return Boolean(matcher.test(value));
  } catch (error) {
    return meaningOfThrow(error);
  }
}

/** An assertion says no by throwing. Any other error may be a mistake in the matcher. */
export function meaningOfThrow(error: unknown): false | Unsure {
  if (kindOf(error) === 'misuse') throw error;
  return isAssertionFailure(error) ? false : { why: 'matcher threw', error };
}
