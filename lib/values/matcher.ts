import { errorKindOf } from '../model/errors.js';
import { hasBrand, hasMethod, isObject } from '../support/type-guards.js';
import { cannotTell, differ, type Difference, type Found } from './comparing/difference.js';
import { isDouble } from './describing/doubles.js';
import { isAssertionFailure, messageOf } from './printing/error-text.js';

const MATCHER = Symbol.for('blockspec.matcher');

/** Stands for a range of values. sinon's matchers have the same shape. */
export interface ValueMatcher {
  test(value: unknown): unknown;
  readonly message: string;
}

/** Whether a value matches. A difference says more than `false`, and `undefined` is none. */
export type Decide = (value: unknown) => boolean | Found;

interface OwnMatcher extends ValueMatcher {
  /** For `like`, the members that it asks for. */
  readonly partial: object | undefined;
  readonly [MATCHER]: Decide;
}

export function createMatcher(
  describe: () => string,
  decide: Decide,
  prototype: object,
  partial?: object,
): ValueMatcher {
  const matcher = {
    __proto__: prototype,
    [MATCHER]: decide,
    partial,
    [Symbol.for('nodejs.util.inspect.custom')]: describe,
    test: (value: unknown): boolean => (decide(value) ?? true) === true,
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
  if (!isObject(value) || isDouble(value)) return false;
  return hasBrand(value, 'test') && hasMethod(value, 'and') && hasMethod(value, 'or') && 'message' in value;
}

export function partialOf(value: unknown): object | undefined {
  return isOwnMatcher(value) ? value.partial : undefined;
}

export function judge(matcher: ValueMatcher, value: unknown): Found {
  const answer = isOwnMatcher(matcher) ? matcher[MATCHER](value) : askSinon(matcher, value);
  return answer === false ? differ(matcher, value) : answer === true ? undefined : answer;
}

function askSinon(matcher: ValueMatcher, value: unknown): boolean | Found {
  try {
    return Boolean(matcher.test(value));
  } catch (error) {
    return meaningOfThrow(matcher, value, error);
  }
}

/** An assertion says no by throwing. Any other error may be a mistake in the matcher. */
export function meaningOfThrow(matcher: unknown, value: unknown, error: unknown): Difference {
  if (errorKindOf(error) === 'misuse') throw error;
  return isAssertionFailure(error)
    ? { ...differ(matcher, value), detail: () => messageOf(error) }
    : cannotTell(matcher, value, { why: 'matcher threw', error });
}
