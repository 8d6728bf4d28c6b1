import { essential, wrap } from '../../context/patches.js';
import type { Runner, Test } from '../mocha-types.js';
import { keepsOwnTime, withoutRetry } from './running-test.js';
import type { HookName } from './suite-tree.js';

type Done = (error?: unknown) => void;

interface Internals {
  test?: Test & { pending?: boolean; setMaxListeners?(count: number): void };
  currentRunnable: unknown;
  runTest(done: Done): void;
  hookUp(name: HookName, done: Done): void;
  hookDown(name: HookName, done: Done): void;
}

/** Lets `around` wrap each start of a plain test. It calls `proceed` with what must run when the test has ended. */
export function aroundPlainTests(
  runner: Runner,
  around: (test: Test, proceed: (done: Done) => void, done: Done) => void,
): void {
  wrap<Internals['runTest']>('plainTests', runner, (runTest) => (done) => {
    const { test } = runner as Partial<Internals>;
    if (!test || keepsOwnTime(test)) return runTest.call(runner, done);
    // On a stack of its own, so that the test's errors show no frame of ours.
    around(test, (ended) => process.nextTick(runTest.bind(runner), ended), done);
  });
}

/** Runs a test that passes again, with its hooks, until it has run `timesOf` times. Mocha sees only the last, and may not retry it. */
export function runRepeatedly(
  runner: Runner,
  timesOf: (test: Test) => number,
  explain: (error: unknown, time: number, times: number) => unknown,
): void {
  const internals = essential<Internals>(runner, ['hookUp', 'hookDown'], 'repeat a test');
  wrap<Internals['runTest']>('repeats', runner, (runTest) => (done) => {
    const { test } = internals;
    const times = test ? timesOf(test) : 1;
    if (!test || times === 1) return runTest.call(runner, done);
    // Mocha adds a listener each time.
    test.setMaxListeners?.(0);
    // With no retries, a feature's test knows that each failure is final.
    const retries = test.retries();
    const run = (time: number): void => {
      test.retries(0);
      runTest.call(runner, (error) => {
        test.retries(retries);
        if (error) return withoutRetry(test, () => done(explain(error, time, times)));
        if (test.pending || time === times) return done();
        // A hook that fails has reported that itself.
        internals.hookUp('afterEach', (afterError) => {
          if (afterError) return done();
          internals.hookDown('beforeEach', (beforeError) => {
            if (beforeError || test.pending) return done();
            internals.currentRunnable = test;
            run(time + 1);
          });
        });
      });
    };
    run(1);
  });
}
