// Wraps `Runner#runTest`, with which Mocha runs one test between its "before each" and "after each" hooks.

import { applyPatch, requireMembers } from '../../context/patches.js';
import type { Runner, Suite, Test } from '../mocha-types.js';
import { isFeatureTest, withoutRetry } from './running-test.js';
import type { HookName } from './suite-tree.js';

type Done = (error?: unknown) => void;
type RunTest = (done: Done) => void;
type RunHooks = (name: HookName, done: (error?: unknown, failedSuite?: Suite) => void) => void;

interface RunnerInternals {
  /** The test that is about to run. */
  test?: Test & { pending?: boolean; setMaxListeners?(count: number): void };
  currentRunnable: unknown;
  /** Runs the hooks from the test's suite up to the root. */
  hookUp(name: HookName, done: Done): void;
  /** Runs the hooks from the root down to the test's suite. */
  hookDown(name: HookName, done: Done): void;
}

/**
 * Calls `around` in place of each run of a plain test. `around` must call `proceed` to run the test, and must call
 * `done` when the test has ended.
 */
export function aroundPlainTests(runner: Runner, around: (test: Test, proceed: RunTest, done: Done) => void): void {
  applyPatch<RunTest>('plainTests', runner, (runTest) => (done) => {
    const { test } = runner as Partial<RunnerInternals>;
    const isPlain = test && !isFeatureTest(test);
    if (!isPlain) return runTest.call(runner, done);
    // The test starts on a fresh stack, so that its errors show no frame of ours.
    const proceed: RunTest = (onEnd) => process.nextTick(runTest.bind(runner), forgottenAfterUse(onEnd));
    around(test, proceed, done);
  });
}

/** Mocha calls a test's callback once, but keeps it until the run ends. This lets go of all that `done` holds. */
function forgottenAfterUse(done: Done | undefined): Done {
  return (error) => {
    const onlyCall = done;
    done = undefined;
    onlyCall?.(error);
  };
}

/** Calls `begin` before the `beforeEach` hooks of each attempt, and calls what it returns after the `afterEach` hooks. */
export function aroundHooksOfEachTest(runner: Runner, begin: () => () => void): void {
  let end: (() => void) | undefined;
  const endIfBegun = (): void => {
    end?.();
    end = undefined;
  };
  applyPatch<RunHooks>('spanStart', runner, (hookDown) => (name, done) => {
    endIfBegun();
    end = begin();
    hookDown.call(runner, name, done);
  });
  applyPatch<RunHooks>('spanEnd', runner, (hookUp) => (name, done) => {
    hookUp.call(runner, name, (error, failedSuite) => {
      // After a hook has failed, Mocha comes here again for the hooks of the suites further out.
      const hasMoreHooks = error && failedSuite?.parent;
      if (!hasMoreHooks) endIfBegun();
      done(error, failedSuite);
    });
  });
}

/**
 * Runs each test up to `timesOf(test)` times, with its `afterEach` and `beforeEach` hooks in between, and stops at its
 * first failure. Mocha sees only the last run, and is not allowed to retry it. `explain` returns the error that Mocha
 * is to get for a failure.
 */
export function runRepeatedly(
  runner: Runner,
  timesOf: (test: Test) => number,
  explain: (error: unknown, time: number, times: number) => unknown,
): void {
  const internals = requireMembers<RunnerInternals>(runner, ['hookUp', 'hookDown'], 'repeat a test');
  applyPatch<RunTest>('repeats', runner, (runTest) => (done) => {
    const { test } = internals;
    const times = test ? timesOf(test) : 1;
    if (!test || times === 1) return runTest.call(runner, done);
    // Mocha adds a listener to the test for each run, and Node would warn of a leak.
    test.setMaxListeners?.(0);
    const retries = test.retries();

    const runOnce = (time: number): void => {
      // With no retries, a feature's test knows that each failure is final.
      test.retries(0);
      runTest.call(runner, (error) => {
        test.retries(retries);
        if (error) withoutRetry(test, () => done(explain(error, time, times)));
        else if (test.pending || time === times) done();
        else runHooksAndRepeat(time + 1);
      });
    };

    // Mocha has reported the failure of a hook already, so `done` gets no error for it.
    const runHooksAndRepeat = (time: number): void => {
      internals.hookUp('afterEach', (afterError) => {
        if (afterError) return done();
        internals.hookDown('beforeEach', (beforeError) => {
          if (beforeError || test.pending) return done();
          internals.currentRunnable = test;
          runOnce(time);
        });
      });
    };

    runOnce(1);
  });
}
