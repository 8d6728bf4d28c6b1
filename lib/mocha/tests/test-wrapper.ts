// Tools such as WebdriverIO fire their hooks by replacing the global `it`, and wrapping each function that is passed to
// it. Our tests do not go through `it`. So one function is passed through it, to get the tool's wrapper, and each test
// runs inside that.

import { misuse } from '../../model/errors.js';
import { LONGEST_TIMER } from '../../support/clock.js';
import { functionAfterGlobalIt } from '../internals/insertion-point.js';
import type { Context, TestFunction } from '../mocha-types.js';

/** Runs a test's work as the tool would have run a function that was passed to `it`. */
export type TestWrapper = (context: Context, work: () => Promise<void>) => Promise<void>;

/** Mocha takes the longest timer, and any longer one, for no timeout. */
const NEARLY_ENDLESS_TIMEOUT = LONGEST_TIMER - 1;

/** Returns `undefined` if the global `it` takes functions as they are. It must be called while a file loads. */
export function findTestWrapper(): TestWrapper | undefined {
  let currentWork: (() => Promise<void>) | undefined;
  const runCurrentWork = (): Promise<void> | undefined => currentWork?.();
  const wrapped = functionAfterGlobalIt(runCurrentWork);
  if (!wrapped || wrapped === runCurrentWork) return undefined;

  return async (context, work) => {
    const { test } = context;
    const timeout = test.timeout();
    let hasRun = false;
    currentWork = () => {
      hasRun = true;
      test.timeout(timeout);
      return work();
    };
    // The tool may set a timer of its own from the test's timeout. That would give up on the iteration before its cleanup.
    test.timeout(NEARLY_ENDLESS_TIMEOUT);
    try {
      await callTestFunction(wrapped, context);
    } finally {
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
    if (fn.length === 0) resolve(returned);
  });
}
