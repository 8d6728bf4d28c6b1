// After an interruption, makes Mocha's runner start no further test, and go on to its remaining hooks.

import { activeIteration } from '../../context/current.js';
import {
  interruptionError,
  isInterrupted,
  LIMIT_AFTER_INTERRUPTION,
  onInterruption,
} from '../../context/interruption.js';
import { withoutRetry } from '../internals/running-test.js';
import type { Runnable, Runner, Test, TestDone } from '../mocha-types.js';
import { isOwnHook } from '../tests/hooks.js';

/** Returns the function to call when the runner has ended. */
export function abortOnInterruption(runner: Runner): () => void {
  let runningHook: Runnable | undefined;
  runner.prependListener('hook', (hook) => {
    runningHook = hook;
    if (isInterrupted()) ensureTimeout(hook);
  });
  runner.prependListener('hook end', () => {
    runningHook = undefined;
  });

  return onInterruption(() => {
    runner.abort();
    activeIteration()?.interrupt(interruptionError());
    if (runningHook) ensureTimeout(runningHook);
  });
}

/**
 * A running hook is not cut short, since an `after` hook may have to undo its work. But it must not run for ever, so it gets a
 * timeout if it has none. Our own hooks need none, as they time each piece of their work.
 */
function ensureTimeout(hook: Runnable): void {
  if (hook.timeout() === 0 && !isOwnHook(hook)) hook.timeout(LIMIT_AFTER_INTERRUPTION);
}

/** Runs a plain test with `proceed`. It has no cleanup but its hooks, so an interruption fails it at once. */
export function runUntilInterrupted(test: Test, proceed: (done: TestDone) => void, done: TestDone): void {
  let wasInterrupted = false;
  const stopListening = onInterruption(() => {
    wasInterrupted = true;
    withoutRetry(test, () => done(interruptionError()));
  });
  // If the interruption came before this test, the listener above has been called already.
  if (wasInterrupted) return;
  proceed((error) => {
    stopListening();
    if (!wasInterrupted) done(error);
  });
}
