// The matchers `_`, `anyArgs`, `that()`, `not()` and `same()`. `like()` and `inAnyOrder()` are in structural-matchers.ts,
// and each of the others has a file of its own.

import { checkSlips } from '../conditions/check-slips.js';
import { createConditionCall } from '../conditions/condition-call.js';
import type { Decisive } from '../conditions/condition-type.js';
import { explain, explainedError } from '../conditions/explaining/explain.js';
import { plainText } from '../conditions/explaining/plain-text.js';
import { doubtByValues } from '../conditions/recording/value-rules.js';
import { runCondition } from '../conditions/run-condition.js';
import { passesAsMatcher } from '../conditions/verdict.js';
import { recordMisuse } from '../context/current.js';
import { collectDoubts, raiseIfMatched } from '../context/doubts.js';
import { noop } from '../support/functions.js';
import { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { describeDifference, describeLookalike } from '../values/comparing/describe-difference.js';
import {
  type ComparisonResult,
  createDifference,
  type Difference,
  doubtName,
  isWrongKind,
} from '../values/comparing/difference.js';
import { areLookalikes, differenceOf } from '../values/comparing/equality.js';
import type { Arg, Matcher } from '../values/matcher-types.js';
import { createMatcher, type Decide, differenceFromThrow } from '../values/matcher.js';
import { messageOf } from '../values/printing/error-text.js';
import { clip, show } from '../values/printing/print.js';
import type { AnyArgs } from './double-types.js';
import { originalOfArgument } from './plain-tests/arguments-as-they-were.js';
import { MATCHER_PROTOTYPE } from './sinon/matcher-bridge.js';

/** How many characters of its condition a `that()` shows in a message. */
const MAX_CONDITION_LENGTH = 60;

/** The matchers that `not()` has made. */
const negations = new WeakSet<object>();

/** Creates a matcher that sinon also accepts. `partial` is only for `like()`, and has the members that it asks for. */
export function defineMatcher(describe: () => string, decide: Decide, partial?: object): unknown {
  return createMatcher(describe, decide, MATCHER_PROTOTYPE, partial);
}

/**
 * Matches any one argument, or any value inside one.
 *
 * @example on(mailer).send('ann', _);
 */
export const _ = defineMatcher(
  () => '_',
  () => true,
) as Matcher<unknown>;

/**
 * Matches the rest of the arguments, however many. It must come last.
 *
 * @example on(mailer).send(anyArgs).never();
 */
export const anyArgs = defineMatcher(() => 'anyArgs', refuseAnyArgsInsideArgument) as AnyArgs;

/**
 * A pattern handles an `anyArgs` among its arguments itself. So this function runs only for one inside an argument, as
 * in `[anyArgs]`.
 */
function refuseAnyArgsInsideArgument(): never {
  throw recordMisuse(
    'anyArgs stands for the rest of the arguments, so it cannot be inside one. Use _ for any one value.',
  );
}

/**
 * Matches a value for which `condition` passes. It is judged like a `then` body, so it may use chai.
 *
 * @example on(mailer).send(that((mail) => mail.to.endsWith('@example.com')));
 */
export function that<T, Value = unknown>(condition: ((value: T) => Value) & Decisive<Value>): Matcher<T> {
  if (!isFunction(condition)) {
    throw recordMisuse(`that() needs a function, such as that((n) => n > 0), but got ${show(condition)}.`);
  }
  checkSlips(condition);
  const describe = (): string => {
    const source = plainText(condition, 'whole');
    return `that(${clip(source, MAX_CONDITION_LENGTH)})`;
  };
  const matcher: unknown = defineMatcher(describe, (value) => compareByCondition(matcher, condition, value));
  return matcher as never;
}

/** Returns `undefined` if the condition passes for the value. Otherwise it returns a difference, which explains the failure. */
function compareByCondition(matcher: unknown, condition: object, value: unknown): ComparisonResult {
  const isMatcher = true;
  const call = createConditionCall(condition, [value], isMatcher);
  let returned: unknown;
  try {
    returned = runCondition(call);
  } catch (error) {
    const detail = (): string => messageOf(explainedError({ call, error }));
    return { ...differenceFromThrow(matcher, value, error), detail };
  }
  if (call.recording) doubtByValues(call, call.recording);

  if (call.wasAsync) {
    // Nobody will wait for the promise, so its rejection must not be reported as unhandled.
    Promise.resolve(returned).catch(noop);
    throw recordMisuse(
      'A call is matched when it happens, so that() cannot wait for a promise. Make its condition synchronous.',
    );
  }

  if (passesAsMatcher(condition, returned)) return undefined;
  const detail = (): string => messageOf(explain(call, returned));
  return { ...createDifference(matcher, value), detail };
}

/**
 * Matches whatever `unwanted`, a value or a matcher, does not.
 *
 * @example on(mailer).send(not('bob'), _);
 */
export function not<T>(unwanted: Arg<T>): Matcher<T> {
  const site = new Site(not);
  const describe = (): string => `not(${show(unwanted)})`;

  /**
   * `not()` matches on any difference. If the comparison could not tell, or the values are lookalikes, the match gets a
   * doubt.
   */
  const doubtWeakDifference = (value: unknown, difference: Difference): void => {
    if (difference.unsure) {
      const message = (): string =>
        `${describe()} matched, but only because ${describeDifference('the value', difference)}.`;
      raiseIfMatched({ name: doubtName(difference.unsure), site, message });
    } else if (areLookalikes(unwanted, value)) {
      const message = (): string => `${describe()} matched, ${describeLookalike('the value', difference)}`;
      raiseIfMatched({ name: 'lookalike', site, message });
    }
  };

  const decide: Decide = (value) => {
    // A doubt from this comparison would say that `unwanted` may have matched wrongly. But such a match makes `not()` fail, and
    // so cannot cause a false pass. The doubts are therefore dropped.
    const [difference] = collectDoubts(() => differenceOf(unwanted, value));
    if (!difference) return false;
    // `not(containing('secret'))` must not match a value that was never searched. The miss is marked as unsure, so that a
    // call does not get past `.never()` by it unnoticed.
    if (isWrongKind(difference)) return { ...difference, expected: matcher, unsure: { why: 'wrong kind' } };
    doubtWeakDifference(value, difference);
    return true;
  };
  const matcher = defineMatcher(describe, decide);
  negations.add(matcher as object);
  return matcher as never;
}

/** Whether the matcher is `_` or a `not()`. Those accept values that the user has never thought of. */
export function isCatchAll(matcher: object): boolean {
  return matcher === _ || negations.has(matcher);
}

/**
 * Matches this very object, and not an equal one.
 *
 * @example on(store).save(same(user));
 */
export function same<T>(expected: T): Matcher<T> {
  const describe = (): string => `same(${show(expected)})`;
  return defineMatcher(describe, (value) => Object.is(expected, originalOfArgument(value))) as never;
}
