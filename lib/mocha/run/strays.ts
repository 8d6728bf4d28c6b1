// A stray error is an uncaught exception or an unhandled rejection. This file sends each one to the iteration that
// caused it.

import { activeIteration, callingIteration, type RunningIteration } from '../../context/current.js';
import { activeOutsideWork } from '../../context/helpers.js';
import { listenTo } from '../../context/patches.js';
import { errorKindOf, namedError, withKind } from '../../model/errors.js';
import { noop } from '../../support/functions.js';
import { describeError } from '../../values/printing/error-text.js';
import { mochasExceptionListener } from '../internals/runner.js';

function asUncaughtException(error: unknown): unknown {
  return wrapStray(error, 'UncaughtException', 'Uncaught exception');
}

function asUnhandledRejection(reason: unknown): unknown {
  return wrapStray(reason, 'UnhandledRejection', 'Unhandled rejection');
}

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

/** Mocha emits each rejection a second time. */
const seenRejections = new WeakSet<object>();

function onRejection(reason: unknown, promise: Promise<unknown> | undefined): void {
  if (promise) {
    if (seenRejections.has(promise)) return;
    seenRejections.add(promise);
  }
  const owner = iterationToBlame(reason) ?? activeOutsideWork();
  owner?.fail(asUnhandledRejection(reason));
}

/** Starts to catch unhandled rejections, which Mocha would swallow. */
export function catchRejections(): void {
  listenTo('rejection', onRejection);
}

/**
 * Starts to catch uncaught exceptions in place of Mocha, which would end whichever test is running, without its
 * cleanup. Returns the function that undoes this.
 */
export function catchExceptions(): () => void {
  const mochasListener = mochasExceptionListener();
  if (!mochasListener) return noop;
  const onException: NodeJS.UncaughtExceptionListener = (error, origin) => {
    const run = iterationToBlame(error);
    const outsideWork = activeOutsideWork();
    if (run) run.interrupt(asUncaughtException(error));
    else if (outsideWork) outsideWork.fail(asUncaughtException(error));
    else mochasListener(error, origin);
  };
  process.off('uncaughtException', mochasListener);
  const stopListening = listenTo('exception', onException);
  return () => {
    stopListening();
    listenTo('exception', mochasListener);
  };
}
