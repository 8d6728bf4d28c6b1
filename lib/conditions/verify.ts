import { recordMisuse } from '../context/current.js';
import { failedCheck } from '../model/errors.js';
import { defineHidden } from '../support/objects.js';
import type { Routine } from '../support/routine.js';
import { type AnyFunction, isFunction, isIterable } from '../support/type-guards.js';
import { counted, grouped, indent, paragraphs } from '../support/words.js';
import { BOOLEAN, checkOptions } from '../values/check-options.js';
import { describeError } from '../values/printing/error-text.js';
import { clip, show } from '../values/printing/print.js';
import type { Decisive } from './condition-type.js';
import { start } from './pending.js';
import { attempt, errorOf, type Unsatisfied } from './verdict.js';

/** Past these, each failure gets one line. */
const EXPLAINED = 10;

/** A promise only if some condition is async. */
type Verified<Value> = unknown extends Value
  ? true | Promise<true>
  : [Extract<Value, PromiseLike<unknown>>] extends [never]
    ? true
    : Promise<true>;

interface Check {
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
  const checks = conditions.map((condition, index) => ({ name: () => `Condition ${index + 1}`, condition, args: [] }));
  return start(checkAll(checks, 'condition')) as never;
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
  if (!(isIterable(items) || typeof items === 'string') || !isFunction(condition)) {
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
  return start(checkAll(checks, 'item')) as never;
}

function* checkAll(checks: readonly Check[], noun: string): Routine {
  const reports: string[] = [];
  const brief: string[] = [];
  let first: unknown;
  for (const { name, condition, args } of checks) {
    const miss = yield* attempt(condition, args);
    if (!miss) continue;
    if (reports.length === EXPLAINED) {
      brief.push(`${name()}: ${inBrief(miss)}`);
      continue;
    }
    const error = errorOf(miss);
    first ??= error;
    reports.push(`${name()}:\n${indent(describeError(error))}`);
  }
  if (reports.length === 0) return;
  const heading = `${grouped(reports.length + brief.length)} of ${counted(checks.length, noun)} failed:`;
  const failure = failedCheck('condition', paragraphs(heading, ...reports, brief.join('\n')));
  defineHidden(failure, 'cause', first);
  throw failure;
}

function inBrief(miss: Unsatisfied): string {
  return 'error' in miss ? clip(describeError(miss.error).replace(/\s+/g, ' '), 200) : `gave ${show(miss.value)}`;
}
