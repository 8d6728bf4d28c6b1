// A sinon spy never forgets its calls. So if tests share a double, a check can pass because of the calls of an earlier test.
// With the setting `forgetCalls`, this file clears the earlier calls. Without it, a condition that reads them gets a doubt.

import { callingCondition } from '../../conditions/condition-call.js';
import { activeIteration, areCallsUncounted, type RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { settings } from '../../context/settings.js';
import { tryOr } from '../../support/functions.js';
import { userSite } from '../../support/site.js';
import type { DoubleState } from '../declaring/double-state.js';

/** Matches the members of a sinon spy that read its calls, such as `calledOnce`, `neverCalledWith`, `lastCall` and `args`. */
const READS_CALLS =
  /^(?:(?:not|never|always)?[cC]alled\w*|always(?:Threw|Returned)|callCount|getCalls?|(?:first|second|third|last)Call|(?:first|last)Arg|args|thisValues|returnValues|exceptions|threw|returned)$/;

/** What this file needs of a sinon spy. A `LazySpy` has it too. */
interface RecordedCalls {
  readonly called: boolean;
  readonly displayName: string;
  resetHistory(): void;
}

/** A request that doubles forget their calls. Both members are times from `now()`. */
interface Reset {
  /** The start of the iteration that made the request. */
  readonly requestedAt: number;
  /** The end of the previous iteration. A double that was made later, as in a `beforeEach`, keeps its calls. */
  readonly forDoublesMadeBefore: number;
}

/** A time that is earlier than any result of `now()`. */
const BEFORE_FIRST_ITERATION = -1;

let latestReset: Reset = { requestedAt: BEFORE_FIRST_ITERATION, forDoublesMadeBefore: BEFORE_FIRST_ITERATION };
let previousEndedAt = BEFORE_FIRST_ITERATION;
/** The `.stepwise()` feature or spec that the previous iteration belonged to, if any. */
let previousStepwise: object | undefined;

export function noteIterationStart(run: RunningIteration): void {
  if (!settings.forgetCalls) return;
  // The steps of one `.stepwise()` build on each other, so the calls are kept from one step to the next.
  const continuesStepwise = run.stepwise !== undefined && run.stepwise === previousStepwise;
  if (!continuesStepwise) latestReset = { requestedAt: run.startedAt, forDoublesMadeBefore: previousEndedAt };
  previousStepwise = run.stepwise;
}

export function noteIterationEnd(run: RunningIteration): void {
  previousEndedAt = run.endedAt;
}

/**
 * Manages the recorded calls of one method. A reset is applied only when the method is next used, so no list of doubles
 * is needed.
 */
export class History {
  readonly #spy: RecordedCalls;
  readonly #double: DoubleState;
  #appliedResetAt = latestReset.requestedAt;
  #hasForgottenCalls = false;
  /** The `startedAt` of the first and of the last iteration that called the method. */
  #firstCallerStartedAt: number | undefined;
  #lastCallerStartedAt: number | undefined;

  constructor(spy: RecordedCalls, double: DoubleState) {
    this.#spy = spy;
    this.#double = double;
  }

  beforeCall(): void {
    this.#applyLatestReset();
    this.#lastCallerStartedAt = activeIteration()?.startedAt;
    this.#firstCallerStartedAt ??= this.#lastCallerStartedAt;
  }

  /** Called before any member of the spy is read. */
  beforeRead(key: PropertyKey): void {
    if (typeof key !== 'string' || !READS_CALLS.test(key)) return;
    this.#applyLatestReset();
    if (areCallsUncounted()) return;

    const run = activeIteration();
    if (run) this.#doubtCallsOfEarlierIteration(key, run);
    else if (this.#hasForgottenCalls) this.#doubtForgottenCalls();
  }

  #applyLatestReset(): void {
    const spy = this.#spy;
    const isNewReset = this.#appliedResetAt !== latestReset.requestedAt;
    const isOldDouble = this.#double.madeAt < latestReset.forDoublesMadeBefore;
    if (isNewReset && isOldDouble && spy.called) {
      // sinon refuses to reset a spy while one of its calls is under way.
      tryOr(() => spy.resetHistory(), undefined);
      this.#hasForgottenCalls = true;
    }
    this.#appliedResetAt = latestReset.requestedAt;

    // The spy may have been reset above, or by the user.
    if (!spy.called) {
      this.#firstCallerStartedAt = undefined;
      this.#lastCallerStartedAt = undefined;
    }
  }

  #doubtCallsOfEarlierIteration(key: string, run: RunningIteration): void {
    const condition = callingCondition();
    // The steps of a `.stepwise()` are meant to build on each other.
    if (!condition || run.stepwise) return;

    // `lastCall` and `lastArg` depend only on the last call.
    const callerStartedAt = key.startsWith('last') ? this.#lastCallerStartedAt : this.#firstCallerStartedAt;
    const readsEarlierIteration = callerStartedAt !== undefined && callerStartedAt !== run.startedAt;
    if (!readsEarlierIteration) return;

    const { displayName } = this.#spy;
    const message = (): string =>
      `The condition passed after reading the calls of ${displayName}, which include those of an earlier iteration. ` +
      'Make the double in setup, check it with interactions(...), or set configure({ forgetCalls: true }).';
    // The condition's doubts are raised only if it passes.
    condition.doubts ??= [{ name: 'shared-history', message }];
  }

  #doubtForgottenCalls(): void {
    const message = (): string =>
      `The calls of ${this.#spy.displayName} were read outside an iteration, but with forgetCalls it has only the latest ` +
      "iteration's. Check them in a feature, or keep a list of your own.";
    raiseDoubt({ name: 'forgotten-calls', site: userSite(), message });
  }
}
