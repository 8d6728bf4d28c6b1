// Runs the user's code that belongs to no iteration, such as a `setupSpec`, the start of a resource, or a listener of specs.

import { asOutsideWork } from '../../context/current.js';
import { Helpers, outsideWork, type OutsideWork } from '../../context/helpers.js';
import { LIMIT_AFTER_INTERRUPTION, onInterruption } from '../../context/interruption.js';
import { errorKindOf } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import { isDebugged, LONGEST_TIMER, nextTurn } from '../../support/clock.js';
import { noop } from '../../support/functions.js';
import { toPromise } from '../../support/routine.js';
import type { Site } from '../../support/site.js';
import { type Activity, type Failure, failureOf, MORE_TIME_ADVICE, timeoutError } from '../failures/failure.js';
import { addLateFailure } from '../failures/late-failures.js';
import { callListener, listenerError, nameListener } from '../listeners/emit.js';
import type { EventName } from '../listeners/subscriptions.js';

export interface Limit {
  /** 0 is no limit. */
  readonly ms: number;
  /** The advice that ends the message of a timeout. */
  readonly fix: string;
}

/** A limit that `.timeout()` can raise. */
export function testLimit(ms: number): Limit {
  return { ms, fix: MORE_TIME_ADVICE };
}

/**
 * Returns the value of `action`. It rejects on a timeout, and on an uncaught exception or unhandled rejection meanwhile. Such an
 * error that the action leaves behind fails the run.
 */
export function runOutsideIteration(activity: Activity, { ms, fix }: Limit, action: () => unknown): Promise<unknown> {
  const allWork = outsideWork();
  let work: OutsideWork;
  let timer: NodeJS.Timeout | undefined;
  let stopListening = noop;
  const result = new Promise((resolve, reject) => {
    const fail = (error: unknown): void => {
      if (allWork.has(work)) reject(error);
      else addLateFailure(failureOf(error, leftRunningBy(activity)));
    };
    const setLimit = (limit: number): void => {
      const timeOut = (): void => {
        if (!isDebugged()) reject(timeoutError(limit, activity.describe(), fix));
      };
      clearTimeout(timer);
      timer = setTimeout(timeOut, Math.min(limit, LONGEST_TIMER));
    };
    work = { helpers: new Helpers(), describe: () => activity.describe(), fail };
    allWork.add(work);
    setLimit(ms || Infinity);
    if (ms === 0) stopListening = onInterruption(() => setLimit(LIMIT_AFTER_INTERRUPTION));
    asOutsideWork(work, () => runToTheEnd(action, work)).then(resolve, reject);
  });
  return result.finally(() => {
    clearTimeout(timer);
    stopListening();
    allWork.delete(work);
  });
}

function leftRunningBy(activity: Activity): Activity {
  const { keyword, site } = activity;
  return { keyword, site, describe: () => `code that ${activity.describe()} left running` };
}

async function runToTheEnd(action: () => unknown, work: OutsideWork): Promise<unknown> {
  const value = await action();
  if (work.helpers.arePending) await toPromise(work.helpers.finish(work));
  // Node reports an unhandled rejection only after a turn of the event loop.
  await nextTurn();
  return value;
}

/**
 * Calls the listeners of an event that is in no running iteration, and returns their failures. Each listener has
 * `timeout` ms.
 */
export async function announce(
  listeners: readonly Listener[],
  event: EventName,
  payload: unknown,
  timeout: number,
  site?: Site,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const listener of listeners) {
    const name = nameListener(listener, event);
    // The site is that of the feature or spec, and not the listener's. So it goes in the stack, and not in the description.
    const activity: Activity = { keyword: event, site, isFixture: true, describe: () => name };
    try {
      await runOutsideIteration(activity, testLimit(timeout), () => callListener(listener, event, payload));
    } catch (thrown) {
      const error = errorKindOf(thrown) === 'timeout' ? thrown : listenerError(listener, event, thrown);
      failures.push(failureOf(error, activity));
    }
  }
  return failures;
}
