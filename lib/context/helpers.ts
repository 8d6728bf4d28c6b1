import type { Routine } from '../support/routine.js';
import { perRun } from './run.js';

/** A helper that is still at work. It resolves to a function that throws its failure, unless that was awaited. */
export type PendingHelper = Promise<(() => void) | undefined>;

/** The calls of `verifyAll`, `verifyEach`, `eventually` and `step` that some code started, whether or not it awaits them. */
export class Helpers {
  readonly #pending: PendingHelper[] = [];
  /** True while only they are waited for. */
  isFinishing = false;

  get arePending(): boolean {
    return this.#pending.length > 0;
  }

  started(helper: PendingHelper): void {
    this.#pending.push(helper);
  }

  abandon(): void {
    this.#pending.length = 0;
  }

  /** Waits for each, and hands `owner` the failures that nothing else took. */
  *finish(owner: { fail(error: unknown): void }): Routine {
    this.isFinishing = true;
    for (let helper; (helper = this.#pending.shift());) {
      try {
        ((yield helper) as Awaited<PendingHelper>)?.();
      } catch (error) {
        owner.fail(error);
      }
    }
    this.isFinishing = false;
  }
}

/** The user's code that is running outside any iteration, such as a `setupSpec`. */
export interface OutsideWork {
  readonly helpers: Helpers;
  fail(error: unknown): void;
}

export const outsideWork = perRun(() => new Set<OutsideWork>());

export function activeOutsideWork(): OutsideWork | undefined {
  return [...outsideWork()].at(-1);
}
