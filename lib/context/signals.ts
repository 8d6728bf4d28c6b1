// Turns a signal into an interruption. blockspec listens only while it has something to stop, because a listener keeps a
// signal from ending an endless loop, and because users' tests count the listeners.

import { now } from '../support/clock.js';
import { sourceOf } from '../support/function-source.js';
import { blameCtrlC, interrupt, isInterrupted, type Signal } from './interruption.js';
import { listenTo } from './patches.js';

const PATCH_OF = { SIGINT: 'interrupt', SIGTERM: 'terminate', SIGHUP: 'hangUp' } as const;
const ALL_SIGNALS = Object.keys(PATCH_OF) as Signal[];

/** Mocha's launcher passes one Ctrl-C on as several signals. A signal that comes later than this is a second Ctrl-C. */
const ECHO_TIME = 1000;

/** Matches the code of a listener that counts the others, as that of the package signal-exit does, to act only if it is alone. */
const COUNTS_LISTENERS = /\.(?:listeners|listenerCount)\(/;

interface Claim {
  readonly signals: readonly Signal[];
  /** Mocha's own listener for SIGINT, if blockspec has taken its place. It is called for a signal that blockspec leaves alone. */
  readonly mochasListener?: (() => unknown) | undefined;
}

const claims = new Set<Claim>();
/** For each signal that is listened to, the function that removes the listener. */
const removers = new Map<Signal, () => void>();
let interruptedAt: number | undefined;

/** Listens for signals until the function that it returns is called. */
export function listenForSignals({ signals = ALL_SIGNALS, mochasListener }: Partial<Claim> = {}): () => void {
  const claim = { signals, mochasListener };
  claims.add(claim);
  updateListeners();
  return () => {
    claims.delete(claim);
    updateListeners();
  };
}

/** A shell reports this code for a process that a signal has killed. */
export function exitCodeFor(signal: Signal): number {
  return 128 + process.getBuiltinModule('node:os').constants.signals[signal];
}

function updateListeners(): void {
  for (const signal of ALL_SIGNALS) {
    // Once the process is ending, an echo of the signal must not kill it.
    const isWanted = isInterrupted() || [...claims].some(({ signals }) => signals.includes(signal));
    if (!isWanted) removeListener(signal);
    else if (!removers.has(signal)) removers.set(signal, listenTo(PATCH_OF[signal], onSignal, true));
  }
}

function removeListener(signal: Signal): void {
  removers.get(signal)?.();
  removers.delete(signal);
}

/** Node passes no `signalNumber` if some code has only emitted the event. */
function onSignal(signal: Signal, signalNumber?: number): void {
  if (signalNumber === undefined) return callMochasListeners(signal);
  if (isInterrupted()) return exitUnlessEcho(signal);
  if (hasUsersListener(signal)) return stepAside(signal);
  interruptedAt = now();
  interrupt(signal);
  updateListeners();
}

function exitUnlessEcho(signal: Signal): void {
  // A worker may have been interrupted by the main process, just before its own signal.
  interruptedAt ??= now();
  if (now() - interruptedAt > ECHO_TIME) process.exit(exitCodeFor(signal));
  if (signal === 'SIGINT') blameCtrlC();
}

function hasUsersListener(signal: Signal): boolean {
  const others = process.listeners(signal).filter((listener) => listener !== onSignal);
  return others.some((listener) => !COUNTS_LISTENERS.test(sourceOf(listener)));
}

/** The user's listener decides what happens. It may remove itself and send the signal again, which must then kill the process. */
function stepAside(signal: Signal): void {
  removeListener(signal);
  setImmediate(updateListeners);
  callMochasListeners(signal);
}

function callMochasListeners(signal: Signal): void {
  if (signal !== 'SIGINT') return;
  for (const claim of claims) claim.mochasListener?.();
}
