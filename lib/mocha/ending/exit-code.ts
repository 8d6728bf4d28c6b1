// The last step of a run. A failure that comes too late for any test or hook is printed as the process exits, and fails the run.

import { atExit } from '../../context/exit.js';
import { listenTo } from '../../context/patches.js';
import { perRun } from '../../context/run.js';
import { takeLateMessage } from '../../runner/failures/late-failures.js';
import { warn } from '../../support/stderr.js';
import { isCatchingExceptions } from './strays.js';

/** Returns the message of a failure, if there is one. */
type Check = () => string | undefined;

/** The part of a reporter that hears of failures as the process exits. */
interface ExitListener {
  onFailure(error: unknown): void;
}

const checks = new Set<Check>();
const lastSteps = new Set<() => void>();
const reporter = perRun(() => ({ listener: undefined as ExitListener | undefined, hasEnded: false }));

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
export function onFailureAtExit(listener: ExitListener): void {
  reporter().listener = listener;
}

/**
 * Runs `step` once, when the exit code is final and no more failures can come. That is after all other work at the exit, or as the
 * process crashes. Returns a function that cancels this.
 */
export function atProcessEnd(step: () => void): () => void {
  atExit(queueLastSteps);
  lastSteps.add(step);
  return () => lastSteps.delete(step);
}

/** Makes sure that the exit code is not 0. It is for use as the process exits. */
export function failExitCode(): void {
  if (!Number(process.exitCode)) process.exitCode = 1;
}

/** Once Mocha has its result, its listener for the exit replaces any code with its own. This function overrides that. */
export function exitWith(code: number): never {
  atExit(() => {
    process.exitCode = code;
  });
  process.exit(code);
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
  // An exception that blockspec catches goes on the list of late failures instead. But after one from a listener for the exit, Node
  // calls no other such listener, so nothing would read that list.
  const isExiting = Reflect.get(process, '_exiting') === true;
  if (!reporter().hasEnded || (isCatchingExceptions() && !isExiting)) return;
  reporter().listener?.onFailure(error);
  runLastSteps();
}

function runChecks(): void {
  const { listener } = reporter();
  const messages = [...checks].map((check) => check()).filter((message) => message !== undefined);
  for (const message of messages) {
    warn(message, '\n');
    failExitCode();
    listener?.onFailure(new Error(message));
  }
}

/** An action that is added during the exit runs after all the others. */
function queueLastSteps(): void {
  atExit(runLastSteps);
}

function runLastSteps(): void {
  for (const step of lastSteps) {
    lastSteps.delete(step);
    step();
  }
}
