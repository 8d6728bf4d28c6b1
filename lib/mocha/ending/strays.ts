// A stray error is an uncaught exception or an unhandled rejection. This file sends each one to whatever caused it: an iteration,
// or a fixture, resource or listener. If that has ended, the error goes on the list of late failures.

import { activeIteration, callingIteration, callingOutsideWork, type RunningIteration } from '../../context/current.js';
import { activeOutsideWork, type OutsideWork } from '../../context/helpers.js';
import { listenTo } from '../../context/patches.js';
import { errorKindOf, namedError, withKind } from '../../model/errors.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { addLateFailure, lateFailureCount } from '../../runner/failures/late-failures.js';
import { noop } from '../../support/functions.js';
import { describeError } from '../../values/printing/error-text.js';
import { isMochaCommand } from '../internals/attach.js';
import { mochasExceptionListener } from '../internals/runner.js';
import type { MochaOptions, Runner } from '../mocha-types.js';

/**
 * Mocha's listener for uncaught exceptions, while blockspec has taken its place and Mocha's tests are running. It gets the
 * exceptions of plain tests and hooks.
 */
let mochasListener: NodeJS.UncaughtExceptionListener | undefined;
/** Whether Mocha's tests are running in this process. At other times, an exception from any code fails the run. */
let areTestsRunning = false;
/** Whether a rejection from any code fails the run. Otherwise, that of a plain test or a hook is left to Mocha. */
let failsOnAnyRejection = false;
let isRunOver = false;
/** The runner for which stray errors were last caught. */
let latestRunner: WeakRef<Runner> | undefined;

/** Mocha emits each rejection a second time. */
const seenRejections = new WeakSet<object>();

/**
 * Catches stray errors while `runner` runs its tests. Mocha would swallow a rejection, and for an exception it would end whichever
 * test is running, without its cleanup.
 */
export function catchStraysOf(runner: Runner | undefined, mochaOptions: MochaOptions): void {
  if (runner && runner === latestRunner?.deref()) return;
  latestRunner = runner && new WeakRef(runner);
  areTestsRunning = true;
  listenTo('rejection', onRejection);
  const ownListener = mochaOptions['allowUncaught'] ? undefined : mochasExceptionListener();
  mochasListener = ownListener;
  if (ownListener) process.off('uncaughtException', ownListener);
  const stopCatching = ownListener ? listenTo('exception', onException) : noop;

  runner?.prependListener('end', () => {
    areTestsRunning = false;
    // In a program that runs Mocha itself, a later exception is that program's business.
    if (!ownListener || isMochaCommand()) return;
    stopCatching();
    listenTo('exception', ownListener);
  });
}

/**
 * A runner's first feature starts the catching, so that a run of plain tests is left to Mocha. But in a worker, the
 * features of an earlier file may have left code running. Then the catching must start with the runner.
 */
export function catchStraysOfEarlierFeatures(runner: Runner, mochaOptions: MochaOptions): void {
  if (latestRunner) runner.prependListener('start', () => catchStraysOf(runner, mochaOptions));
}

/** For a process that runs no test now: the main process of a parallel run, or a worker between two files. */
export function catchAllStrays(): () => void {
  areTestsRunning = false;
  failsOnAnyRejection = true;
  const removers = [listenTo('rejection', onRejection), listenTo('exception', onException)];
  return () => {
    failsOnAnyRejection = false;
    for (const remove of removers) remove();
  };
}

export function isCatchingExceptions(): boolean {
  return process.listeners('uncaughtException').includes(onException);
}

/** Once Mocha's command has its result, an uncaught exception that fails the run also ends the process, as it does in Mocha. */
export function setRunIsOver(isOver: boolean): void {
  isRunOver = isOver;
}

function onRejection(reason: unknown, promise: Promise<unknown> | undefined): void {
  if (promise && seenRejections.has(promise)) return;
  if (promise) seenRejections.add(promise);
  const error = wrapStray(reason, 'UnhandledRejection', 'Unhandled rejection');
  const owner = iterationToBlame(reason) ?? outsideWorkToBlame();
  if (owner) owner.fail(error);
  else if (failsOnAnyRejection) failWithUnknownCause(error);
}

const onException: NodeJS.UncaughtExceptionListener = (thrown, origin) => {
  const error = wrapStray(thrown, 'UncaughtException', 'Uncaught exception');
  const countBefore = lateFailureCount();
  const iteration = iterationToBlame(thrown);
  const work = outsideWorkToBlame();
  if (iteration) iteration.interrupt(error);
  else if (work) work.fail(error);
  else if (areTestsRunning && mochasListener) mochasListener(thrown, origin);
  else failWithUnknownCause(error);
  if (isRunOver && lateFailureCount() > countBefore) process.exit(1);
};

function wrapStray(error: unknown, name: string, heading: string): unknown {
  // Our own errors are on record already, or explain themselves.
  if (errorKindOf(error)) return error;
  const wrapper = namedError(name, `${heading}: ${describeError(error)}`, error);
  return withKind(wrapper, 'stray');
}

/**
 * Usually this is the iteration that started the code. But a broken interaction is thrown into whatever code made the call,
 * and belongs to the iteration that declared the interaction, which has recorded it.
 */
function iterationToBlame(error: unknown): RunningIteration | undefined {
  const active = activeIteration();
  return active?.hasRecorded(error) ? active : callingIteration();
}

function outsideWorkToBlame(): OutsideWork | undefined {
  return callingOutsideWork() ?? activeOutsideWork();
}

function failWithUnknownCause(error: unknown): void {
  addLateFailure(failureOf(error, createActivity('run', 'code that a spec file left running')));
}
