import type { Decisive } from '../conditions/condition-type.js';
import { checkText, holds } from '../conditions/verdict.js';
import { kindOf } from '../model/errors.js';
import { refuse } from '../model/running.js';
import { ignore, isFunction, isThenable, sourceOf } from '../support/kinds.js';
import { shared } from '../support/shared.js';
import { clip, show } from '../text/print.js';
import { areEqual } from '../values/difference.js';
import { createMatcher } from '../values/matcher.js';
import type { AnyArgs, Arg, Matcher } from './types.js';

/** Matches any one argument, or any value inside one. */
export const _ = createMatcher(
  () => '_',
  () => true,
) as unknown as Matcher<unknown>;

/** Matches the rest of the arguments, however many. It must come last. */
export const anyArgs = shared('anyArgs', () =>
  createMatcher(
    () => 'anyArgs',
    () => {
      throw refuse(
        'anyArgs stands for the rest of the arguments, so it cannot be inside one. Use _ for any one value.',
      );
    },
  ),
) as unknown as AnyArgs;

/**
 * Matches a value for which `condition` passes. It is judged like a `then` body, so it may use chai.
 *
 * @example on(mailer).send(that((mail) => mail.to.endsWith('@example.com')));
 */
export function that<T, Value = unknown>(condition: ((value: T) => Value) & Decisive<Value>): Matcher<T> {
  if (!isFunction(condition)) {
    throw refuse(`that() needs a function, such as that((n) => n > 0), but got ${show(condition)}.`);
  }
  checkText(condition);
  const test = (value: unknown): boolean => {
    let outcome: unknown;
    try {
      outcome = condition(value);
    } catch (error) {
      if (kindOf(error) === 'misuse') throw error;
      return false;
    }
    if (!isThenable(outcome)) return holds(condition, outcome);
    Promise.resolve(outcome).catch(ignore);
    throw refuse(
      'A call is matched when it happens, so that() cannot wait for a promise. Make its condition synchronous.',
    );
  };
  return createMatcher(() => `that(${clip(sourceOf(condition).replace(/\s+/g, ' '), 60)})`, test) as never;
}

/** Matches whatever `unwanted`, a value or a matcher, does not. */
export function not<T>(unwanted: Arg<T>): Matcher<T> {
  return createMatcher(
    () => `not(${show(unwanted)})`,
    (value) => !areEqual(unwanted, value),
  ) as never;
}

/** Matches this very object, and not an equal one. */
export function same<T>(expected: T): Matcher<T> {
  return createMatcher(
    () => `same(${show(expected)})`,
    (value) => Object.is(expected, value),
  ) as never;
}
