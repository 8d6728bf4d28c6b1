import { callingIteration } from '../../context/current.js';
import { activeOutsideWork, type Helpers } from '../../context/helpers.js';
import { noop } from '../../support/functions.js';
import { awaitPromise, drive, type Routine } from '../../support/routine.js';
import { callingCondition } from '../condition-call.js';
import { awaitedByBlock } from '../recording/value-rules.js';
import { WatchedPromise } from './watched-promise.js';

/**
 * Runs the work of a helper such as `verifyAll` or `eventually`. If the work has nothing to wait for, this function
 * returns `true` or throws at once. Otherwise it returns a promise. The running block waits for that promise too, so
 * that a forgotten `await` cannot hide a failure.
 */
export function startHelper(work: Routine): true | Promise<true> {
  const call = callingCondition();
  if (call) call.hasJudgedPart = true;

  let outcome: { readonly failed: boolean; readonly error: unknown } | undefined;
  // `drive` calls back at once for synchronous work. For other work it calls back later, and by that time `onFinished`
  // has been replaced below.
  let onFinished = noop;
  drive(work, awaitPromise, (failed, error) => {
    outcome = { failed, error };
    onFinished();
  });
  // If there is an outcome already, the work was synchronous.
  if (outcome?.failed) throw outcome.error;
  if (outcome) return true;

  const promise = new WatchedPromise<true>((resolve, reject) => {
    onFinished = () => {
      if (outcome?.failed) reject(outcome.error);
      else resolve(true);
    };
  });
  makeBlockWaitFor(promise);
  return promise;
}

/**
 * The block fails with the helper's error, unless the test's own code has awaited the promise and so has got that
 * error.
 */
function makeBlockWaitFor(promise: WatchedPromise<true>): void {
  const helpers = currentHelpers();
  if (!helpers) return;
  const isJudged = true;
  awaitedByBlock.set(promise, isJudged);

  // The error is not thrown at the moment when the helper fails, because the test's code may still await the promise.
  // The block calls `throwUnlessObserved` later, after the block's body has ended.
  const pending = promise.catchUnobserved((error) => {
    return function throwUnlessObserved(): void {
      if (!promise.isObserved) throw error;
    };
  });
  helpers.add(pending);
}

/**
 * Returns the list of pending helpers of the running iteration. Outside an iteration, it returns the list of the
 * running fixture, such as a `setupSpec`. A plain test and an iteration that has ended have no list.
 */
function currentHelpers(): Helpers | undefined {
  const run = callingIteration();
  if (!run) return activeOutsideWork()?.helpers;
  return run.ended ? undefined : run.helpers;
}
