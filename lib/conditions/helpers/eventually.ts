import { callingIteration, recordMisuse } from '../../context/current.js';
import { asAttempt, callingAttempt, type PollAttempt } from '../../context/polling.js';
import { startWait, stoppedClockAdvice } from '../../context/wait-clock.js';
import { failedCheck } from '../../model/errors.js';
import { LONGEST_TIMER } from '../../support/clock.js';
import { defineHidden } from '../../support/objects.js';
import { awaited, type Routine, toPromise } from '../../support/routine.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { formatNumber, indent, paragraphs, pluralize } from '../../support/words.js';
import { checkOptions, MILLISECONDS } from '../../values/check-options.js';
import { comparedIn, withCompared } from '../../values/compared-values.js';
import { describeError } from '../../values/printing/error-text.js';
import { show } from '../../values/printing/print.js';
import type { Decisive } from '../condition-type.js';
import { startHelper } from './start-helper.js';
import { type FailedAttempt, tryCondition } from './try-condition.js';

/** The options of `eventually`, in milliseconds. */
export interface EventuallyOptions {
  /** 1,000 by default. */
  timeout?: number;
  /** The pause between attempts; 20 by default. */
  interval?: number;
}

/**
 * Tries `condition` until it passes. It waits on the real clock, or on that of `fakeClock()`.
 *
 * @example .then(({ queue }) => eventually(() => queue.size === 0, { timeout: 500 }))
 */
export function eventually<Value>(
  condition: (() => Value) & Decisive<Value>,
  options?: EventuallyOptions,
): Promise<true> {
  if (!isFunction(condition)) {
    throw recordMisuse(
      `eventually() needs a function that it can try again, as in eventually(() => a === b), but got ${show(condition)}.`,
    );
  }
  const { timeout = 1000, interval = 20 } = checkOptions('eventually()', options, {
    timeout: MILLISECONDS,
    interval: MILLISECONDS,
  });
  const poller = new Poller(condition, { timeout, interval });
  return startHelper(poller.run()) as Promise<true>;
}

const MAX_ATTEMPTS_BETWEEN_TIMERS = 1000;

/** The work of one call of `eventually`. */
class Poller {
  readonly #condition: AnyFunction;
  readonly #timeout: number;
  readonly #interval: number;
  readonly #clock = callingIteration()?.clock;
  readonly #wait = startWait(this.#clock);
  /** It aborts when the iteration has timed out. */
  readonly #signal: AbortSignal | undefined;
  /** Code in the condition can read and set this state. */
  readonly #poll: PollAttempt['poll'] = { isOver: false, wantsFinalAttempt: false };
  /** If this `eventually` is called inside another `eventually`, this is the running attempt of the outer call. */
  readonly #outerAttempt = callingAttempt();
  #attemptCount = 0;
  #latestFailure: FailedAttempt | undefined;
  /** Whether the extra attempt after the timeout has begun. */
  #isInExtraAttempt = false;

  constructor(condition: AnyFunction, { timeout, interval }: Required<EventuallyOptions>) {
    this.#condition = condition;
    this.#timeout = timeout;
    this.#interval = interval;
    const signal = callingIteration()?.iteration.signal;
    // In a cleanup after a timeout, the signal has aborted already. That earlier abort must not end this wait.
    this.#signal = signal?.aborted ? undefined : signal;
  }

  *run(): Routine {
    try {
      while (true) {
        const outcome = yield* this.#attempt();
        if (outcome === 'passed') return;

        // An 'unfinished' attempt has used up the time, or was aborted.
        if (outcome === 'failed' && this.#timeLeft > 0) {
          yield* this.#pause();
          if (!this.#isAborted) continue;
        }

        // The time is up, or the iteration has timed out. In the first case `matchesSnapshot` may have asked for one
        // extra attempt, so that it can store the final value.
        const needsExtraAttempt = this.#poll.wantsFinalAttempt && !this.#isInExtraAttempt && !this.#isAborted;
        if (!needsExtraAttempt) throw this.#timeoutError(outcome);
        this.#isInExtraAttempt = true;
      }
    } finally {
      this.#poll.isOver = true;
    }
  }

  get #timeLeft(): number {
    return this.#timeout - this.#wait.elapsed();
  }

  get #isAborted(): boolean {
    return this.#signal?.aborted === true;
  }

  *#attempt(): Routine<'passed' | 'failed' | 'unfinished'> {
    this.#attemptCount++;
    const attempt: PollAttempt = { poll: this.#poll, outer: this.#outerAttempt, isLast: this.#isInExtraAttempt };
    const work = asAttempt(attempt, () => toPromise(tryCondition(this.#condition, [])));

    const remainingTime = this.#isInExtraAttempt ? this.#timeout : this.#timeLeft;
    // An attempt that starts at the very end still gets a moment to finish.
    const limit = Math.max(remainingTime, this.#interval);
    const startedAt = this.#wait.elapsed();
    // No real timer can say when virtual time is up. So there, the attempt is timed afterwards.
    const { isVirtual } = this.#wait;
    const failure = yield* awaited(waitAtMost(isVirtual ? Infinity : limit, this.#signal, work));
    const hasTakenTooLong = isVirtual && this.#wait.elapsed() - startedAt > limit;
    if (failure === TIME_IS_UP || hasTakenTooLong) return 'unfinished';
    if (!failure) return 'passed';
    this.#latestFailure = failure;
    return 'failed';
  }

  *#pause(): Routine {
    const interval = Math.min(this.#interval, this.#timeLeft);
    if (!this.#wait.isVirtual) {
      yield waitAtMost(interval, this.#signal);
      return;
    }
    // Between two timers, only a condition that reads the time can change. So a long wait needs few such attempts.
    const step = Number.isFinite(this.#timeout) ? this.#timeout / MAX_ATTEMPTS_BETWEEN_TIMERS : 0;
    const longest = Math.min(Math.max(this.#interval, step, 1), this.#timeLeft);
    yield waitAtMost(Infinity, this.#signal, this.#wait.pause({ interval, longest }));
  }

  #timeoutError(lastOutcome: 'failed' | 'unfinished'): Error {
    const waited = this.#isAborted ? Math.round(this.#wait.elapsed()) : this.#timeout;
    const attempts = pluralize(this.#attemptCount, 'attempt');
    const cause = this.#latestFailure?.explain();
    const message = paragraphs(
      `Condition not satisfied within ${formatNumber(waited)} ms, after ${attempts}.`,
      lastOutcome === 'unfinished' && 'The last attempt did not finish.',
      this.#latestFailure && `The last failure:\n${indent(describeError(cause))}`,
      stoppedClockAdvice(this.#clock),
    );
    const error = failedCheck('condition', message);
    defineHidden(error, 'cause', cause);
    return withCompared(error, comparedIn(cause));
  }
}

const TIME_IS_UP = Symbol('time is up');

/** Settles as `work` does, unless `ms` pass or the signal aborts first. With no `work`, it just waits. */
function waitAtMost<Result>(
  ms: number,
  signal: AbortSignal | undefined,
  work?: Promise<Result>,
): Promise<Result | typeof TIME_IS_UP> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(giveUp, Math.min(ms, LONGEST_TIMER));
    signal?.addEventListener('abort', giveUp);
    work?.finally(stopWaiting).then(resolve, reject);

    function giveUp(): void {
      stopWaiting();
      resolve(TIME_IS_UP);
    }

    function stopWaiting(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', giveUp);
    }
  });
}
