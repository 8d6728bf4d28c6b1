// Lets `matches()` fail a plain test, and explain that failure.

import { addDifferences, failureOfReturnValue } from '../../conditions/plain-verdict.js';
import type { PlainTest } from '../../context/current.js';
import { hasParameters } from '../../support/functions.js';
import { isThenable } from '../../support/type-guards.js';
import { wasSkipped } from '../internals/running-test.js';
import type { Test, TestFunction } from '../mocha-types.js';

type Done = (error?: unknown) => void;

/** Matches `matches(`, and a compiler's `(0, import_blockspec.matches)(`. */
const CALL_OF_MATCHES = /\bmatches\d*\)?\(/;

/** Runs `test` with `proceed`. Only a test whose source has such a call gets a wrapper, so any other runs as it is. */
export function runWithMatches(test: Test, attempt: PlainTest, proceed: (done: Done) => void, done: Done): void {
  const { fn } = test;
  const isWrapped = fn !== undefined && CALL_OF_MATCHES.test(test.body ?? '');
  if (isWrapped) test.fn = judgingReturnValue(fn, attempt);
  proceed((error) => {
    if (isWrapped) test.fn = fn;
    if (error) addDifferences(attempt, error);
    // A test that takes `done` may call `matches()` long after its function has returned.
    const endsWithDone = isWrapped && !error && hasParameters(fn) && !wasSkipped(test);
    done(endsWithDone ? failureOfReturnValue(attempt, fn, undefined) : error);
  });
}

function judgingReturnValue(fn: TestFunction, attempt: PlainTest): TestFunction {
  const judge = (value: unknown): unknown => {
    const failure = failureOfReturnValue(attempt, fn, value);
    if (failure) throw failure;
    return value;
  };
  return function (...args) {
    const returned = fn.apply(this, args);
    // Mocha refuses a promise from a test that takes `done`, and must see it for that.
    return isThenable(returned) ? Promise.resolve(returned).then(judge) : judge(returned);
  };
}
