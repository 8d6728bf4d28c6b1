// What is changed on Mocha's runner, for lack of a public way.

import { essential, patching, wrap } from '../../context/patches.js';
import { sourceOf } from '../../support/function-source.js';
import { noop } from '../../support/functions.js';
import type { Runner, RunnerListener, Suite, Test } from '../mocha-types.js';
import { keepsOwnTime } from './running-test.js';
import { type HookName, hooksOf } from './suite-tree.js';

const BATCH = 500;

interface RunnerInternals {
  total: number;
  fail(runnable: unknown, error: unknown): void;
  rawListeners(event: string): RunnerListener[];
  removeAllListeners(event: string): unknown;
  runTests(suite: Suite, done: (failedSuite?: Suite) => void): void;
  runSuite(suite: Suite, done: (failedSuite?: Suite) => void): void;
}

/**
 * Mocha recurses for each pending test in a row, and for each suite that it passes over, until the stack overflows. It
 * also takes each test off the front of a list, which makes a large table quadratic.
 */
export function runInBatches(runner: Runner): void {
  const { runTests } = runner as Partial<RunnerInternals>;
  if (!runTests || !/\.tests\.slice\(\)/.test(sourceOf(runTests))) return;
  wrap<typeof runTests>('manyTests', runner, () => (suite, done) => {
    const { tests } = suite;
    if (tests.length <= BATCH) return runTests.call(runner, suite, done);
    const runFrom = (start: number): void => {
      const batch = Object.assign(Object.create(tests) as Test[], { slice: () => tests.slice(start, start + BATCH) });
      runTests.call(runner, Object.create(suite, { tests: { value: batch } }) as Suite, (failedSuite) => {
        if (failedSuite || start + BATCH >= tests.length) done(failedSuite);
        else setImmediate(runFrom, start + BATCH);
      });
    };
    runFrom(0);
  });
  let suites = 0;
  wrap<RunnerInternals['runSuite']>('manySuites', runner, (runSuite) => (suite, done) => {
    if (++suites % BATCH === 0) setImmediate(() => runSuite.call(runner, suite, done));
    else runSuite.call(runner, suite, done);
  });
}

/**
 * Only for speed. Before and after a test, Mocha waits a turn of the event loop for each suite around it, also if none
 * has a hook. An iteration ends with a turn of its own, so one more between two tests is enough.
 */
export function skipEmptyHookRounds(runner: Runner): void {
  type Round = (name: HookName, done: () => void) => void;
  const internals = runner as Runner & { hookDown?: Round; hookUp?: Round; test?: Test };
  const { hookDown, hookUp } = internals;
  if (hookDown?.length !== 2 || hookUp?.length !== 2) return;
  const hasNone = (suite: Suite | undefined, name: HookName): boolean =>
    !suite || (hooksOf(suite, name).length === 0 && hasNone(suite.parent, name));
  const isEmpty = (name: HookName): boolean => keepsOwnTime(internals.test) && hasNone(runner.suite, name);
  const before: Round = (name, done) => (isEmpty(name) ? done() : hookDown.call(runner, name, done));
  const after: Round = (name, done) => (isEmpty(name) ? setImmediate(done) : hookUp.call(runner, name, done));
  wrap('hooksBefore', runner, () => before);
  wrap('hooksAfter', runner, () => after);
}

/** Runs `last` after every hook, and also in a run of no tests, which has none. Its error counts as a hook's. */
export function endWith(runner: Runner, title: string, last: () => Promise<Error | undefined>): void {
  const internals = essential<RunnerInternals>(runner, ['fail'], 'report a failure after the last hook');
  const root = runner.suite;
  const fail = (error: unknown): void => {
    if (!error) return;
    root.afterAll(title, noop);
    internals.fail(hooksOf(root, 'afterAll').pop(), error);
  };
  wrap<RunnerInternals['runSuite']>('lastFailures', runner, (runSuite) => (suite, done) => {
    const finish = (): void =>
      void last()
        .then(fail, fail)
        .then(done as () => void);
    runSuite.call(runner, suite, suite === root ? finish : done);
  });
}

/** Whether --grep and its like let the test run. */
export function isSelectedBy(runner: Runner, test: Test): boolean {
  return runner.grepTotal({ eachTest: (count: (one: Test) => void) => count(test) } as unknown as Suite) > 0;
}

export function recount(runner: Runner): void {
  (runner as Runner & RunnerInternals).total = runner.grepTotal(runner.suite);
}

/**
 * Corrects the number of tests, when rows come after the run has begun. The progress and landing reporters keep the
 * first number, and throw once they are past it, so they then stop drawing.
 */
export function correctTotal(runner: Runner, added: number): void {
  const internals = runner as Runner & RunnerInternals;
  internals.total += added;
  if (added <= 0) return;
  patching('lateRows');
  const listeners = internals.rawListeners('test end');
  internals.removeAllListeners('test end');
  for (const listener of listeners)
    runner.on('test end', tolerant.has(listener) ? listener : tolerate(runner, listener));
}

const tolerant = new WeakSet<object>();

function tolerate(runner: Runner, listener: (test: Test) => void): (test: Test) => void {
  const wrapper = (test: Test): void => {
    try {
      listener.call(runner, test);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      runner.off('test end', wrapper);
    }
  };
  tolerant.add(wrapper);
  return wrapper;
}

/** The runner's handler of uncaught exceptions, which would end a test without its cleanup. Only its name gives it away. */
export function mochasExceptionListener(): NodeJS.UncaughtExceptionListener | undefined {
  return process.listeners('uncaughtException').findLast(({ name }) => /^bound (?:_uncaught)?$/.test(name));
}
