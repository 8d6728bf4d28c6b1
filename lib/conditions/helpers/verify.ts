import { recordMisuse } from '../../context/current.js';
import { failedCheck } from '../../model/errors.js';
import { defineHidden } from '../../support/objects.js';
import type { Routine } from '../../support/routine.js';
import { type AnyFunction, isFunction, isIterable } from '../../support/type-guards.js';
import { formatNumber, indent, paragraphs, pluralize } from '../../support/words.js';
import { BOOLEAN, checkOptions } from '../../values/check-options.js';
import { describeError } from '../../values/printing/error-text.js';
import { clip, show } from '../../values/printing/print.js';
import type { Decisive } from '../condition-type.js';
import { startHelper } from './start-helper.js';
import { type FailedAttempt, tryCondition } from './try-condition.js';

/** This many failures are explained in full. Each further failure gets a single line. */
const MAX_EXPLAINED_FAILURES = 10;
const MAX_SUMMARY_LENGTH = 200;

/** What a helper returns for conditions that return `Value`. It is a promise only if some condition is async. */
type Verified<Value> = unknown extends Value
  ? true | Promise<true>
  : [Extract<Value, PromiseLike<unknown>>] extends [never]
    ? true
    : Promise<true>;

interface Check {
  /** How the message refers to this check. It is worked out only if the check fails. */
  readonly name: () => string;
  readonly condition: AnyFunction;
  readonly args: readonly unknown[];
}

/**
 * Checks every condition, and reports all that fail.
 *
 * @example .then(({ user }) => verifyAll(() => user.name === 'Ada', () => user.age === 36))
 */
export function verifyAll<Conditions extends (() => unknown)[]>(
  ...conditions: Conditions & { [Index in keyof Conditions]: Decisive<ReturnType<Conditions[Index]>> }
): Verified<ReturnType<Conditions[number]>> {
  if (conditions.length === 0 || !conditions.every(isFunction)) {
    const got = conditions.map((condition) => show(condition)).join(', ') || 'none';
    throw recordMisuse(`verifyAll() needs functions, as in verifyAll(() => a === b, () => c === d), but got ${got}.`);
  }
  const checks = conditions.map((condition, index) => ({
    name: () => `Condition ${index + 1}`,
    condition,
    args: [],
  }));
  return startHelper(runChecks(checks, 'condition')) as Verified<ReturnType<Conditions[number]>>;
}

/**
 * Checks `condition` for each item, and reports all that fail. Having no items fails too, unless `allowEmpty` is set.
 *
 * @example .then(({ result }) => verifyEach(result.lines, (line) => line.quantity > 0))
 */
export function verifyEach<Item, Value>(
  items: Iterable<Item>,
  condition: ((item: Item, index: number) => Value) & Decisive<Value>,
  options?: { allowEmpty?: boolean },
): Verified<Value> {
  const canIterate = isIterable(items) || typeof items === 'string';
  if (!canIterate || !isFunction(condition)) {
    throw recordMisuse(
      `verifyEach() needs items and a function, as in verifyEach(list, (item) => ...), but got ${show(items)} and ${show(condition)}.`,
    );
  }
  const { allowEmpty } = checkOptions('verifyEach()', options, { allowEmpty: BOOLEAN });
  const checks = Array.from(items, (item, index) => ({
    name: () => `Item #${index}, ${show(item)}`,
    condition,
    args: [item, index],
  }));
  if (checks.length === 0 && !allowEmpty) {
    throw failedCheck(
      'condition',
      'verifyEach() was given no items, so it checked nothing. If that is fine, pass { allowEmpty: true }.',
    );
  }
  return startHelper(runChecks(checks, 'item')) as Verified<Value>;
}

/**
 * Runs all the checks, and then throws one error for all that failed. `noun` is for the heading: "2 of 5 items failed".
 */
function* runChecks(checks: readonly Check[], noun: 'condition' | 'item'): Routine {
  const explanations: string[] = [];
  const summaries: string[] = [];
  let firstError: unknown;
  for (const { name, condition, args } of checks) {
    const failure = yield* tryCondition(condition, args);
    if (!failure) continue;
    if (explanations.length < MAX_EXPLAINED_FAILURES) {
      const error = failure.explain();
      firstError ??= error;
      explanations.push(`${name()}:\n${indent(describeError(error))}`);
    } else {
      summaries.push(`${name()}: ${summarize(failure)}`);
    }
  }

  const failedCount = explanations.length + summaries.length;
  if (failedCount === 0) return;
  const heading = `${formatNumber(failedCount)} of ${pluralize(checks.length, noun)} failed:`;
  const combinedError = failedCheck('condition', paragraphs(heading, ...explanations, summaries.join('\n')));
  defineHidden(combinedError, 'cause', firstError);
  throw combinedError;
}

function summarize(failure: FailedAttempt): string {
  if ('value' in failure) return `gave ${show(failure.value)}`;
  const oneLine = describeError(failure.error).replace(/\s+/g, ' ');
  return clip(oneLine, MAX_SUMMARY_LENGTH);
}
