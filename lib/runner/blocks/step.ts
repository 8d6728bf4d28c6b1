import { callingCondition } from '../../conditions/condition-call.js';
import { noteFailedStep } from '../../conditions/doubts/step-doubts.js';
import { asConditionStep } from '../../conditions/helpers/step-in-condition.js';
import { awaitedByBlock } from '../../conditions/recording/value-rules.js';
import { callingIteration, recordMisuse } from '../../context/current.js';
import { errorKindOf } from '../../model/errors.js';
import { Site } from '../../support/site.js';
import { type AnyFunction, isFunction, isThenable } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import { IterationRun } from '../iteration/iteration-run.js';
import { callingStep, IN_STEP_LISTENER, StepLog } from '../iteration/step-log.js';
import { makeBlockWaitForStep } from './async-step.js';

/** How many frames of the code that called an async step are kept for the stack of a failure. */
const CALLER_FRAMES = 6;

/**
 * `step` awaits a thenable such as a request or a query, so it returns a plain promise in place of the thenable. The
 * test `0 extends 1 & Value` holds only for `any`, which stays `any`.
 */
type StepValue<Value> = 0 extends 1 & Value ? Value : Value extends PromiseLike<infer Later> ? Promise<Later> : Value;

/**
 * Names a part of a block, a fixture or a helper, for listeners, failures and reports. It returns what `body` returns.
 *
 * @example const token = await step('log in', () => http.logIn('ann'));
 */
export function step<Value extends PromiseLike<unknown>>(label: string, body: () => Value): StepValue<Value>;
/** Names a synchronous part of a block, a fixture or a helper. */
export function step<Value>(label: string, body: () => Value): Value;
export function step(label: unknown, body: unknown): unknown {
  if (typeof label !== 'string' || !isFunction(body) || isGeneratorFunction(body)) {
    throw recordMisuse(
      `step() needs a label and a plain or async function, as in step('log in', () => ...), but got ${show(label)} and ${show(body)}.`,
    );
  }
  const run = iterationToLogIn();
  if (!run) return body();

  run.steps ??= new StepLog(run, run.attempt.plan.listeners);
  const log = run.steps;
  const condition = callingCondition();
  const isInOtherStep = log.current?.condition === condition;
  const conditionStep = condition && asConditionStep(condition, { label, body, isInOtherStep });
  const stepRun = log.enter(label, condition);

  const pass = (value: unknown): unknown => {
    log.exit(stepRun, 'passed');
    return value;
  };
  const fail = (error: unknown): never => {
    const isSkip = errorKindOf(error) === 'skip' || run.isDiscard(error);
    if (condition && !isInOtherStep) noteFailedStep(condition, label, error);
    log.exit(stepRun, isSkip ? 'skipped' : 'failed', error);
    throw error;
  };

  try {
    const returned = callingStep.run(stepRun, startBody, conditionStep?.run ?? body);
    if (!(returned instanceof Promise)) return pass(returned);
    // The stack of an error that is thrown after an `await` ends at the step's body, so the callers are recorded here.
    const callers = new Site(step, CALLER_FRAMES);
    const failLater = (error: unknown): never => {
      log.noteCallers(stepRun, error, callers);
      return fail(error);
    };
    const promise = makeBlockWaitForStep(run, stepRun, returned.then(pass, failLater));
    awaitedByBlock.set(promise, conditionStep?.isJudged === true);
    return promise;
  } catch (error) {
    return fail(error);
  }
}

/** True for an async generator function too. */
function isGeneratorFunction(fn: AnyFunction): boolean {
  return Object.prototype.toString.call(fn).includes('Generator');
}

/** The iteration whose log gets the step. If there is none, the step only runs its body. */
function iterationToLogIn(): IterationRun | undefined {
  const run = callingIteration();
  if (!(run instanceof IterationRun) || run.ended) return undefined;

  const outer = callingStep.getStore();
  // A listener of `stepEntered` or `stepExited` may call `step()` itself. Logging that step would call the listener
  // again, without end.
  if (outer === IN_STEP_LISTENER) return undefined;
  // The outer step has been reported as over, as after a timeout, though its code is still running.
  const isInCutOffStep =
    outer?.isCutOff && outer.step.iteration === run.iteration && outer.step.block === run.iteration.block;
  return isInCutOffStep ? undefined : run;
}

function startBody(body: () => unknown): unknown {
  const value = body();
  // A query or a request starts only when it is awaited. Awaiting it here makes that work a part of the step.
  return isThenable(value) ? Promise.resolve(value) : value;
}
