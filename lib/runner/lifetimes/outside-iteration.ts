// Runs the user's code that belongs to no iteration, such as a `setupSpec`, the start of a resource, or a listener of specs.

import { onBehalfOf } from '../../context/current.js';
import { Helpers, outsideWork, type OutsideWork } from '../../context/helpers.js';
import { errorKindOf } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import { isDebugged, LONGEST_TIMER, nextTurn } from '../../support/clock.js';
import { toPromise } from '../../support/routine.js';
import type { Site } from '../../support/site.js';
import { type Activity, type Failure, failureOf, MORE_TIME_ADVICE, timeoutError } from '../failures/failure.js';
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

/** Returns the value of `action`. It rejects on a timeout, and on an uncaught exception or unhandled rejection meanwhile. */
export function runOutsideIteration(activity: Activity, { ms, fix }: Limit, action: () => unknown): Promise<unknown> {
  const allWork = outsideWork();
  let work: OutsideWork;
  let timer: NodeJS.Timeout;
  const result = new Promise((resolve, reject) => {
    work = { helpers: new Helpers(), fail: reject };
    allWork.add(work);
    const timeOut = (): void => {
      if (!isDebugged()) reject(timeoutError(ms, activity.describe(), fix));
    };
    timer = setTimeout(timeOut, Math.min(ms || Infinity, LONGEST_TIMER));
    onBehalfOf(undefined, () => runToTheEnd(action, work)).then(resolve, reject);
  });
  return result.finally(() => {
    clearTimeout(timer);
    allWork.delete(work);
  });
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
