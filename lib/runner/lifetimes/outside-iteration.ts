import { onBehalfOf } from '../../context/current.js';
import { Helpers, outsideWork, type OutsideWork } from '../../context/helpers.js';
import { errorKindOf } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import { isDebugged, LONGEST_TIMER, nextTurn } from '../../support/clock.js';
import { toPromise } from '../../support/routine.js';
import type { Site } from '../../support/site.js';
import {
  type Activity,
  createActivity,
  type Failure,
  failureOf,
  MORE_TIME,
  timeoutError,
} from '../failures/failure.js';
import { listenerError, nameListener, tell } from '../listeners/emit.js';
import type { EventName } from '../listeners/subscriptions.js';

export interface Limit {
  /** 0 is no limit. */
  readonly ms: number;
  /** How to raise it. */
  readonly fix: string;
}

export function testLimit(ms: number): Limit {
  return { ms, fix: MORE_TIME };
}

/** Runs the user's code for no iteration in particular, within its own time limit. A stray error meanwhile fails it. */
export function runOutsideIteration(what: Activity, { ms, fix }: Limit, action: () => unknown): Promise<unknown> {
  const ongoing = outsideWork();
  let timer: NodeJS.Timeout;
  let current: OutsideWork;
  return new Promise((resolve, reject) => {
    ongoing.add((current = { helpers: new Helpers(), fail: reject }));
    timer = setTimeout(
      () => isDebugged() || reject(timeoutError(ms, what.describe(), fix)),
      Math.min(ms || Infinity, LONGEST_TIMER),
    );
    onBehalfOf(undefined, () => complete(action, current)).then(resolve, reject);
  }).finally(() => {
    clearTimeout(timer);
    ongoing.delete(current);
  });
}

async function complete(action: () => unknown, work: OutsideWork): Promise<unknown> {
  const value = await action();
  if (work.helpers.arePending) await toPromise(work.helpers.finish(work));
  // Node reports an unhandled rejection only after a turn of the event loop.
  await nextTurn();
  return value;
}

/** Tells listeners of an event that is in no running iteration, and gives their failures. */
export async function announce(
  listeners: readonly Listener[],
  event: EventName,
  payload: unknown,
  ms: number,
  site?: Site,
): Promise<Failure[]> {
  const failures: Failure[] = [];
  for (const listener of listeners) {
    const what = { ...createActivity(event, nameListener(listener, event)), site, isFixture: true };
    try {
      await runOutsideIteration(what, testLimit(ms), () => tell(listener, event, payload));
    } catch (error) {
      failures.push(failureOf(errorKindOf(error) === 'timeout' ? error : listenerError(listener, event, error), what));
    }
  }
  return failures;
}
