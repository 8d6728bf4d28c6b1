import { isDebugged, LONGEST_TIMER, testTime } from '../../support/clock.js';
import { awaitPromise, type Resume, type Routine, THREW, type Wait } from '../../support/routine.js';

/**
 * The least time that cleanup gets, in milliseconds. A short timeout is meant for the code under test, and not for
 * cleanup.
 */
const MIN_CLEANUP_TIME = 2000;

/**
 * In milliseconds. If some code uses `iteration.signal`, it gets this long to stop after an abort, before cleanup
 * starts.
 */
const ABORT_GRACE_TIME = 100;

/** As in Mocha, a timeout of 0 is no limit. */
const NO_LIMIT = 0;

/** A routine that is waiting for a promise. */
interface Waiter {
  /** A routine inside an extension's `proceed()` is deeper than the routine that called the extension. */
  readonly depth: number;
  resume: Resume;
}

/** The iteration, as its watchdog sees it. */
export interface Watched {
  timedOut(ms: number): void;
  /** A promise has rejected after the iteration had stopped waiting for it. */
  rejectedLate(error: unknown): void;
}

/**
 * Enforces the timeout of one iteration, and can cut its waits short. It sets no timer until something has to be waited
 * for.
 */
export class Watchdog {
  readonly #watched: Watched;
  readonly #waiters: Waiter[] = [];
  /** In milliseconds. */
  #limit = NO_LIMIT;
  /** The value of `testTime()` at which the time is up. */
  #deadline = Infinity;
  #timer: NodeJS.Timeout | undefined;
  #nextDepth = 0;
  #isUntimed = false;
  /** It exists only if some code has asked for the signal. */
  #controller: AbortController | undefined;
  /** The error that was last thrown into a wait. The iteration has recorded it already. */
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

  /** Allows `ms` from now. 0 is no limit. */
  startTimeout(ms: number): void {
    this.#limit = ms;
    this.#setDeadline(ms > 0 ? testTime() + ms : Infinity);
  }

  /** Allows `ms` from now, unless there is a limit already. */
  ensureTimeout(ms: number): void {
    if (this.#limit === NO_LIMIT) this.startTimeout(ms);
  }

  /** Starts the time anew, for cleanup. */
  startCleanupTimeout(): void {
    const hasLimit = this.#limit !== NO_LIMIT;
    this.startTimeout(hasLimit ? Math.max(this.#limit, MIN_CLEANUP_TIME) : NO_LIMIT);
  }

  /** Stops the clock while it waits for `work`, which must have a timeout of its own. Nothing cuts this wait short. */
  *untimed<T>(work: () => Promise<T>): Routine<T> {
    const timeLeft = this.#deadline - testTime();
    this.#setDeadline(Infinity);
    this.#isUntimed = true;
    try {
      return (yield work()) as T;
    } finally {
      this.#isUntimed = false;
      this.#setDeadline(testTime() + timeLeft);
    }
  }

  stop(): void {
    this.#waiters.length = 0;
    this.#setDeadline(Infinity);
  }

  /**
   * Times out if the deadline has passed. No timer can fire while synchronous code runs, so this is called after such
   * code.
   */
  check(time: number = testTime()): void {
    if (time > this.#deadline) this.#expire();
  }

  /**
   * Returns the `Wait` for a new routine. The new routine counts as deeper than all earlier ones, and an interruption
   * is thrown into the deepest routine that is waiting.
   */
  createWait(): Wait {
    const depth = this.#nextDepth;
    this.#nextDepth++;
    return (promise, resume) => {
      const waiter: Waiter = { depth, resume };
      this.#waiters.push(waiter);
      this.#ensureTimer();
      awaitPromise(promise, (failed, value) => {
        const wasWaiting = this.#removeWaiter(waiter);
        if (wasWaiting) waiter.resume(failed, value);
        else if (failed) this.#watched.rejectedLate(value);
      });
    };
  }

  /** Aborts the signal, and stops waiting for the code that is running. */
  interrupt(error: unknown): void {
    this.#interruption = error;
    const graceTime = this.#controller ? ABORT_GRACE_TIME : 0;
    this.#throwIntoWait(error, graceTime);
    this.#controller?.abort(error);
  }

  /** Throws `error` into the deepest waiting routine, as soon as its promise has settled or `graceTime` has passed. */
  #throwIntoWait(error: unknown, graceTime: number): void {
    const deepest = this.#waiters.toSorted((a, b) => a.depth - b.depth).at(-1);
    if (!deepest || this.#isUntimed) return;
    const { resume } = deepest;
    const graceTimer = setTimeout(() => {
      const wasWaiting = this.#removeWaiter(deepest);
      if (wasWaiting) resume(THREW, error);
    }, graceTime);
    // If the promise settles first, the routine still gets `error`, and not the promise's result.
    deepest.resume = (failed, value) => {
      clearTimeout(graceTimer);
      if (failed) this.#watched.rejectedLate(value);
      resume(THREW, error);
    };
  }

  #expire(): void {
    if (isDebugged()) {
      this.startTimeout(NO_LIMIT);
      return;
    }
    const exceededLimit = this.#limit;
    this.startCleanupTimeout();
    this.#watched.timedOut(exceededLimit);
  }

  /** Returns whether `waiter` was still in the list. */
  #removeWaiter(waiter: Waiter): boolean {
    const index = this.#waiters.indexOf(waiter);
    if (index === -1) return false;
    this.#waiters.splice(index, 1);
    return true;
  }

  #setDeadline(deadline: number): void {
    this.#deadline = deadline;
    this.#resetTimer();
  }

  #resetTimer(): void {
    if (this.#timer) clearTimeout(this.#timer);
    this.#timer = undefined;
    if (this.#waiters.length > 0) this.#ensureTimer();
  }

  /**
   * There is a timer even with no limit. Without a timer, Node would exit in silence on a promise that never settles.
   */
  #ensureTimer(): void {
    if (this.#timer) return;
    const timeLeft = Math.max(this.#deadline - testTime(), 1);
    this.#timer = setTimeout(() => this.#onTimer(), Math.min(timeLeft, LONGEST_TIMER));
  }

  /** The timer may fire before the deadline, since `testTime()` stands still during the library's own slow work. */
  #onTimer(): void {
    if (testTime() > this.#deadline) this.#expire();
    else this.#resetTimer();
  }
}
