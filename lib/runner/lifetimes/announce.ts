import { kindOf } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import type { Site } from '../../support/site.js';
import { activity, type Failure, failureOf } from '../failures/failure.js';
import { listenerError, nameListener, tell } from '../listeners/emit.js';
import type { EventName } from '../listeners/subscriptions.js';
import { runOutsideIteration, testLimit } from './outside-iteration.js';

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
    const what = { ...activity(event, nameListener(listener, event)), site, isFixture: true };
    try {
      await runOutsideIteration(what, testLimit(ms), () => tell(listener, event, payload));
    } catch (error) {
      failures.push(failureOf(kindOf(error) === 'timeout' ? error : listenerError(listener, event, error), what));
    }
  }
  return failures;
}
