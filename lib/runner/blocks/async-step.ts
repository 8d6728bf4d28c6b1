// A block waits for each async step that it starts, so that a forgotten `await` cannot hide the failure of that step.

import { WatchedPromise } from '../../conditions/helpers/watched-promise.js';
import type { PendingHelper } from '../../context/helpers.js';
import { callingAttempt } from '../../context/polling.js';
import type { StepResult } from '../../model/events.js';
import { addRemark } from '../../values/printing/error-text.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import type { StepRun } from '../iteration/step-log.js';

/**
 * Returns the promise that the caller of `step()` gets. If the step fails and no code can handle that, the block fails.
 */
export function makeBlockWaitForStep(run: IterationRun, stepRun: StepRun, work: Promise<unknown>): Promise<unknown> {
  const promise = new WatchedPromise((resolve, reject) => {
    work.then(resolve, reject);
  });
  void promise.catchUnobserved((error) => {
    // The block no longer waits for a step that was cut off, so the error of such a step is a late failure.
    if (stepRun.isCutOff && !promise.isObserved) run.rejectedLate(error);
  });

  const hasCallerEnded = watchCaller(run);
  const pending: PendingHelper = new Promise((resolve) => {
    stepRun.onExit = () => {
      const outlivedCaller = hasCallerEnded();
      const check = (): void => throwIfUnhandled(stepRun, { isObserved: promise.isObserved, outlivedCaller });
      // A helper that nothing awaits may go on to its next step. The block waits one more turn, so that it sees that
      // step too.
      if (run.helpers.isFinishing) setImmediate(resolve, check);
      else resolve(check);
    };
  });
  run.helpers.add(pending);
  return promise;
}

/**
 * Call this when a step starts. It returns a function that tells whether the step or block that started it has ended
 * since.
 */
function watchCaller(run: IterationRun): () => boolean {
  const outerStep = run.steps?.current;
  if (outerStep) return () => outerStep.result !== undefined;

  // A block's body has ended once the block only waits for its helpers. That says nothing about a step that a helper
  // started: one that starts after the body has ended, or one in an attempt of `eventually`, which waits for its steps
  // itself.
  const isStartedByHelper = run.helpers.isFinishing || callingAttempt() !== undefined;
  return () => !isStartedByHelper && run.helpers.isFinishing;
}

function throwIfUnhandled(
  stepRun: StepRun,
  { isObserved, outlivedCaller }: { isObserved: boolean; outlivedCaller: boolean },
): void {
  const { status, error, label } = stepRun.result as StepResult;
  if (status !== 'failed' || stepRun.isCutOff) return;
  if (!isObserved) throw error;
  // Code that awaited the step has got its error, unless that code went on without it, as after `Promise.race`.
  if (!outlivedCaller) return;
  const remark = `This is from the step "${label}", which outlived the code around it. Wait for every step, as with Promise.allSettled.`;
  addRemark(error, remark, false);
  throw error;
}
