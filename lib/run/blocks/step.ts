import { callingCondition } from '../../conditions/condition-call.js';
import { Observable } from '../../conditions/pending.js';
import { awaitedByBlock } from '../../conditions/recording/value-rules.js';
import { partOfCondition } from '../../conditions/step-in-condition.js';
import { callingIteration, refuse } from '../../context/current.js';
import { kindOf } from '../../model/errors.js';
import type { StepResult } from '../../model/events.js';
import { isFunction, isThenable } from '../../support/kinds.js';
import { show } from '../../text/print.js';
import { IterationRun } from '../iteration/iteration-run.js';
import { callingStep, StepLog, type StepRun } from '../iteration/step-log.js';

/**
 * Names a part of a block, a fixture or a helper, for listeners, failures and reports. It gives what `body` gives.
 *
 * @example const token = await step('log in', () => http.logIn('ann'));
 */
export function step<Value>(label: string, body: () => Value): StepValue<Value>;
export function step(label: unknown, body: unknown): unknown {
  if (typeof label !== 'string' || !isFunction(body) || Object.prototype.toString.call(body).includes('Generator'))
    throw refuse(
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
    log.exit(entered, kindOf(error) === 'skip' || run.isDiscard(error) ? 'skipped' : 'failed', error);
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
  run.helpers.started(
    new Promise((resolve) => {
      entered.onExit = () => {
        // The body has ended, so it has not waited, even if it seemed to, as in a race.
        const isAbandoned = run.helpers.isFinishing;
        resolve(() => {
          const { status, error } = entered.result as StepResult;
          if (
            status === 'failed' &&
            !entered.isCutOff &&
            (!promise.isObserved || (isAbandoned && !entered.step.parent))
          )
            throw error;
        });
      };
    }),
  );
  return promise;
}
