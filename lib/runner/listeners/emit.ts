import type { RunningIteration } from '../../context/current.js';
import { errorKindOf, namedError, withKind } from '../../model/errors.js';
import type { Listener } from '../../model/events.js';
import type { Resume, Routine } from '../../support/routine.js';
import { isThenable } from '../../support/type-guards.js';
import { describeError } from '../../values/printing/error-text.js';
import type { EventName } from './subscriptions.js';

/** Tells each listener, whatever the ones before it did. */
export function* emit(
  run: ObservedIteration,
  listeners: readonly Listener[],
  event: EventName,
  payload: unknown,
): Routine {
  for (const listener of listeners) {
    try {
      const reply = tell(listener, event, payload);
      if (!isThenable(reply)) continue;
      run.trail.awaited = nameListener(listener, event);
      yield reply;
    } catch (error) {
      if (errorKindOf(error) !== 'skip' && !run.watchdog.isInterruption(error))
        run.fail(listenerError(listener, event, error));
    } finally {
      run.trail.awaited = undefined;
    }
  }
}

export function tell(listener: Listener, event: EventName, payload: unknown): unknown {
  return listener[event]?.(payload as never);
}

export function nameListener(listener: Listener, event: EventName): string {
  const { name } = listener as { name?: unknown };
  return `the ${event} listener${typeof name === 'string' ? ` of "${name}"` : ''}`;
}

export function listenerError(listener: Listener, event: EventName, error: unknown): Error {
  const message = `T${nameListener(listener, event).slice(1)} threw ${describeError(error)}`;
  return withKind(namedError('ListenerError', message, error), 'listener');
}

/** What telling listeners, and running interceptors, needs of an iteration. */
export interface ObservedIteration extends RunningIteration {
  readonly isSkipped: boolean;
  readonly trail: { awaited: string | undefined };
  readonly watchdog: { isInterruption(error: unknown): boolean };
  drive(steps: Routine, finish: Resume): void;
}
