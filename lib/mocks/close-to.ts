// The matcher `closeTo()`, for numbers and dates.

import { recordMisuse } from '../context/current.js';
import { types } from '../support/built-ins.js';
import { type ComparisonResult, createDifference, wrongKind } from '../values/comparing/difference.js';
import type { IfMayBe, Matcher } from '../values/matcher-types.js';
import { show } from '../values/printing/print.js';
import { defineMatcher } from './matchers.js';

/** The share of a number that counts as rounding error. It leaves room for the errors of some thousands of operations. */
const ROUNDING_ERROR = 1e-12;

/**
 * Matches a number that is at most `delta` from `expected`. With no `delta`, it allows only for rounding error.
 *
 * @example matches(0.1 + 0.2, closeTo(0.3))
 */
export function closeTo<T>(expected: NoInfer<IfMayBe<T, number, number>>, delta?: number): Matcher<T>;
/**
 * Matches a date that is at most `delta` milliseconds from `expected`.
 *
 * @example matches(order.createdAt, closeTo(new Date(), 1000))
 */
export function closeTo<T>(expected: NoInfer<IfMayBe<T, Date, Date>>, delta: number): Matcher<T>;
export function closeTo(expected: unknown, delta?: number): unknown {
  const isDate = types.isDate(expected);
  const target = isDate ? timeOf(expected) : numberOf(expected);
  if (Number.isNaN(target)) {
    throw recordMisuse(`closeTo() needs a number or a valid date, as in closeTo(0.3), but got ${show(expected)}.`);
  }
  checkDelta(delta, isDate);

  const describe = (): string => {
    const targetText = show(isDate ? new Date(target) : target);
    return delta === undefined ? `closeTo(${targetText})` : `closeTo(${targetText}, ${delta})`;
  };
  const decide = (value: unknown): ComparisonResult => {
    const actual = isDate ? timeOf(value) : numberOf(value);
    if (Number.isNaN(actual)) return wrongKind(matcher, value, `closeTo() needs a ${isDate ? 'valid date' : 'number'}`);
    if (isClose(actual, target, delta)) return undefined;
    const detail = (): string => describeDistance(actual - target, isDate);
    return { ...createDifference(matcher, value), detail };
  };
  const matcher = defineMatcher(describe, decide);
  return matcher;
}

/** Returns `NaN` for anything but a number. */
function numberOf(value: unknown): number {
  return typeof value === 'number' ? value : NaN;
}

/** Returns `NaN` for anything but a valid date. The clone is a real `Date`, so no fake or spy is called. */
function timeOf(value: unknown): number {
  return types.isDate(value) ? structuredClone(value).getTime() : NaN;
}

function checkDelta(delta: number | undefined, isDate: boolean): void {
  if (delta === undefined) {
    if (isDate) throw recordMisuse('For a date, closeTo() needs a delta in milliseconds, as in closeTo(date, 1000).');
  } else if (!Number.isFinite(delta) || delta < 0) {
    throw recordMisuse(`The delta of closeTo() must be a finite number that is 0 or more, but is ${show(delta)}.`);
  }
}

function isClose(actual: number, target: number, delta: number | undefined): boolean {
  if (actual === target) return true;
  const distance = Math.abs(actual - target);
  if (distance === Infinity || delta === 0) return false;
  // Whole numbers are exact, so two ids or timestamps never differ by rounding.
  if (Number.isSafeInteger(actual) && Number.isSafeInteger(target)) return distance <= (delta ?? 0);

  // No share of 0 is more than 0, so 0 gets the same allowance as 1.
  if (delta === undefined) return distance <= ROUNDING_ERROR * (Math.abs(target) || 1);
  // 1.1 is within 0.1 of 1, although 1.1 - 1 gives 0.10000000000000009.
  const errorOfSubtraction = Number.EPSILON * Math.max(Math.abs(actual), Math.abs(target));
  return distance <= delta + errorOfSubtraction;
}

function describeDistance(offset: number, isDate: boolean): string {
  const distance = Number(Math.abs(offset).toPrecision(12));
  if (isDate) return `it is ${distance} ms ${offset > 0 ? 'later' : 'earlier'}`;
  return `it is ${distance} ${offset > 0 ? 'more' : 'less'}`;
}
