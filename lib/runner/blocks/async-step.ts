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
      // The caller may be an async function that nothing awaits, and may start another step right after this one. If
      // the block is only waiting for its helpers, it waits one more turn, so that it sees the next step too.
      if (run.helpers.isFinishing) setImmediate(resolve, check);
      else resolve(check);
    };
  });
  run.helpers.add(pending);
  return promise;
}

/**
 * Call this when a step starts. The step's caller is the step around it, or else the block. The function that is
 * returned tells whether the caller has ended in the meantime.
 */
function watchCaller(run: IterationRun): () => boolean {
  const outerStep = run.steps?.current;
  if (outerStep) return () => outerStep.result !== undefined;

  // A block waits for its helpers only after its body has ended.
  const hasBodyEnded = (): boolean => run.helpers.isFinishing;
  // In two cases the caller is a helper, and not the body: the body has ended already, or the step is in an attempt of
  // `eventually`, which waits for its steps itself.
  const isStartedByHelper = hasBodyEnded() || callingAttempt() !== undefined;
  return () => !isStartedByHelper && hasBodyEnded();
}

function throwIfUnhandled(
  stepRun: StepRun,
  { isObserved, outlivedCaller }: { isObserved: boolean; outlivedCaller: boolean },
): void {
  const { status, error, label } = stepRun.result as StepResult;
  if (status !== 'failed' || stepRun.isCutOff) return;
  if (!isObserved) throw error;
  // The caller has awaited the step, and so has got the error. But a caller that ended first, as after `Promise.race`,
  // has not.
  if (!outlivedCaller) return;
  const remark = `This is from the step "${label}", which outlived the code around it. Await every step. Promise.race and Promise.all can end before their steps do, so await such steps one by one.`;
  const replacesMessage = false;
  addRemark(error, remark, replacesMessage);
  throw error;
}
