import type { Decisive } from '../conditions/condition-type.js';
import { explain, plainText } from '../conditions/explain.js';
import { doubtByValues } from '../conditions/recording/value-rules.js';
import { checkText } from '../conditions/text-rules.js';
import { begin, callOf, errorOf, holds } from '../conditions/verdict.js';
import { recordMisuse } from '../context/current.js';
import { holdingDoubts, raiseIfMatched } from '../context/doubts.js';
import { noop } from '../support/functions.js';
import { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { describeDifference, onlyLookalike } from '../values/comparing/describe-difference.js';
import { differ, doubtName } from '../values/comparing/difference.js';
import { areLookalikes, differenceOf } from '../values/comparing/equality.js';
import type { Arg, Matcher } from '../values/matcher-types.js';
import { createMatcher, type Decide, meaningOfThrow } from '../values/matcher.js';
import { messageOf } from '../values/printing/error-text.js';
import { clip, show } from '../values/printing/print.js';
import type { AnyArgs } from './double-types.js';
import { SINON_MATCHER } from './doubles/sinon.js';

export function matcher(describe: () => string, decide: Decide, partial?: object): unknown {
  return createMatcher(describe, decide, SINON_MATCHER, partial);
}

/**
 * Matches any one argument, or any value inside one.
 *
 * @example on(mailer).send('ann', _);
 */
export const _ = matcher(
  () => '_',
  () => true,
) as Matcher<unknown>;

/**
 * Matches the rest of the arguments, however many. It must come last.
 *
 * @example on(mailer).send(anyArgs).never();
 */
export const anyArgs = matcher(
  () => 'anyArgs',
  () => {
    throw recordMisuse(
      'anyArgs stands for the rest of the arguments, so it cannot be inside one. Use _ for any one value.',
    );
  },
) as AnyArgs;

/**
 * Matches a value for which `condition` passes. It is judged like a `then` body, so it may use chai.
 *
 * @example on(mailer).send(that((mail) => mail.to.endsWith('@example.com')));
 */
export function that<T, Value = unknown>(condition: ((value: T) => Value) & Decisive<Value>): Matcher<T> {
  if (!isFunction(condition)) {
    throw recordMisuse(`that() needs a function, such as that((n) => n > 0), but got ${show(condition)}.`);
  }
  checkText(condition);
  const decide: Decide = (value) => {
    const call = callOf(condition, [value], true);
    let outcome: unknown;
    try {
      outcome = begin(call);
    } catch (error) {
      const detail = (): string => messageOf(errorOf({ call, error }));
      return { ...meaningOfThrow(self, value, error), detail };
    }
    if (call.recording) doubtByValues(call, call.recording);
    if (!call.wasAsync)
      return holds(condition, outcome) || { ...differ(self, value), detail: () => messageOf(explain(call, outcome)) };
    Promise.resolve(outcome).catch(noop);
    throw recordMisuse(
      'A call is matched when it happens, so that() cannot wait for a promise. Make its condition synchronous.',
    );
  };
  const self = matcher(() => `that(${clip(plainText(condition, 'whole'), 60)})`, decide);
  return self as never;
}

/**
 * Matches whatever `unwanted`, a value or a matcher, does not.
 *
 * @example on(mailer).send(not('bob'), _);
 */
export function not<T>(unwanted: Arg<T>): Matcher<T> {
  const site = new Site(not);
  const describe = (): string => `not(${show(unwanted)})`;
  return matcher(describe, (value) => {
    const [found] = holdingDoubts(() => differenceOf(unwanted, value));
    if (found?.unsure) {
      const message = (): string =>
        `${describe()} matched, but only because ${describeDifference('the value', found)}.`;
      raiseIfMatched({ name: doubtName(found.unsure), site, message });
    }
    if (found && !found.unsure && areLookalikes(unwanted, value))
      raiseIfMatched({
        name: 'lookalike',
        site,
        message: () => `${describe()} matched, ${onlyLookalike('the value', found)}`,
      });
    return found !== undefined;
  }) as never;
}

/**
 * Matches this very object, and not an equal one.
 *
 * @example on(store).save(same(user));
 */
export function same<T>(expected: T): Matcher<T> {
  return matcher(
    () => `same(${show(expected)})`,
    (value) => Object.is(expected, value),
  ) as never;
}
