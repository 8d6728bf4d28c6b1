// What a test that runs an iteration must know of Mocha's handling of it, or change.

import { essential, wrap } from '../../context/patches.js';
import { noop } from '../../support/functions.js';
import type { Test } from '../mocha-types.js';

interface Retried {
  currentRetry(): number;
  retriedTest(): Test | undefined;
}

function retried(test: Test): Retried {
  return essential<Retried>(test, ['currentRetry', 'retriedTest'], 'number the attempts under --retries');
}

export function retriesSoFar(test: Test): number {
  return retried(test).currentRetry();
}

/** Mocha retries a copy of a test. */
export function originalOf(test: Test): Test {
  return retried(test).retriedTest() ?? test;
}

/** `this.skip()` would throw, and so could not come after cleanup. */
export function markAsSkipped(test: Test): void {
  Object.assign(test, { pending: true });
}

/** These stand for Mocha's timer, and for its look at the duration afterwards. */
export const NO_TIMEKEEPING = { resetTimeout: noop, _timeoutError: noop };

/**
 * On a timeout Mocha would go on without waiting for cleanup, so the iteration keeps the time itself. `timeout(0)` would
 * do too, but reporters, hooks, retries and further runs all read the timeout from the test.
 */
export function leaveTimeToIteration(test: Test): void {
  if (keepsOwnTime(test)) return;
  essential<{ clearTimeout(): void }>(test, ['clearTimeout'], 'run cleanup after a timeout').clearTimeout();
  for (const patch of ['timer', 'overrun'] as const) wrap(patch, test, () => noop);
}

export function keepsOwnTime(test: object | undefined): boolean {
  return (test as Partial<typeof NO_TIMEKEEPING> | undefined)?._timeoutError === noop;
}

/** Mocha decides on a retry as it is told of the failure, which `fail` does. */
export function withoutRetry(test: Test, fail: () => void): void {
  const retries = test.retries();
  test.retries(0);
  fail();
  test.retries(retries);
}
