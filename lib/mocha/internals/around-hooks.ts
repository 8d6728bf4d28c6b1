// Wraps `Runner#hookDown` and `Runner#hookUp`, with which Mocha runs the "before each" and "after each" hooks of a test.
// A hook of our own would not do, because Mocha leaves out the remaining hooks of a suite after one has failed.

import { applyPatch } from '../../context/patches.js';
import type { Runner, Suite, Test } from '../mocha-types.js';
import { hasHookAround } from './runner.js';
import type { HookName } from './suite-tree.js';

type RunHooks = (name: HookName, done: (error?: unknown, failedSuite?: Suite) => void) => void;

interface AroundHooks {
  /**
   * The hooks wait for the promise, with no timeout. It must not reject. If it resolves to `false`, the test runs with
   * none of its hooks.
   */
  before(test: Test): Promise<boolean> | undefined;
  /** Called after the last hook. If a hook of the root suite fails, Mocha ends the test's suite without this call. */
  after(test: Test): void;
}

export function hasEachHooks({ parent }: Test): boolean {
  return hasHookAround(parent, 'beforeEach') || hasHookAround(parent, 'afterEach');
}

export function aroundEachHooks(runner: Runner, around: AroundHooks): void {
  const runningTest = (): Test => (runner as Runner & { test: Test }).test;
  let runsHooks = true;

  applyPatch<RunHooks>('waitBeforeHooks', runner, (hookDown) => (name, done) => {
    runsHooks = true;
    const waiting = around.before(runningTest());
    if (!waiting) return hookDown.call(runner, name, done);
    void waiting.then((mayRunHooks) => {
      runsHooks = mayRunHooks;
      // Mocha goes on outside the promise, so that an error of its own does not become a rejection.
      setImmediate(() => (mayRunHooks ? hookDown.call(runner, name, done) : done()));
    });
  });

  applyPatch<RunHooks>('releaseAfterHooks', runner, (hookUp) => (name, done) => {
    const test = runningTest();
    const finish: typeof done = (error, failedSuite) => {
      // After a failure, Mocha calls `hookUp` again for the outer suites.
      if (!error) around.after(test);
      done(error, failedSuite);
    };
    if (runsHooks) hookUp.call(runner, name, finish);
    else setImmediate(finish);
  });
}
