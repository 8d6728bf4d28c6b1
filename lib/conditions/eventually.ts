import { callingIteration, recordMisuse } from '../context/current.js';
import { asAttempt, callingAttempt, type PollAttempt } from '../context/polling.js';
import { failedCheck } from '../model/errors.js';
import { LONGEST_TIMER, testTime } from '../support/clock.js';
import { defineHidden } from '../support/objects.js';
import { type Routine, toPromise } from '../support/routine.js';
import { type AnyFunction, isFunction } from '../support/type-guards.js';
import { counted, grouped, indent, paragraphs } from '../support/words.js';
import { checkOptions, MILLISECONDS } from '../values/check-options.js';
import { comparedBy } from '../values/compared.js';
import { describeError } from '../values/printing/error-text.js';
import { show } from '../values/printing/print.js';
import type { Decisive } from './condition-type.js';
import { start } from './pending.js';
import { attempt, errorOf, type Unsatisfied } from './verdict.js';

const UNFINISHED = Symbol('unfinished');

/** The options of `eventually`, in milliseconds. */
export interface EventuallyOptions {
  /** 1,000 by default. */
  timeout?: number;
  /** The pause between attempts; 20 by default. */
  interval?: number;
}

/**
 * Tries `condition` until it passes, on the real clock.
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
  return start(poll(condition, timeout, interval, callingIteration()?.iteration.signal)) as Promise<true>;
}

function* poll(condition: AnyFunction, timeout: number, interval: number, signal: AbortSignal | undefined): Routine {
  const began = testTime();
  const left = (): number => began + timeout - testTime();
  // In cleanup after a timeout, the signal has been given already, and is not about this wait.
  const stop = signal?.aborted ? undefined : signal;
  const [whole, outer] = [{ isOver: false, wantsLast: false }, callingAttempt()];
  let last: Unsatisfied | undefined;
  let isLast = false;
  try {
    for (let attempts = 1; ; attempts++) {
      const own: PollAttempt = { poll: whole, outer, isLast };
      const work = asAttempt(own, () => toPromise(attempt(condition, [])));
      // An attempt that is made at the very end still gets a moment.
      const outcome = (yield within(Math.max(isLast ? timeout : left(), interval), stop, work)) as
        Unsatisfied | undefined | typeof UNFINISHED;
      if (!outcome) return;
      if (outcome !== UNFINISHED) last = outcome;
      if (outcome !== UNFINISHED && left() > 0) {
        yield within(Math.min(interval, left()), stop);
        if (!stop?.aborted) continue;
      }
      isLast = whole.wantsLast && !isLast && !stop?.aborted;
      if (isLast) continue;
      const ms = grouped(stop?.aborted ? Math.round(testTime() - began) : timeout);
      throw giveUp(
        `Condition not satisfied within ${ms} ms, after ${counted(attempts, 'attempt')}.`,
        outcome === UNFINISHED,
        last,
      );
    }
  } finally {
    whole.isOver = true;
  }
}

function giveUp(heading: string, isUnfinished: boolean, last: Unsatisfied | undefined): Error {
  const error = last && errorOf(last);
  const message = paragraphs(
    heading,
    isUnfinished && 'The last attempt did not finish.',
    last && `The last failure:\n${indent(describeError(error))}`,
  );
  const failure = failedCheck('condition', message);
  defineHidden(failure, 'cause', error);
  return Object.assign(failure, comparedBy(error));
}

/** What `work` gives, unless the time is up or the signal aborts first. */
function within(ms: number, signal: AbortSignal | undefined, work?: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', expire);
    };
    const expire = (): void => {
      release();
      resolve(UNFINISHED);
    };
    const timer = setTimeout(expire, Math.min(ms, LONGEST_TIMER));
    signal?.addEventListener('abort', expire);
    work?.finally(release).then(resolve, reject);
  });
}
