import { AsyncLocalStorage } from 'node:async_hooks';
import { onBehalfOf, type RunningIteration } from '../../context/current.js';
import { errorKindOf } from '../../model/errors.js';
import type { Step, StepResult } from '../../model/events.js';
import type { Status } from '../../model/status.js';
import { testTime } from '../../support/clock.js';
import { isThenable } from '../../support/type-guards.js';
import { listenerError, tell } from '../listeners/emit.js';
import type { Listeners } from '../listeners/subscriptions.js';
import type { Trail } from './trail.js';

/** A step, with what the runner keeps about it. */
export interface StepRun {
  readonly step: Step;
  readonly start: number;
  /** The condition that started it, if one did. */
  readonly condition: object | undefined;
  /** Set once it has been left. */
  result?: StepResult;
  /** True if it was left before its body had ended. */
  isCutOff?: boolean;
  onExit?: () => void;
}

/** Traces code to its step, so that steps side by side each keep their own. `null` is for a listener of steps. */
export const callingStep = new AsyncLocalStorage<StepRun | null>();

interface Owner extends RunningIteration {
  readonly trail: Trail;
}

/** The steps of one iteration. */
export class StepLog {
  readonly #run: Owner;
  readonly #listeners: () => Listeners;
  readonly #all: StepRun[] = [];

  constructor(run: Owner, listeners: () => Listeners) {
    this.#run = run;
    this.#listeners = listeners;
  }

  get results(): StepResult[] {
    return this.#all.flatMap(({ result }) => result ?? []);
  }

  /** The step that started the code that is running, if that is one of the running block's. */
  get current(): StepRun | undefined {
    const found = callingStep.getStore();
    return found?.step.iteration === this.#run.iteration && found.step.block === this.#run.trail.block
      ? found
      : undefined;
  }

  enter(label: string, condition: object | undefined): StepRun {
    const step = { label, parent: this.current?.step, block: this.#run.trail.block, iteration: this.#run.iteration };
    this.#tell('stepEntered', step);
    const entered = { step, start: testTime(), condition };
    this.#all.push(entered);
    return entered;
  }

  exit(one: StepRun, status: Status, error?: unknown): void {
    if (one.result) return;
    one.result = Object.assign(one.step, { status, duration: testTime() - one.start, error });
    this.#tell('stepExited', one.result);
    one.onExit?.();
  }

  /** Leaves each step that is still open, innermost first, as nothing waits for it any longer. */
  cutOff(error?: unknown): void {
    for (const one of this.#all.filter(({ result }) => !result).toReversed()) {
      one.isCutOff = true;
      this.exit(one, error ? 'failed' : 'skipped', error);
    }
  }

  /** A step may be synchronous, so it is the block that waits for an async listener. */
  #tell(event: 'stepEntered' | 'stepExited', step: Step): void {
    const run = this.#run;
    for (const listener of this.#listeners()[event]) {
      const fail = (error: unknown): undefined => {
        if (errorKindOf(error) !== 'skip') run.fail(listenerError(listener, event, error));
      };
      try {
        const reply = onBehalfOf(run, () => callingStep.run(null, () => tell(listener, event, step)));
        if (isThenable(reply)) run.helpers.started(Promise.resolve(reply).then(() => undefined, fail));
      } catch (error) {
        fail(error);
      }
    }
  }
}
