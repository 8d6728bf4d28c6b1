import { processWide } from '../../support/process-wide.js';
import type { Runner, Test } from '../mocha-types.js';
import { essential } from './essential.js';
import type { HookName } from './suite-tree.js';

type Done = (error?: unknown) => void;

interface Internals {
  test?: Test & { pending?: boolean; setMaxListeners?(count: number): void };
  currentRunnable: unknown;
  runTest(done: Done): void;
  hookUp(name: HookName, done: Done): void;
  hookDown(name: HookName, done: Done): void;
}

const starts = processWide('starts', () => new WeakMap<Test, object>());

/** Another object each time that a test starts, as a retry is a copy already. */
export function startOf(test: Test): object {
  return starts.get(test) ?? test;
}

/** Runs a test that passes again, with its hooks, until it has run `timesOf` times. Mocha sees only the last. */
export function runRepeatedly(
  runner: Runner,
  timesOf: (test: Test) => number,
  explain: (error: unknown, time: number, times: number) => unknown,
): void {
  const internals = essential<Internals>(runner, ['runTest', 'hookUp', 'hookDown'], 'repeat a test');
  const { runTest } = internals;
  internals.runTest = (done) => {
    const { test } = internals;
    const times = test ? timesOf(test) : 1;
    if (!test || times === 1) return runTest.call(runner, done);
    // Mocha adds a listener each time.
    test.setMaxListeners?.(0);
    const run = (time: number): void =>
      runTest.call(runner, (error) => {
        if (error || test.pending || time === times) return done(error && explain(error, time, times));
        // A hook that fails has reported that itself.
        internals.hookUp('afterEach', (afterError) => {
          if (afterError) return done();
          internals.hookDown('beforeEach', (beforeError) => {
            if (beforeError || test.pending) return done();
            internals.currentRunnable = test;
            starts.set(test, {});
            run(time + 1);
          });
        });
      });
    run(1);
  };
}
