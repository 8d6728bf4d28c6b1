// A helper is a call of `verifyAll`, `verifyEach`, `eventually` or `step`. The block or fixture that starts one also
// waits for it, so that a forgotten `await` cannot hide its failure.

import type { Routine } from '../support/routine.js';
import { perRun } from './run.js';

/** Throws the helper's failure, unless the user's code has awaited the helper and so has got that failure already. */
type ThrowIfUnobserved = () => void;

/** Resolves when the helper has ended. */
export type PendingHelper = Promise<ThrowIfUnobserved | undefined>;

/** The helpers that some code has started, whether or not it awaits them. */
export class Helpers {
  /** The oldest helper is last in `#next`, and the newest is last in `#added`. `shift` on one long list is quadratic. */
  #next: PendingHelper[] = [];
  #added: PendingHelper[] = [];
  /** True while `finish` runs, when the code that started the helpers has ended. */
  isFinishing = false;

  get arePending(): boolean {
    return this.#next.length > 0 || this.#added.length > 0;
  }

  add(helper: PendingHelper): void {
    this.#added.push(helper);
  }

  abandon(): void {
    this.#next = [];
    this.#added = [];
  }

  #takeOldest(): PendingHelper {
    if (this.#next.length === 0) {
      this.#next = this.#added.toReversed();
      this.#added = [];
    }
    return this.#next.pop() as PendingHelper;
  }

  /** Waits for each helper, also for those that start meanwhile. `owner` gets the failures that no other code has seen. */
  *finish(owner: { fail(error: unknown): void }): Routine {
    this.isFinishing = true;
    while (this.arePending) {
      const helper = this.#takeOldest();
      try {
        const throwIfUnobserved = (yield helper) as ThrowIfUnobserved | undefined;
        throwIfUnobserved?.();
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
  /** Names the work and its place, for a message. */
  describe(): string;
  /** Fails the work, or the run if the work has ended. */
  fail(error: unknown): void;
}

/** All such work that is under way, in the order in which it started. */
export const outsideWork = perRun(() => new Set<OutsideWork>());

/** The work outside any iteration that started last, and has not ended. */
export function activeOutsideWork(): OutsideWork | undefined {
  return [...outsideWork()].at(-1);
}
