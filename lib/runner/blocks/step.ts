import { callingCondition } from '../../conditions/condition-call.js';
import { Observable } from '../../conditions/pending.js';
import { awaitedByBlock } from '../../conditions/recording/value-rules.js';
import { partOfCondition } from '../../conditions/step-in-condition.js';
import { callingIteration, recordMisuse } from '../../context/current.js';
import { callingAttempt } from '../../context/polling.js';
import { errorKindOf } from '../../model/errors.js';
import type { StepResult } from '../../model/events.js';
import { isFunction, isThenable } from '../../support/type-guards.js';
import { addRemark } from '../../values/printing/error-text.js';
import { show } from '../../values/printing/print.js';
import { IterationRun } from '../iteration/iteration-run.js';
import { callingStep, StepLog, type StepRun } from '../iteration/step-log.js';

/**
 * Names a part of a block, a fixture or a helper, for listeners, failures and reports. It gives what `body` gives.
 *
 * @example const token = await step('log in', () => http.logIn('ann'));
 */
export function step<Value extends PromiseLike<unknown>>(label: string, body: () => Value): StepValue<Value>;
/** Names a synchronous part of a block, a fixture or a helper. */
export function step<Value>(label: string, body: () => Value): Value;
export function step(label: unknown, body: unknown): unknown {
  if (typeof label !== 'string' || !isFunction(body) || Object.prototype.toString.call(body).includes('Generator'))
    throw recordMisuse(
      `step() needs a label and a plain or async function, as in step('log in', () => ...), but got ${show(label)} and ${show(body)}.`,
    );
  const run = callingIteration();
  const outer = callingStep.getStore();
  const isLeftOver =
    outer === null ||
    (outer?.isCutOff && outer.step.iteration === run?.iteration && outer.step.block === run.iteration.block);
  if (!(run instanceof IterationRun) || run.ended || isLeftOver) return body();

  const log = (run.steps ??= new StepLog(run, run.attempt.plan.listeners));
  const condition = callingCondition();
  const part = condition && partOfCondition(condition, label, body, log.current?.condition !== condition);
  const entered = log.enter(label, condition);
  const fail = (error: unknown): never => {
    log.exit(entered, errorKindOf(error) === 'skip' || run.isDiscard(error) ? 'skipped' : 'failed', error);
    throw error;
  };
  const pass = (value: unknown): unknown => (log.exit(entered, 'passed'), value);
  try {
    const given = callingStep.run(entered, () => {
      const value = (part?.run ?? body)();
      // A query or a request starts only when it is awaited, and that is the step's work too.
      return isThenable(value) ? Promise.resolve(value) : value;
    });
    if (!(given instanceof Promise)) return pass(given);
    const promise = waitedFor(run, entered, given.then(pass, fail));
    awaitedByBlock.set(promise, part?.isJudged === true);
    return promise;
  } catch (error) {
    return fail(error);
  }
}

/** A request or a query has been awaited by the time the step has ended. */
type StepValue<Value> = 0 extends 1 & Value ? Value : Value extends PromiseLike<infer Later> ? Promise<Later> : Value;

/** The block waits for `work`, and takes its failure unless other code has had the chance to. */
function waitedFor(run: IterationRun, entered: StepRun, work: Promise<unknown>): Promise<unknown> {
  const promise = new Observable((resolve, reject) => void work.then(resolve, reject));
  void Promise.prototype.then.call(promise, undefined, (error: unknown) => {
    if (entered.isCutOff && !promise.isObserved) run.rejectedLate(error);
  });
  // The block waits for a poll too, and that for its steps.
  const [parent, wasFinishing] = [run.steps?.current, run.helpers.isFinishing || callingAttempt() !== undefined];
  run.helpers.started(
    new Promise((resolve) => {
      entered.onExit = () => {
        // The code around it has ended, so that has not waited, even if it seemed to, as in a race.
        const isAbandoned = parent ? parent.result !== undefined : run.helpers.isFinishing && !wasFinishing;
        const conclude = (): void => {
          const { status, error, label } = entered.result as StepResult;
          if (status !== 'failed' || entered.isCutOff || (promise.isObserved && !isAbandoned)) return;
          if (promise.isObserved)
            addRemark(
              error,
              `This is from the step "${label}", which outlived the code around it. Wait for every step, as with Promise.allSettled.`,
              false,
            );
          throw error;
        };
        // A helper that nothing awaits may go on to its next step.
        if (run.helpers.isFinishing) setImmediate(resolve, conclude);
        else resolve(conclude);
      };
    }),
  );
  return promise;
}
