// Tools such as WebdriverIO fire their hooks by replacing the global `it`, and wrapping each function that it is given.

import { misuse } from '../../model/errors.js';
import { LONGEST_TIMER } from '../../support/clock.js';
import { functionGivenTo } from '../internals/insertion-point.js';
import type { Context } from '../mocha-types.js';

/** Runs a test's work as the tool would have run a function that was given to `it`. */
export type TestWrapper = (context: Context, work: () => Promise<void>) => Promise<void>;

/** `undefined` if the global `it` takes functions as they are. It must be asked while a file loads. */
export function findTestWrapper(): TestWrapper | undefined {
  let current: (() => Promise<void>) | undefined;
  const delegate = (): Promise<void> | undefined => current?.();
  const wrapped = functionGivenTo(delegate);
  if (!wrapped || wrapped === delegate) return undefined;
  return async (context, work) => {
    const { test } = context;
    const timeout = test.timeout();
    let hasRun = false;
    current = () => {
      hasRun = true;
      test.timeout(timeout);
      return work();
    };
    // A timer of the tool's own would give up on the iteration before its cleanup. Mocha reads the longest one as none.
    test.timeout(LONGEST_TIMER - 1);
    try {
      await new Promise((resolve, reject) => {
        const given = wrapped.call(context, (error) => (error ? reject(error) : resolve(undefined)));
        if (wrapped.length === 0) resolve(given);
      });
    } finally {
      test.timeout(timeout);
    }
    if (!hasRun) throw misuse('A tool that has replaced the global it() did not run this test, and did not skip it.');
  };
}
