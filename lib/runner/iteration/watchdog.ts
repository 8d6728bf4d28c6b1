import { isDebugged, LONGEST_TIMER, testTime } from '../../support/clock.js';
import { awaitPromise, type Resume, type Routine, type Wait } from '../../support/routine.js';

/** A short timeout is meant for the subject, and must not cut off the cleanup after it. */
const SHORTEST_WIND_DOWN = 2000;

/** How long code that was given the signal has to wind itself up before cleanup starts. */
const GRACE = 100;

interface Waiter {
  readonly depth: number;
  resume: Resume;
}

export interface Watched {
  timedOut(ms: number): void;
  /** A promise that was given up on has rejected after all. */
  rejectedLate(error: unknown): void;
}

/** Keeps the time for one iteration, and cuts its waits short. It sets no timer until something has to be waited for. */
export class Watchdog {
  readonly #watched: Watched;
  readonly #waiters: Waiter[] = [];
  #limit = 0;
  #deadline = Infinity;
  #timer: NodeJS.Timeout | undefined;
  #depth = 0;
  #isUntimed = false;
  #controller: AbortController | undefined;
  /** The error that was last thrown into a wait. It is on record already. */
  #interruption: unknown;

  constructor(watched: Watched) {
    this.#watched = watched;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#interruption) this.#controller.abort(this.#interruption);
    return this.#controller.signal;
  }

  isInterruption(error: unknown): boolean {
    return error === this.#interruption;
  }

  /** Allows `ms` from now; 0 is no limit. */
  allow(ms: number): void {
    this.#limit = ms;
    this.#setDeadline(ms > 0 ? testTime() + ms : Infinity);
  }

  allowWindDown(): void {
    this.allow(this.#limit && Math.max(this.#limit, SHORTEST_WIND_DOWN));
  }

  /** Waits for work that keeps its own time, and that nothing may cut short. */
  *untimed<T>(work: () => Promise<T>): Routine<T> {
    const left = this.#deadline - testTime();
    this.#setDeadline(Infinity);
    this.#isUntimed = true;
    try {
      return (yield work()) as T;
    } finally {
      this.#isUntimed = false;
      this.#setDeadline(testTime() + left);
    }
  }

  stop(): void {
    this.#waiters.length = 0;
    this.#setDeadline(Infinity);
  }

  /** No timer can fire while synchronous code runs, so its overrun is found afterwards. */
  check(time: number = testTime()): void {
    if (time > this.#deadline) this.#expire();
  }

  /** Gives a `Wait` one level deeper than the earlier ones. An interruption goes to the deepest. */
  nest(): Wait {
    const depth = this.#depth++;
    return (promise, resume) => {
      const waiter: Waiter = { depth, resume };
      this.#waiters.push(waiter);
      this.#arm();
      awaitPromise(promise, (failed, value) => {
        if (this.#release(waiter)) waiter.resume(failed, value);
        else if (failed) this.#watched.rejectedLate(value);
      });
    };
  }

  /** Aborts the signal, and stops waiting for the code that is running. */
  interrupt(error: unknown): void {
    this.#interruption = error;
    this.#throwIntoWait(error, this.#controller ? GRACE : 0);
    this.#controller?.abort(error);
  }

  /** Throws `error` into the innermost wait, once that has settled or `grace` ms have passed. */
  #throwIntoWait(error: unknown, grace: number): void {
    const waiter = this.#waiters.toSorted((a, b) => a.depth - b.depth).at(-1);
    if (!waiter || this.#isUntimed) return;
    const { resume } = waiter;
    const timer = setTimeout(() => this.#release(waiter) && resume(true, error), grace);
    waiter.resume = (failed, value) => {
      clearTimeout(timer);
      if (failed) this.#watched.rejectedLate(value);
      resume(true, error);
    };
  }

  #expire(): void {
    if (isDebugged()) return this.allow(0);
    const limit = this.#limit;
    this.allowWindDown();
    this.#watched.timedOut(limit);
  }

  #release(waiter: Waiter): boolean {
    const position = this.#waiters.indexOf(waiter);
    if (position !== -1) this.#waiters.splice(position, 1);
    return position !== -1;
  }

  #setDeadline(deadline: number): void {
    this.#deadline = deadline;
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#waiters.length > 0) this.#arm();
  }

  #arm(): void {
    // Also with no limit: without a timer, Node would exit in silence on a promise that never settles.
    this.#timer ??= setTimeout(
      () => (testTime() > this.#deadline ? this.#expire() : this.#setDeadline(this.#deadline)),
      Math.min(Math.max(this.#deadline - testTime(), 1), LONGEST_TIMER),
    );
  }
}
