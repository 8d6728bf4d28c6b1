import { AsyncLocalStorage } from 'node:async_hooks';
import { onBehalfOf, recordMisuse, type RunningIteration } from '../../context/current.js';
import { errorKindOf } from '../../model/errors.js';
import type { Step, StepResult } from '../../model/events.js';
import type { Status } from '../../model/status.js';
import { testTime } from '../../support/clock.js';
import { safeGet } from '../../support/objects.js';
import type { Site } from '../../support/site.js';
import { isThenable } from '../../support/type-guards.js';
import { formatNumber } from '../../support/words.js';
import { callListener, listenerError } from '../listeners/emit.js';
import type { Listeners } from '../listeners/subscriptions.js';
import type { Trail } from './trail.js';

/** Reports are written by recursion, and would overflow the stack on steps that are nested much deeper. */
const MAX_STEP_DEPTH = 1000;

/** A step, with what the runner keeps about it. */
export interface StepRun {
  readonly step: Step;
  readonly start: number;
  /** It is 1 for a step that is in no other step. */
  readonly depth: number;
  /** The condition that started the step, if a condition did. */
  readonly condition: object | undefined;
  /** It is set once the step has been left. */
  result?: StepResult;
  /** True if the step was reported as over while its body was still running, as after a timeout. */
  isCutOff?: boolean;
  onExit?: () => void;
}

/** What `callingStep` holds in a listener of `stepEntered` or `stepExited`, where no further step is logged. */
export const IN_STEP_LISTENER = null;

/** Traces code to the step that started it, so that steps which run side by side are not mixed up. */
export const callingStep = new AsyncLocalStorage<StepRun | typeof IN_STEP_LISTENER>();

/** What the log needs of an `IterationRun`. */
interface Owner extends RunningIteration {
  readonly trail: Trail;
}

/** The steps of one iteration. */
export class StepLog {
  readonly #run: Owner;
  readonly #listeners: () => Listeners;
  readonly #all: StepRun[] = [];
  /** For each error of an async step: where the steps that it has passed through were called, and the last one's depth. */
  readonly #callersByError = new Map<unknown, { readonly sites: Site[]; readonly depth: number }>();

  constructor(run: Owner, listeners: () => Listeners) {
    this.#run = run;
    this.#listeners = listeners;
  }

  get results(): StepResult[] {
    return this.#all.map(({ result }) => result).filter((result) => result !== undefined);
  }

  /** The step that started the running code, if that step belongs to the running block. */
  get current(): StepRun | undefined {
    const stepRun = callingStep.getStore();
    if (!stepRun) return undefined;
    const { iteration, block } = stepRun.step;
    const isInRunningBlock = iteration === this.#run.iteration && block === this.#run.trail.block;
    return isInRunningBlock ? stepRun : undefined;
  }

  enter(label: string, condition: object | undefined): StepRun {
    const outer = this.current;
    const depth = (outer?.depth ?? 0) + 1;
    if (depth > MAX_STEP_DEPTH) {
      throw recordMisuse(
        `Steps are nested more than ${formatNumber(MAX_STEP_DEPTH)} deep at the step "${label}", which is the limit. ` +
          'If a step calls itself, end the recursion, or run the steps one after another in a loop.',
      );
    }
    const step = { label, parent: outer?.step, block: this.#run.trail.block, iteration: this.#run.iteration };
    this.#emit('stepEntered', step);
    const entered = { step, start: testTime(), depth, condition };
    this.#all.push(entered);
    return entered;
  }

  exit(stepRun: StepRun, status: Status, error?: unknown): void {
    if (stepRun.result) return;
    const duration = testTime() - stepRun.start;
    // Listeners get the same object as they got with `stepEntered`.
    stepRun.result = Object.assign(stepRun.step, { status, duration, error });
    this.#emit('stepExited', stepRun.result);
    stepRun.onExit?.();
  }

  /** Notes where an async step was called, once that step has failed with `error`. */
  noteCallers({ depth }: StepRun, error: unknown, site: Site): void {
    const earlier = this.#callersByError.get(error);
    // An error travels outwards. If it does not come from a deeper step, the same object has been thrown anew.
    const sites = earlier && earlier.depth > depth ? earlier.sites : [];
    sites.push(site);
    this.#callersByError.set(error, { sites, depth });
  }

  /** Where the async steps that failed with `error`, or with its cause, were called. The innermost comes first. */
  callersOf(error: unknown): readonly Site[] | undefined {
    const callers = this.#callersByError.get(error) ?? this.#callersByError.get(safeGet(error, 'cause'));
    return callers?.sites;
  }

  /** Leaves each step that is still open, innermost first, as nothing waits for it any longer. */
  cutOff(error?: unknown): void {
    const openSteps = this.#all.filter(({ result }) => !result);
    for (const stepRun of openSteps.toReversed()) {
      stepRun.isCutOff = true;
      this.exit(stepRun, error ? 'failed' : 'skipped', error);
    }
  }

  /**
   * A step may be synchronous, and so cannot wait for an async listener. The step's block waits for the listener
   * instead, as it waits for a helper.
   */
  #emit(event: 'stepEntered' | 'stepExited', step: Step): void {
    const run = this.#run;
    for (const listener of this.#listeners()[event]) {
      const fail = (error: unknown): undefined => {
        if (errorKindOf(error) !== 'skip') run.fail(listenerError(listener, event, error));
      };
      const notify = (): unknown => callListener(listener, event, step);
      try {
        const reply = onBehalfOf(run, () => callingStep.run(IN_STEP_LISTENER, notify));
        if (!isThenable(reply)) continue;
        const settled = Promise.resolve(reply).then(() => undefined, fail);
        run.helpers.add(settled);
      } catch (error) {
        fail(error);
      }
    }
  }
}
