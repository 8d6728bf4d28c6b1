import type { InPlaceSpy, LeftoverCalls, Phase } from '../../context/current.js';
import { Helpers } from '../../context/helpers.js';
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
import { type Failure, failureOf, MORE_TIME, timeoutError } from '../failures/failure.js';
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

/** One iteration while it runs. Each part owns its state, and this routes what concerns several of them. */
export class IterationRun implements ObservedIteration, Watched {
  readonly attempt: Attempt;
  readonly outcome = new Outcome();
  readonly trail: Trail;
  readonly releases = new Releases();
  readonly helpers = new Helpers();
  readonly watchdog = new Watchdog(this);
  readonly variables: Variables;
  /** What users see of it. */
  readonly iteration: Iteration;
  readonly startedAt = now();
  endedAt = Infinity;
  /** Made by the first step. */
  steps: StepLog | undefined;
  #postponed: unknown[] | undefined;

  constructor(attempt: Attempt) {
    this.attempt = attempt;
    this.trail = new Trail(attempt.plan.activity);
    this.variables = new Variables(attempt.row.values, this);
    this.iteration = new IterationView(this);
  }

  get ended(): boolean {
    return this.endedAt !== Infinity;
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
    return [...specsAround(feature.outer), feature].find(({ modifiers }) => modifiers.stepwise);
  }

  place(): () => string {
    const { activity } = this.trail;
    return () => activity.describe();
  }

  hasRecorded(error: unknown): boolean {
    return this.outcome.has(error);
  }

  spiedOn(spy: InPlaceSpy): void {
    this.releases.spies.push(spy);
  }

  /** Runs `routine` nested in this iteration's current wait, so that they share its timeout. */
  drive(routine: Routine, finish: Resume): void {
    drive(routine, this.watchdog.nest(), finish);
  }

  /** Whether `error` discards a generated row, as `skip()` does. */
  isDiscard(error: unknown): boolean {
    return this.attempt.row.generated?.isDiscardedBy(error) === true;
  }

  fail(error: unknown): void {
    if (errorKindOf(error) === 'skip') return;
    if (this.isDiscard(error) && !this.ended) return this.outcome.skipped(undefined);
    if (this.outcome.has(error)) return void (this.trail.blockError ??= error);
    const failure = failureOf(error, this.trail.activity);
    this.trail.blockError ??= failure.error;
    if (this.ended) this.#failLate(failure, this.outcome.isRed);
    else this.outcome.failedWith([failure]);
  }

  failAtEnd(error: unknown): void {
    (this.#postponed ??= []).push(error);
  }

  failPostponed(): void {
    for (const error of this.#postponed?.splice(0) ?? []) this.fail(error);
  }

  interrupt(error: unknown): void {
    this.fail(error);
    // Cleanup is left to finish, whatever the code that a block left running does.
    if (!this.ended && this.phase !== 'cleanup') this.#stopWaiting(error);
  }

  #stopWaiting(error: unknown): void {
    this.steps?.cutOff(error);
    this.watchdog.interrupt(error);
  }

  timedOut(ms: number): void {
    const error = timeoutError(ms, this.trail.describe(), paragraphs(MORE_TIME, fakeTimersAdvice()));
    this.fail(error);
    this.#stopWaiting(error);
  }

  rejectedLate(error: unknown): void {
    if (
      errorKindOf(error) === 'timeout' ||
      this.watchdog.isInterruption(error) ||
      safeGet(error, 'name') === 'AbortError'
    )
      return;
    if (!this.ended || this.outcome.has(error)) return this.fail(error);
    // The promise was given up on, and that failure has had its verdict.
    this.#failLate(failureOf(error, this.trail.activity), this.failed || this.outcome.excused !== undefined);
  }

  end(): void {
    this.steps?.cutOff();
    this.watchdog.stop();
    this.endedAt = now();
  }

  #failLate(failure: Failure, isMoot: boolean): void {
    const { titled, plan, row, isProbe } = this.attempt;
    if (isProbe) return;
    const seed = row.generated ? `, with --seed=${row.generated.seed},` : '';
    reportLate(`"${titled.name}" of "${plan.feature.info.name}"${seed}`, plan.feature, failure, isMoot);
  }
}
