import type { InPlaceSpy, LeftoverCalls, Phase } from '../../context/current.js';
import { Helpers } from '../../context/helpers.js';
import { isInterrupted, LIMIT_AFTER_INTERRUPTION } from '../../context/interruption.js';
import type { IterationClock } from '../../context/wait-clock.js';
import { noteTimeout } from '../../mocks/iteration/timeout-hints.js';
import type { DoubtName } from '../../model/doubt-names.js';
import { errorKindOf } from '../../model/errors.js';
import type { Iteration } from '../../model/events.js';
import { inherited } from '../../model/modifiers.js';
import { specsAround } from '../../model/spec-model.js';
import { now } from '../../support/clock.js';
import { safeGet } from '../../support/objects.js';
import { drive, type Resume, type Routine } from '../../support/routine.js';
import type { Site } from '../../support/site.js';
import { paragraphs } from '../../support/words.js';
import { type Failure, failureOf, MORE_TIME_ADVICE, timeoutError } from '../failures/failure.js';
import { reportLate } from '../failures/late-failures.js';
import type { ObservedIteration } from '../listeners/emit.js';
import { fakeTimersAdvice } from './fake-timers.js';
import { IterationView } from './iteration-view.js';
import { Outcome } from './outcome.js';
import type { Attempt } from './plan.js';
import { Releases } from './releases.js';
import type { StepLog } from './step-log.js';
import { Trail } from './trail.js';
import { Variables } from './variables.js';
import { Watchdog, type Watched } from './watchdog.js';

/** The `endedAt` of an iteration that is still running. It is later than any time. */
const NOT_ENDED = Infinity;

/**
 * One iteration while it runs. Its state is in parts, such as `outcome` and `trail`. This class has the operations that
 * concern several parts, such as failing. `RunningIteration` describes most of its members.
 */
export class IterationRun implements ObservedIteration, Watched {
  readonly attempt: Attempt;
  readonly outcome = new Outcome();
  readonly trail: Trail;
  readonly releases = new Releases();
  readonly helpers = new Helpers();
  readonly watchdog = new Watchdog(this);
  readonly variables: Variables;
  /** What users see of this iteration. */
  readonly iteration: Iteration;
  readonly startedAt = now();
  endedAt = NOT_ENDED;
  /** The first `step()` creates this. */
  steps: StepLog | undefined;
  clock: IterationClock | undefined;
  /** How that clock stood at the first failure. */
  clockAtFailure: string | undefined;
  /** The errors of `failAtEnd`. */
  #postponed: unknown[] | undefined;

  constructor(attempt: Attempt) {
    this.attempt = attempt;
    this.trail = new Trail(attempt.plan.activity);
    this.variables = new Variables(attempt.row.values, this);
    this.iteration = new IterationView(this);
  }

  get ended(): boolean {
    return this.endedAt !== NOT_ENDED;
  }

  get failed(): boolean {
    return this.outcome.failed;
  }

  get isSkipped(): boolean {
    return this.outcome.skip !== undefined;
  }

  get hasGeneratedRow(): boolean {
    return this.attempt.row.generated !== undefined;
  }

  get isKnownToFail(): boolean {
    return Boolean(this.attempt.plan.failing ?? this.attempt.row.marks?.failing);
  }

  get phase(): Phase {
    return this.trail.phase;
  }

  get site(): Site | undefined {
    return this.trail.activity.site;
  }

  get leftoverCalls(): LeftoverCalls | undefined {
    return this.attempt.plan.leftoverCalls;
  }

  get allowed(): readonly DoubtName[] {
    return inherited(this.attempt.plan.feature, 'allowed');
  }

  get stepwise(): object | undefined {
    const { feature } = this.attempt.plan;
    const outermostFirst = [...specsAround(feature.outer), feature];
    return outermostFirst.find(({ modifiers }) => modifiers.stepwise);
  }

  place(): () => string {
    const { activity } = this.trail;
    return () => activity.describe();
  }

  hasRecorded(error: unknown): boolean {
    return this.outcome.has(error);
  }

  variableHolding(value: object): string | undefined {
    const { values } = this.variables;
    // Reading the descriptors runs no getter.
    return Object.keys(values).find((name) => Object.getOwnPropertyDescriptor(values, name)?.value === value);
  }

