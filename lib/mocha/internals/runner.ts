// What is changed on Mocha's runner, for lack of a public way.

import { announcePatch, applyPatch, requireMembers } from '../../context/patches.js';
import { sourceOf } from '../../support/function-source.js';
import { noop } from '../../support/functions.js';
import type { Runner, RunnerListener, Suite, Test } from '../mocha-types.js';
import { isFeatureTest } from './running-test.js';
import { type HookName, hooksOf } from './suite-tree.js';

/** How many tests or suites may run before the stack is unwound. */
const BATCH_SIZE = 500;

/** Mocha passes the suite whose hook has failed, if there is one. */
type SuiteDone = (failedSuite?: Suite) => void;
type RunSuite = (suite: Suite, done: SuiteDone) => void;
type RunHooks = (name: HookName, done: () => void) => void;

interface RunnerInternals {
  total: number;
  /** The test that is running, or is about to. */
  test?: Test;
  fail(runnable: unknown, error: unknown): void;
  rawListeners(event: string): RunnerListener[];
  removeAllListeners(event: string): unknown;
  /** Runs the tests that are directly in a suite. */
  runTests?: RunSuite;
  hookDown?: RunHooks;
  hookUp?: RunHooks;
}

function internalsOf(runner: Runner): RunnerInternals {
  return runner as Runner & RunnerInternals;
}

/**
 * Running in batches solves two problems of a large run. First, Mocha recurses for each pending test and for each suite
 * that it skips, so thousands in a row overflow the stack. Second, Mocha takes each test off the front of a list, which
 * makes the time for a large table quadratic.
 */
export function runInBatches(runner: Runner): void {
  const { runTests } = internalsOf(runner);
  // `withTestsFrom` relies on this detail of Mocha's code.
  const slicesItsTests = runTests && sourceOf(runTests).includes('.tests.slice()');
  if (!slicesItsTests) return;
  runTestsInBatches(runner, runTests);
  runSuitesInBatches(runner);
}

function runTestsInBatches(runner: Runner, runTests: RunSuite): void {
  applyPatch<RunSuite>('manyTests', runner, () => (suite, done) => {
    const { tests } = suite;
    if (tests.length <= BATCH_SIZE) return runTests.call(runner, suite, done);
    const runBatch = (start: number): void => {
      const end = start + BATCH_SIZE;
      runTests.call(runner, withTestsFrom(suite, tests, start), (failedSuite) => {
        if (failedSuite || end >= tests.length) done(failedSuite);
        else setImmediate(runBatch, end);
      });
    };
    runBatch(0);
  });
}

/**
 * A stand-in for `suite`. Mocha runs the tests in `suite.tests.slice()`, and here that call returns only the batch from
 * `start` on. Any other code that reads `tests` still sees them all.
 */
function withTestsFrom(suite: Suite, tests: readonly Test[], start: number): Suite {
  const standIn = Object.create(tests) as Test[];
  standIn.slice = () => tests.slice(start, start + BATCH_SIZE);
  return Object.create(suite, { tests: { value: standIn } }) as Suite;
}

function runSuitesInBatches(runner: Runner): void {
  let suiteCount = 0;
  applyPatch<RunSuite>('manySuites', runner, (runSuite) => (suite, done) => {
    suiteCount++;
    if (suiteCount % BATCH_SIZE === 0) setImmediate(() => runSuite.call(runner, suite, done));
    else runSuite.call(runner, suite, done);
  });
}

/**
 * This is only for speed, which the benchmark of many rows shows. Before and after a test, Mocha waits a turn of the
 * event loop for each suite around it, even if no suite has a hook. For a feature's test with no hooks, this leaves out
 * all those turns but one after the test. That is enough, as an iteration also waits a turn at its end.
 */
export function skipEmptyHookRounds(runner: Runner): void {
  const internals = internalsOf(runner);
  const { hookDown, hookUp } = internals;
  const haveKnownParameters = hookDown?.length === 2 && hookUp?.length === 2;
  if (!haveKnownParameters) return;
  const canSkip = (name: HookName): boolean => isFeatureTest(internals.test) && !hasHookAround(runner.suite, name);

  applyPatch<RunHooks>('hooksBefore', runner, () => (name, done) => {
    if (canSkip(name)) done();
    else hookDown.call(runner, name, done);
  });
  applyPatch<RunHooks>('hooksAfter', runner, () => (name, done) => {
    if (canSkip(name)) setImmediate(done);
    else hookUp.call(runner, name, done);
  });
  // A feature's suite seldom has "before all" or "after all" hooks either.
  applyPatch<RunHooks>('hooksOfFeature', runner, (hook) => (name, done) => {
    const { suite } = runner;
    const isOfFeature = suite.suites.length === 0 && isFeatureTest(suite.tests[0]);
    if (isOfFeature && name.endsWith('All') && hooksOf(suite, name).length === 0) done();
    else hook.call(runner, name, done);
  });
}

