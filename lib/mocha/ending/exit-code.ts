// The last step of a run. A failure that comes too late for any test or hook is printed as the process exits, and fails the run.

import { atExit } from '../../context/exit.js';
import { listenTo } from '../../context/patches.js';
import { perRun } from '../../context/run.js';
import { takeLateMessage } from '../../runner/failures/late-failures.js';
import { warn } from '../../support/stderr.js';
import { isCatchingExceptions } from './strays.js';

/** Returns the message of a failure, if there is one. */
type Check = () => string | undefined;

const checks = new Set<Check>();
const reporter = perRun(() => ({ onFailure: undefined as ((error: unknown) => void) | undefined, hasEnded: false }));

/**
 * Fails the run if `check` returns a message as the process exits. Adding a check again changes nothing. Returns a function that
 * removes the check.
 */
export function failAtExit(check: Check): () => void {
  atExit(runChecks);
  checks.add(check);
  return () => checks.delete(check);
}

/** Fails the run if the list of late failures is not empty as the process exits. */
export function reportLeftoversAtExit(): void {
  failAtExit(takeLateMessage);
}

/** Lets the reporter add such a failure to its files. */
export function onFailureAtExit(listener: (error: unknown) => void): void {
  reporter().onFailure = listener;
}

/**
 * Once the run has ended, Mocha answers an uncaught exception by killing the process, with no exit event. After this call, the
 * listener of `onFailureAtExit` gets that exception too.
 */
export function watchForCrashAfterRun(): void {
  reporter().hasEnded = true;
  listenTo('crash', onCrash);
}

function onCrash(error: unknown): void {
  // An exception that blockspec catches goes on the list of late failures instead.
  if (reporter().hasEnded && !isCatchingExceptions()) reporter().onFailure?.(error);
}

function runChecks(): void {
  const messages = [...checks].map((check) => check()).filter((message) => message !== undefined);
  for (const message of messages) {
    warn(message, '\n');
    if (!Number(process.exitCode)) process.exitCode = 1;
    reporter().onFailure?.(new Error(message));
  }
}
