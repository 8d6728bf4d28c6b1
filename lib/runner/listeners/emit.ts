import type { RunningIteration } from '../../context/current.js';
import { errorKindOf, namedError, withKind } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import type { Resume, Routine } from '../../support/routine.js';
import { isThenable } from '../../support/type-guards.js';
import { describeError } from '../../values/printing/error-text.js';
import type { EventName } from './subscriptions.js';

/** What calling listeners and interceptors needs of an `IterationRun`. */
export interface ObservedIteration extends RunningIteration {
  readonly isSkipped: boolean;
  readonly trail: { waitingFor: string | undefined };
  readonly watchdog: { isInterruption(error: unknown): boolean };
  drive(routine: Routine, finish: Resume): void;
}

/**
 * Calls each listener in turn, and waits for an async one. A listener that throws fails the iteration, but the later
 * listeners are still called.
 */
export function* emit(
  run: ObservedIteration,
  listeners: readonly Listener[],
  event: EventName,
  payload: unknown,
): Routine {
  for (const listener of listeners) {
    try {
      const reply = callListener(listener, event, payload);
      if (!isThenable(reply)) continue;
      run.trail.waitingFor = nameListener(listener, event);
      yield reply;
    } catch (error) {
      // A skip is no failure, and a timeout that was thrown into this wait is on record already.
      const isListenersFault = errorKindOf(error) !== 'skip' && !run.watchdog.isInterruption(error);
      if (isListenersFault) run.fail(listenerError(listener, event, error));
    } finally {
      run.trail.waitingFor = undefined;
    }
  }
}

export function callListener(listener: Listener, event: EventName, payload: unknown): unknown {
  return listener[event]?.(payload as never);
}

/** Returns a text such as `the blockEntered listener of "timing"`. */
export function nameListener(listener: Listener, event: EventName): string {
  return `the ${nameWithoutArticle(listener, event)}`;
}

export function listenerError(listener: Listener, event: EventName, error: unknown): Error {
  const message = `The ${nameWithoutArticle(listener, event)} threw ${describeError(error)}`;
  return withKind(namedError('ListenerError', message, error), 'listener');
}

function nameWithoutArticle(listener: Listener, event: EventName): string {
  // Only an extension has a name.
  const { name } = listener as { name?: unknown };
  return typeof name === 'string' ? `${event} listener of "${name}"` : `${event} listener`;
}
