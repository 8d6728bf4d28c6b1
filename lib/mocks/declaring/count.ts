import { recordMisuse } from '../../context/current.js';
import { counted, grouped } from '../../support/words.js';
import { show } from '../../values/printing/print.js';

export interface Count {
  readonly min: number;
  readonly max: number;
}

export const ONCE: Count = { min: 1, max: 1 };
export const ANY_NUMBER: Count = { min: 0, max: Infinity };

export function wholeCount(value: unknown, method: string): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0) return value;
  throw recordMisuse(
    `.${method}() needs a whole number of calls, 0 or more, but got ${show(value)}. ` +
      'For no upper limit use .atLeast(n) or .anyTimes().',
  );
}

export function countBetween(least: unknown, most: unknown): Count {
  const [min, max] = [wholeCount(least, 'between'), wholeCount(most, 'between')];
  if (min > max)
    throw recordMisuse(`.between(${min}, ${max}) can never be met. Put the smaller first: .between(${max}, ${min}).`);
  return { min, max };
}

export function describeCount({ min, max }: Count): string {
  if (max === 0) return 'no calls';
  if (min === max) return counted(min, 'call');
  if (max === Infinity) return min === 0 ? 'any number of calls' : `at least ${counted(min, 'call')}`;
  return min === 0 ? `at most ${counted(max, 'call')}` : `${grouped(min)} to ${counted(max, 'call')}`;
}
