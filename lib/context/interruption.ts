// An interruption is a signal, such as that of Ctrl-C, that blockspec has caught. From then on nothing new starts, and the
// run ends in its usual order. Each part that can be waiting for the user's code listens here, and cuts its wait short.

import { namedError, withKind } from '../model/errors.js';

/** After an interruption, this is the limit in milliseconds for a wait that would otherwise have none. */
export const LIMIT_AFTER_INTERRUPTION = 10_000;

export type Signal = 'SIGINT' | 'SIGTERM' | 'SIGHUP';

let caughtSignal: Signal | undefined;
const listeners = new Set<(signal: Signal) => void>();

export function isInterrupted(): boolean {
  return caughtSignal !== undefined;
}

export function interruptingSignal(): Signal | undefined {
  return caughtSignal;
}

/** Only the first call has an effect. */
export function interrupt(signal: Signal): void {
  if (caughtSignal) return;
  caughtSignal = signal;
  for (const listener of Array.from(listeners)) listener(signal);
}

/**
 * Mocha's launcher follows Ctrl-C with a SIGTERM, and the system may deliver the two in either order. So a SIGINT that
 * comes second still counts as the cause, and the exit code does not depend on that order.
 */
export function blameCtrlC(): void {
  if (caughtSignal === 'SIGTERM') caughtSignal = 'SIGINT';
}

/** Calls `listener` when the process is interrupted, or at once if it has been. Returns a function that removes the listener. */
export function onInterruption(listener: (signal: Signal) => void): () => void {
  if (caughtSignal) listener(caughtSignal);
  else listeners.add(listener);
  return () => {
    listeners.delete(listener);
  };
}

/** The error has the kind of a misuse, so that no `thrown`, retry or `.failing()` excuses it. */
export function interruptionError(): Error {
  const cause = caughtSignal ? ` by ${caughtSignal}` : '';
  return withKind(namedError('Interrupted', `The run has been interrupted${cause}.`), 'misuse');
}