  restoreAtEnd(spy: InPlaceSpy): void {
    this.releases.spies.push(spy);
  }

  /**
   * Runs `routine` under this iteration's timeout. It may be called while an outer routine waits, as by an extension's
   * `proceed()`.
   */
  drive(routine: Routine, finish: Resume): void {
    drive(routine, this.watchdog.createWait(), finish);
  }

  /** Whether a block throws `error` to ask for another generated row. Like `skip()`, that is no failure. */
  isDiscard(error: unknown): boolean {
    return this.attempt.row.generated?.isDiscardedBy(error) === true;
  }

  fail(error: unknown): void {
    if (errorKindOf(error) === 'skip') return;
    if (this.isDiscard(error) && !this.ended) {
      this.outcome.markSkipped(undefined);
      return;
    }
    if (this.hasRecorded(error)) {
      this.trail.blockError ??= error;
      return;
    }
    const failure = { ...failureOf(error, this.trail.activity), stepCallers: this.steps?.callersOf(error) };
    this.trail.blockError ??= failure.error;
    if (!this.failed) this.clockAtFailure = this.clock?.describe();
    if (this.ended) this.#failLate(failure, { onlyWarns: this.outcome.isFinalFailure });
    else this.outcome.addFailures([failure]);
  }

  failAtEnd(error: unknown): void {
    this.#postponed ??= [];
    this.#postponed.push(error);
  }

  /** Records the errors of `failAtEnd`. */
  failPostponed(): void {
    if (!this.#postponed) return;
    for (const error of this.#postponed.splice(0)) this.fail(error);
  }

  interrupt(error: unknown): void {
    this.fail(error);
    if (isInterrupted()) this.watchdog.ensureTimeout(LIMIT_AFTER_INTERRUPTION);
    // Cleanup is never cut short by an error from code that a block left running.
    if (!this.ended && this.phase !== 'cleanup') this.#stopWaiting(error);
  }

  #stopWaiting(error: unknown): void {
    this.steps?.cutOff(error);
    this.watchdog.interrupt(error);
  }

  timedOut(ms: number): void {
    noteTimeout(this);
    const advice = paragraphs(MORE_TIME_ADVICE, !this.clock?.startWait && fakeTimersAdvice());
    const error = timeoutError(ms, this.trail.describe(), advice);
    this.fail(error);
    this.#stopWaiting(error);
  }

  rejectedLate(error: unknown): void {
    if (this.#isEchoOfInterruption(error)) return;
    if (!this.ended || this.hasRecorded(error)) {
      this.fail(error);
      return;
    }
    // The iteration stopped waiting for the promise because of a failure, which has been reported or excused already.
    const hadFailure = this.failed || this.outcome.excused !== undefined;
    this.#failLate(failureOf(error, this.trail.activity), { onlyWarns: hadFailure });
  }

  /**
   * Whether the error says nothing new, because it only shows that the code was aborted through the iteration's signal.
   */
  #isEchoOfInterruption(error: unknown): boolean {
    if (errorKindOf(error) === 'timeout' || this.watchdog.isInterruption(error)) return true;
    return safeGet(error, 'name') === 'AbortError';
  }

  end(): void {
    this.steps?.cutOff();
    this.watchdog.stop();
    this.endedAt = now();
  }

  /**
   * For a failure after the iteration's end. Such a failure fails the run. With `onlyWarns`, which is for an iteration
   * that had failed anyway, it is only printed.
   */
  #failLate(failure: Failure, { onlyWarns }: { onlyWarns: boolean }): void {
    const { titled, plan, row, isProbe } = this.attempt;
    if (isProbe) return;
    const seed = row.generated ? `, with --seed=${row.generated.seed},` : '';
    const featureName = plan.feature.info.name;
    // The only iteration of a feature with no rows has the feature's own name.
    const ofFeature = titled.name === featureName ? '' : ` of "${featureName}"`;
    const iterationName = `"${titled.name}"${ofFeature}${seed}`;
    reportLate(iterationName, plan.feature, failure, onlyWarns);
  }
}
