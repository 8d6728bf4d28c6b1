// Reads and changes how Mocha handles the test of an iteration: its retries, its skipping and its timeout.

import { applyPatch, requireMembers } from '../../context/patches.js';
import { noop } from '../../support/functions.js';
import type { Test } from '../mocha-types.js';

interface RetryInternals {
  currentRetry(): number;
  retriedTest(): Test | undefined;
}

function retryInternalsOf(test: Test): RetryInternals {
  return requireMembers<RetryInternals>(test, ['currentRetry', 'retriedTest'], 'number the attempts under --retries');
}

export function retriesSoFar(test: Test): number {
  return retryInternalsOf(test).currentRetry();
}

/** Mocha retries a copy of a test. This returns the test that was declared. */
export function originalOf(test: Test): Test {
  return retryInternalsOf(test).retriedTest() ?? test;
}

/** Makes a running test pending. Mocha's `this.skip()` works by throwing, and so cannot be called after an async cleanup. */
export function markAsSkipped(test: Test): void {
  Object.assign(test, { pending: true });
}

/** Whether the test has called `this.skip()`. */
export function wasSkipped(test: Test): boolean {
  return (test as { pending?: boolean }).pending === true;
}

/**
 * For the time between the end of a test's code and its verdict. Mocha would pass an uncaught exception to the test's `done`,
 * and report that as a second call of `done`. Returns the function that ends this.
 */
export function catchUncaughtErrors(test: Test, onError: (error: unknown) => void): () => void {
  return applyPatch('uncaughtAfterTest', test, () => onError);
}

/** These replace the methods with which Mocha starts a test's timer, and fails a test that has taken too long. */
export const NO_TIMEKEEPING = { resetTimeout: noop, _timeoutError: noop };

/**
 * On a timeout Mocha would go on without waiting for cleanup, so the iteration keeps the time itself. `timeout(0)` would
 * also turn Mocha's timer off, but reporters, hooks, retries and further runs all read the timeout from the test.
 */
export function leaveTimeToIteration(test: Test): void {
  if (isFeatureTest(test)) return;
  const timer = requireMembers<{ clearTimeout(): void }>(test, ['clearTimeout'], 'run cleanup after a timeout');
  timer.clearTimeout();
  applyPatch('timer', test, () => noop);
  applyPatch('overrun', test, () => noop);
}

/** Whether Mocha's timer is off for the test. That is true for a feature's test, and false for a plain test. */
export function isFeatureTest(test: object | undefined): boolean {
  return (test as Partial<typeof NO_TIMEKEEPING> | undefined)?._timeoutError === noop;
}

/**
 * Calls `fail`, which must pass a failure to Mocha. Mocha decides on a retry during that call, so the test's retries
 * are set to 0 for just that long.
 */
export function withoutRetry(test: Test, fail: () => void): void {
  const retries = test.retries();
  test.retries(0);
  fail();
  test.retries(retries);
}
