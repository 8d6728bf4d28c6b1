import { recordMisuse } from '../../context/current.js';
import { formatNumber, pluralize } from '../../support/words.js';
import { show } from '../../values/printing/print.js';

/** How many calls an interaction expects. Both ends are included. */
export interface Count {
  readonly min: number;
  readonly max: number;
}

export const ONCE: Count = { min: 1, max: 1 };
export const ANY_NUMBER: Count = { min: 0, max: Infinity };

/** Checks the argument of a method such as `.times()`, and returns it. */
export function checkNumberOfCalls(value: unknown, methodName: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0) return value;
  throw recordMisuse(
    `.${methodName}() needs a whole number of calls, 0 or more, but got ${show(value)}. ` +
      'For no upper limit use .atLeast(n) or .anyTimes().',
  );
}

export function countBetween(first: unknown, second: unknown): Count {
  const min = checkNumberOfCalls(first, 'between');
  const max = checkNumberOfCalls(second, 'between');
  if (min > max) {
    throw recordMisuse(`.between(${min}, ${max}) can never be met. Put the smaller first: .between(${max}, ${min}).`);
  }
  return { min, max };
}

export function describeCount({ min, max }: Count): string {
  if (max === 0) return 'no calls';
  if (min === max) return pluralize(min, 'call');
  if (min === 0 && max === Infinity) return 'any number of calls';
  if (max === Infinity) return `at least ${pluralize(min, 'call')}`;
  if (min === 0) return `at most ${pluralize(max, 'call')}`;
  return `${formatNumber(min)} to ${pluralize(max, 'call')}`;
}
