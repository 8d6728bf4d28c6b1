// Joins the mocks to Mocha's own tests: it checks what a plain test has declared, and marks where the hooks of each test begin and end.

import type { PlainTest } from '../../context/current.js';
import { existingAttempt, type PlainAttempt } from '../../mocks/plain-tests/attempt.js';
import { checkAttempt, describeStillUnmet, needsChecking, stopWatchingEvents } from '../../mocks/plain-tests/ending.js';
import { beginTestSpan } from '../../mocks/plain-tests/test-span.js';
import { errorKindOf } from '../../model/errors.js';
import { errorFor } from '../../runner/failures/failure-message.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { now } from '../../support/clock.js';
import { safeGet } from '../../support/objects.js';
import { aroundHooksOfEachTest } from '../internals/around-tests.js';
import { catchUncaughtErrors, wasSkipped, withoutRetry } from '../internals/running-test.js';
import type { Runner, Test, TestDone } from '../mocha-types.js';

const IN_THE_TEST = createActivity('it', 'the test');

export function traceTestSpans(runner: Runner): void {
  aroundHooksOfEachTest(runner, beginTestSpan);
}

/** Returns the function to call when the test has ended. It calls `done`, and does so at once if there is nothing to check. */
export function checkingMocks(test: Test, plainTest: PlainTest, done: TestDone): TestDone {
  return (error) => {
    const attempt = existingAttempt(plainTest);
    if (!attempt || !needsChecking(attempt) || wasSkipped(test)) {
      end(plainTest, attempt);
      done(error);
    } else if (error) {
      conclude(test, attempt, error, done);
    } else {
      // As in an iteration, a call that the test has set off but not awaited gets one turn to come.
      let uncaught: unknown;
      const stopCatching = catchUncaughtErrors(test, (thrown) => {
        uncaught ??= thrown;
        attempt.fail(thrown);
      });
      setImmediate(() => {
        stopCatching();
        conclude(test, attempt, uncaught, done);
      });
    }
  };
}

function end(plainTest: PlainTest, attempt: PlainAttempt | undefined): void {
  plainTest.endedAt = now();
  plainTest.recordFailure = undefined;
  if (attempt) stopWatchingEvents(attempt);
}

/** `ownError` is the failure that Mocha has seen, if any. */
function conclude(test: Test, attempt: PlainAttempt, ownError: unknown, done: TestDone): void {
  end(attempt.test, attempt);
  const isTimeout = safeGet(ownError, 'code') === 'ERR_MOCHA_TIMEOUT';
  const hint = isTimeout ? describeStillUnmet(attempt) : undefined;
  if (ownError) attempt.fail(ownError);
  try {
    checkAttempt(attempt, test.fn, !ownError);
  } catch (error) {
    // A matcher that is misused throws.
    attempt.fail(error);
  }

  const [first, ...later] = attempt.errors.map((error) => failureOf(error, IN_THE_TEST));
  const hasOnlyOwnError = first?.error === ownError && later.length === 0 && !errorKindOf(ownError) && !hint;
  if (!first || hasOnlyOwnError) return done(ownError);

  const fail = (): void => done(errorFor({ failures: [first, ...later], context: [hint] }));
  const hasMisuse = attempt.errors.some((error) => errorKindOf(error) === 'misuse');
  if (hasMisuse) withoutRetry(test, fail);
  else fail();
}
