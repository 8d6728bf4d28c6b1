// Tools such as WebdriverIO fire their hooks by replacing the global `it`, and wrapping each test function. Our tests
// do not go through `it`. So this file passes one function to `it`, and keeps the wrapper that the tool puts around the
// function. Each of our tests then runs inside that wrapper.

import { misuse } from '../../model/errors.js';
import { LONGEST_TIMER } from '../../support/clock.js';
import { hasParameters } from '../../support/functions.js';
import { functionAfterGlobalIt } from '../internals/insertion-point.js';
import type { Context, TestFunction } from '../mocha-types.js';

/** Runs a test's work as the tool would have run a function that was passed to `it`. */
export type TestWrapper = (context: Context, work: () => Promise<void>) => Promise<void>;

/**
 * About 25 days. Mocha would turn a timeout of `LONGEST_TIMER` or more into 0, so this is the longest that a test can
 * have.
 */
const NEARLY_ENDLESS_TIMEOUT = LONGEST_TIMER - 1;

/** Returns `undefined` if no tool wraps test functions. Call this only while a spec file loads. */
export function findTestWrapper(): TestWrapper | undefined {
  let currentWork: (() => Promise<void>) | undefined;
  const runCurrentWork = (): Promise<void> | undefined => currentWork?.();
  const wrapped = functionAfterGlobalIt(runCurrentWork);
  if (!wrapped || wrapped === runCurrentWork) return undefined;

  return async (context, work) => {
    const { test } = context;
    const timeout = test.timeout();
    // The tool may set a timer of its own from the test's timeout, and would then give up on the iteration before its
    // cleanup. So the tool sees a timeout that never comes.
    test.timeout(NEARLY_ENDLESS_TIMEOUT);
    let hasRun = false;
    // The tool's wrapper calls this later, during `callTestFunction`. The work needs the real timeout again.
    currentWork = () => {
      hasRun = true;
      test.timeout(timeout);
      return work();
    };
    try {
      await callTestFunction(wrapped, context);
    } finally {
      // This is for a wrapper that never called `currentWork`.
      test.timeout(timeout);
    }
    if (!hasRun) throw misuse('A tool that has replaced the global it() did not run this test, and did not skip it.');
  };
}

/** Waits as Mocha would: for `done` if the function has a parameter, and otherwise for what it returns. */
function callTestFunction(fn: TestFunction, context: Context): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const returned = fn.call(context, (error) => {
      if (error) reject(error);
      else resolve(undefined);
    });
    const takesDone = hasParameters(fn);
    if (!takesDone) resolve(returned);
  });
}
