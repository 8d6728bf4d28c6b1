import type { SinonSandbox } from 'sinon';
import type { LeftoverCalls, PendingHelper, RunningIteration } from '../../context/current.js';
import { iterationSandbox } from '../../interactions/doubles/iteration-sandbox.js';
import { kindOf } from '../../model/errors.js';
import type { Attachment, Block, BlockResult, Iteration } from '../../model/events.js';
import type { RowModel } from '../../model/feature-model.js';
import { now } from '../../support/clock.js';
import type { Site } from '../../support/site.js';
import type { Steps } from '../../support/steps.js';
import { peek } from '../../text/error-text.js';
import { type Activity, type Failure, failureOf, MORE_TIME, timeoutError } from '../failures/failure.js';
import { reportLate } from '../failures/late-failures.js';
import type { SharedVariables } from '../lifetimes/lifetime.js';
import type { Acquire, ResourcePool } from '../lifetimes/resources.js';
import { IterationView } from './iteration-view.js';
import type { Plan } from './plan.js';
import { Variables } from './variables.js';
import { Watchdog, type Watched } from './watchdog.js';

/** How long code that was given the signal has to wind itself up before cleanup starts. */
const GRACE = 100;

/** Which run of a feature to make. */
export interface Attempt {
  readonly plan: Plan;
  readonly row: RowModel;
  readonly name: string;
  readonly attempt: number;
  readonly timeout: number;
  readonly shared: SharedVariables;
  /** Gets a resource that outlasts the iteration. */
  readonly acquire: Acquire;
  /** Whether a hook or fixture that may tidy up runs after the iteration. */
  readonly isMoreToCome: () => boolean;
}

/** The state of one iteration while it runs. */
export class IterationRun implements RunningIteration, Watched {
  readonly attempt: Attempt;
  readonly iteration: Iteration;
  readonly variables: Variables;
  readonly watchdog = new Watchdog(this);
  readonly failures: Failure[] = [];
  /** By block index, with holes for the blocks that were not reached. */
  readonly results: BlockResult[] = [];
  readonly attachments: Attachment[] = [];
  readonly deferred: (() => unknown)[] = [];
  readonly pending: PendingHelper[] = [];
  phase: RunningIteration['phase'] = 'setup';
  activity: Activity;
  block: Block | undefined;
  /** The first error since the running block began. */
  blockError: unknown;
  failedBlock: BlockResult | undefined;
  skipped: { readonly reason: string | undefined } | undefined;
  /** What is awaited, if that is not the activity itself. */
  waitingFor: string | undefined;
  /** The error that was last thrown into a wait. It is on record already. */
  interruption: unknown;
  sandbox: SinonSandbox | undefined;
  pool: ResourcePool | undefined;
  /** The failure that `.failing()` expected. */
  excused: Failure | undefined;
  /** Set once its failure is the test's, with no further attempt to come. */
  isRed = false;
  readonly spies: RunningIteration['spies'] = [];
  readonly startedAt = now();
  endedAt = Infinity;
  #controller: AbortController | undefined;

  constructor(attempt: Attempt) {
    this.attempt = attempt;
    this.activity = attempt.plan.activity;
    this.variables = new Variables(attempt.row.values, this);
    this.iteration = new IterationView(this);
  }

  get ended(): boolean {
    return this.endedAt !== Infinity;
  }

  get failed(): boolean {
    return this.failures.length > 0;
  }

  /** True once no further block but cleanup may start. */
  get stopped(): boolean {
    return this.failures.length > 0 || this.skipped !== undefined;
  }

  get leftoverCalls(): LeftoverCalls | undefined {
    return this.attempt.plan.leftoverCalls;
  }

  get site(): Site | undefined {
    return this.activity.site;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.interruption) this.#controller.abort(this.interruption);
    return this.#controller.signal;
  }

  openSandbox(): SinonSandbox {
    return (this.sandbox ??= iterationSandbox(this));
  }

  /** Waits for `verifyAll`, `verifyEach` and `eventually`, whether or not the user did. */
  *awaitHelpers(): Steps {
    for (let helper; (helper = this.pending.shift());) {
      try {
        ((yield helper) as Awaited<PendingHelper>)?.();
      } catch (error) {
        this.fail(error);
      }
    }
  }

  place(): () => string {
    const { activity } = this;
    return () => activity.describe();
  }

  fail(error: unknown): void {
    if (kindOf(error) === 'skip') return;
    const known = this.failures.find((failure) => failure.error === error);
    const failure = known ?? failureOf(error, this.activity);
    this.blockError ??= failure.error;
    if (known) return;
    if (this.ended) reportLate(this, failure, this.isRed);
    else this.failures.push(failure);
  }

  hasRecorded(error: unknown): boolean {
    return this.failures.some((failure) => failure.error === error);
  }

  /** Whether no interceptor may put another error in this one's place. */
  isFinal(error: unknown): boolean {
    return kindOf(error) !== undefined || this.hasRecorded(error);
  }

  /** Makes a failed iteration a skipped one. */
  excuse(reason: string): void {
    [this.excused] = this.failures.splice(0);
    this.skipped = { reason };
  }

  interrupt(error: unknown): void {
    this.fail(error);
    // Cleanup is left to finish, whatever the code that a block left running does.
    if (!this.ended && this.phase !== 'cleanup') this.#abort(error);
  }

  onTimeout(ms: number): void {
    const place = this.waitingFor ? `${this.waitingFor}, at ${this.activity.describe()}` : this.activity.describe();
    const error = timeoutError(ms, place, MORE_TIME);
    this.fail(error);
    this.#abort(error);
  }

  onLateRejection(error: unknown): void {
    const isAbort = kindOf(error) === 'timeout' || error === this.interruption || peek(error, 'name') === 'AbortError';
    if (isAbort) return;
    // The promise was given up on, and that failure has had its verdict.
    if (this.ended && !this.hasRecorded(error))
      reportLate(this, failureOf(error, this.activity), this.failed || this.excused !== undefined);
    else this.fail(error);
  }

  #abort(error: unknown): void {
    this.interruption = error;
    this.watchdog.interrupt(error, this.#controller ? GRACE : 0);
    this.#controller?.abort(error);
  }
}
