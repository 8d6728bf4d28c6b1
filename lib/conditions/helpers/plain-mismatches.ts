// Outside an iteration, no condition is there to hear that `matches()` has returned `false`. So the latest mismatches of a
// plain test are kept here, until the test's end or a helper such as `verifyAll` asks for them.

import { callingTest, type PlainTest } from '../../context/current.js';
import { getOrCreate } from '../../support/collections.js';
import type { Site } from '../../support/site.js';
import type { Mismatch } from '../condition-call.js';

export interface PlainMismatch {
  /** Where `matches()` was called. */
  readonly site: Site;
  /** It is put into words only if something fails, as a test may well use `matches()` to filter a long list. */
  describe(): Mismatch;
}

const MAX_KEPT = 10;

export class MismatchLog {
  /** How many mismatches there have been. */
  count = 0;
  /** The mismatch of the latest call of `matches()`. It is `undefined` if that call returned `true`. */
  ofLatestCall: PlainMismatch | undefined;
  readonly #kept: PlainMismatch[] = [];

  add(mismatch: PlainMismatch): void {
    this.count++;
    this.ofLatestCall = mismatch;
    this.#kept.push(mismatch);
    if (this.#kept.length > MAX_KEPT) this.#kept.shift();
  }

  latest(count: number): PlainMismatch[] {
    return count > 0 ? this.#kept.slice(-count) : [];
  }
}

const logsByTest = new WeakMap<PlainTest, MismatchLog>();
const logOfHooks = new MismatchLog();

/** A server that a hook has started works for whichever test is running, so its calls are not that test's own. */
export function callingMismatchLog(): MismatchLog {
  const test = callingTest();
  return test ? getOrCreate(logsByTest, test, () => new MismatchLog()) : logOfHooks;
}

export function mismatchLogOf(test: PlainTest): MismatchLog | undefined {
  return logsByTest.get(test);
}
