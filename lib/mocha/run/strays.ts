import { activeIteration, callingIteration, type RunningIteration } from '../../context/current.js';
import { activeOutsideWork } from '../../context/helpers.js';
import { listenTo } from '../../context/patches.js';
import { errorKindOf, namedError, withKind } from '../../model/errors.js';
import { describeError } from '../../values/printing/error-text.js';
import { mochasExceptionListener } from '../internals/runner.js';

/** Our own errors are on record already, or explain themselves. */
function stray(name: string, lead: string, error: unknown): unknown {
  return errorKindOf(error) ? error : withKind(namedError(name, `${lead}: ${describeError(error)}`, error), 'stray');
}

/** A broken interaction is thrown into whatever code made the call, and is the affair of the test that declared it. */
function ownerOf(error: unknown): RunningIteration | undefined {
  const active = activeIteration();
  return active?.hasRecorded(error) ? active : callingIteration();
}

/** Mocha emits each rejection a second time. */
const seen = new WeakSet<object>();

function onRejection(reason: unknown, promise: Promise<unknown> | undefined): void {
  if (promise && seen.has(promise)) return;
  if (promise) seen.add(promise);
  (ownerOf(reason) ?? activeOutsideWork())?.fail(stray('UnhandledRejection', 'Unhandled rejection', reason));
}

/** Sends each unhandled rejection, which Mocha would swallow, to the iteration that caused it. */
export function catchRejections(): void {
  listenTo('rejection', onRejection);
}

/**
 * Sends each uncaught exception to the iteration that caused it. Mocha would end whichever test is running, without
 * its cleanup. Gives the function that undoes this.
 */
export function catchExceptions(): () => void {
  const mochas = mochasExceptionListener();
  if (!mochas) return () => {};
  const onException: NodeJS.UncaughtExceptionListener = (error, origin) => {
    const [run, outside] = [ownerOf(error), activeOutsideWork()];
    if (run) run.interrupt(stray('UncaughtException', 'Uncaught exception', error));
    else if (outside) outside.fail(stray('UncaughtException', 'Uncaught exception', error));
    else mochas(error, origin);
  };
  process.off('uncaughtException', mochas);
  const stop = listenTo('exception', onException);
  return () => (stop(), void listenTo('exception', mochas));
}