export function hasHookAround(suite: Suite | undefined, name: HookName): boolean {
  if (!suite) return false;
  return hooksOf(suite, name).length > 0 || hasHookAround(suite.parent, name);
}

/**
 * Runs `lastCheck` after Mocha's last hook. It also runs if there are no tests, when Mocha runs no hook at all. An
 * error that `lastCheck` returns or throws is reported as the failure of an "after all" hook with this `title`.
 */
export function addLastCheck(runner: Runner, title: string, lastCheck: () => Promise<Error | undefined>): void {
  requireFail(runner);
  const root = runner.suite;
  const reportAsHook = (error: unknown): void => {
    if (error) failAsHook(runner, title, error);
  };
  applyPatch<RunSuite>('lastFailures', runner, (runSuite) => (suite, done) => {
    if (suite !== root) return runSuite.call(runner, suite, done);
    runSuite.call(runner, root, () => {
      const reported = lastCheck().then(reportAsHook, reportAsHook);
      void reported.then(() => done());
    });
  });
}

/** Whether --grep and its like let the test run. */
export function isSelectedBy(runner: Runner, test: Test): boolean {
  // Mocha can only count the matching tests of a whole suite. It calls nothing but `eachTest` on the suite, so a fake
  // one will do.
  const suiteOfOneTest = { eachTest: (visit: (test: Test) => void) => visit(test) };
  return runner.grepTotal(suiteOfOneTest as unknown as Suite) > 0;
}

/** Counts the tests again, after some have been added or taken out. */
export function recount(runner: Runner): void {
  internalsOf(runner).total = runner.grepTotal(runner.suite);
}

/** Corrects the number of tests, when rows come after the run has begun. `added` may be negative. */
export function correctTotal(runner: Runner, added: number): void {
  internalsOf(runner).total += added;
  if (added > 0) guardProgressBars(runner);
}

/** The listeners that `withRangeErrorGuard` has made. */
const guardedListeners = new WeakSet<object>();

/**
 * The progress and landing reporters keep the first number of tests, and throw a RangeError once more tests than that
 * have ended. With this guard, such a reporter stops drawing, and the run goes on.
 */
function guardProgressBars(runner: Runner): void {
  const internals = internalsOf(runner);
  announcePatch('lateRows');
  const listeners = internals.rawListeners('test end');
  internals.removeAllListeners('test end');
  for (const listener of listeners) {
    const guarded = guardedListeners.has(listener) ? listener : withRangeErrorGuard(runner, listener);
    runner.on('test end', guarded);
  }
}

function withRangeErrorGuard(runner: Runner, listener: RunnerListener): RunnerListener {
  const guarded = (test: Test): void => {
    try {
      listener.call(runner, test);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      runner.off('test end', guarded);
    }
  };
  guardedListeners.add(guarded);
  return guarded;
}

/**
 * Finds Mocha's listener for uncaught exceptions, which would end a test without its cleanup. The listener can be
 * recognised only by the name of its function.
 */
export function mochasExceptionListener(): NodeJS.UncaughtExceptionListener | undefined {
  // The name depends on the version of Mocha.
  const knownNames = ['bound _uncaught', 'bound '];
  return process.listeners('uncaughtException').findLast(({ name }) => knownNames.includes(name));
}

/** Reports `error` as the failure of an "after all" hook of the root suite. */
export function failAsHook(runner: Runner, title: string, error: unknown): void {
  // Only a suite can make a hook, so one is added and taken out again.
  runner.suite.afterAll(title, noop);
  const hook = hooksOf(runner.suite, 'afterAll').pop();
  requireFail(runner).fail(hook, error);
}

function requireFail(runner: Runner): RunnerInternals {
  return requireMembers<RunnerInternals>(runner, ['fail'], 'report a failure after the last hook');
}
