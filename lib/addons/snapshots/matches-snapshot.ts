// The public function `matchesSnapshot`. This file checks where it is called from, and compare-snapshot.ts does the rest.

import { callingCondition, type ConditionCall } from '../../conditions/condition-call.js';
import { factsOf } from '../../conditions/source/facts.js';
import { startsStatement } from '../../conditions/source/statement-at-site.js';
import {
  callingIteration,
  callingTest,
  isInProbe,
  liveIteration,
  type RunningIteration,
} from '../../context/current.js';
import { callingAttempt } from '../../context/polling.js';
import { errorKindOf, misuse } from '../../model/errors.js';
import { tryOr } from '../../support/functions.js';
import { Site } from '../../support/site.js';
import { compareWithSnapshot, RESULT_IS_DISCARDED } from './compare-snapshot.js';
import type { Mask } from './mask.js';
import { peekNextNumber } from './snapshot-numbers.js';
import { parseRequest } from './snapshot-request.js';
import { snapshotState } from './snapshot-run.js';
import { printsAs } from './snapshot-text.js';

/**
 * Whether `value` prints as it did when its snapshot was stored, in `__snapshots__` beside the spec file. A missing
 * snapshot is written, and fails that run. `--snapshots=update` rewrites them.
 *
 * A string as the second argument is the snapshot's name. The parts that `mask` has matchers for must match those, and
 * are stored as `[masked]`.
 *
 * @example .then(({ result }) => matchesSnapshot(result.body, { mask: { id: _, lines: [{ createdAt: _ }] } }))
 */
export function matchesSnapshot<T>(value: T, options?: string | { name?: string; mask?: NoInfer<Mask<T>> }): boolean;
export function matchesSnapshot(...args: unknown[]): boolean {
  // Code that outlived its test must not use up a snapshot of the test that is running now, or make that test fail. So
  // such a call compares nothing, and is reported at the end of the run.
  const endedTestTitle = titleOfEndedCaller();
  if (endedTestTitle !== undefined && !matchesRunningTest(args)) {
    recordLateCall(endedTestTitle);
    return true;
  }

  // In a plain Mocha test, there is no iteration and no condition.
  const iteration = liveIteration('matchesSnapshot()');
  const conditionCall = iteration ? callingCondition() : undefined;
  try {
    const request = parseRequest(args);
    const site = new Site(matchesSnapshot);
    checkCaller(iteration, conditionCall, site);
    return compareWithSnapshot(request, iteration, conditionCall, site);
  } catch (error) {
    recordError(error, iteration);
    throw error;
  }
}

/** If the calling code was started by a test that has ended since, returns the title of that test. */
function titleOfEndedCaller(): string | undefined {
  const snapshots = snapshotState().current;
  if (!snapshots || isInProbe()) return undefined;
  const runningPlainTest = snapshots.findRunningPlainTest();

  const plainCaller = callingTest();
  if (plainCaller) {
    const isStillRunning = plainCaller === runningPlainTest?.execution;
    return isStillRunning ? undefined : plainCaller.plainTitle();
  }

  // The calling code may be from an iteration that has ended. While a feature's test runs, `liveIteration` refuses such
  // a call. So it needs a check here only while a plain test runs.
  if (!runningPlainTest) return undefined;
  const caller = callingIteration();
  return caller?.ended ? caller.iteration.name : undefined;
}

/**
 * Whether the value equals the stored text of the running plain test's next snapshot. If so, the call is accepted,
 * though it seems to come from an ended test.
 *
 * The origin of a call can mislead. Say that one test opens a socket, and a later test adds a listener to the socket.
 * Node traces the listener to the first test, although it belongs to the later test.
 */
function matchesRunningTest(args: readonly unknown[]): boolean {
  const snapshots = snapshotState().current;
  const test = snapshots?.findRunningPlainTest();
  const request = tryOr(() => parseRequest(args), undefined);
  if (!snapshots || !test || !request || callingAttempt()) return false;

  const store = snapshots.storeFor(test.file);
  const number = peekNextNumber(request.name ?? '', test.execution);
  const key = store.keyOf(test, request.name, number);
  return printsAs(request.value, store.storedText(key));
}

/** The error is reported at the end of the run. */
function recordLateCall(testTitle: string): void {
  const error = misuse(
    'matchesSnapshot() was called by code that outlived its test, so nothing was compared or written. ' +
      'Await the value in the test, and call it there.',
  );
  Error.captureStackTrace(error, matchesSnapshot);
  snapshotState().current?.lateCalls.push({ testTitle, error });
}

/** Records an error that is about to be thrown, so that no `catch` in the user's code can hide it. */
function recordError(error: unknown, iteration: RunningIteration | undefined): void {
  const kind = errorKindOf(error);
  if (!kind) return;
  // In a feature, a mismatch is not thrown but fails the condition. So only a misuse needs recording.
  if (iteration) {
    if (kind === 'misuse') iteration.fail(error);
    return;
  }

  Error.captureStackTrace(error as Error, matchesSnapshot);
  // Inside `eventually`, an attempt is allowed to fail, so its error is not recorded.
  if (callingAttempt()) return;
  const snapshots = snapshotState().current;
  const test = snapshots?.findRunningPlainTest();
  if (snapshots && test) snapshots.thrownErrors.push({ test, error });
}

/** Refuses a call in a place where a snapshot makes no sense, or where a mismatch could not fail the test. */
function checkCaller(
  iteration: RunningIteration | undefined,
  conditionCall: ConditionCall | undefined,
  site: Site,
): void {
  if (iteration?.hasGeneratedRow) {
    throw misuse('matchesSnapshot() cannot be used with generated rows, which differ from run to run. Use a table.');
  }
  if (iteration && !conditionCall) {
    throw misuse(
      'matchesSnapshot() is a condition, and nothing here would read its answer. Move it to a then or an expect.',
    );
  }
  if (conditionCall?.isMatcher) {
    throw misuse('matchesSnapshot() cannot be in that(), which is tried on any number of values. Move it to a then.');
  }

  // The source text of the condition shows what the condition does with the result. `usage` is `undefined` if the call
  // is not in that text: it is in a plain test, or in a function that the condition calls.
  const usage = conditionCall ? factsOf(conditionCall.condition).matchesSnapshot : undefined;
  if (usage?.isNegated) {
    throw misuse('!matchesSnapshot(...) would pass for nearly any value. Say what the value must be.');
  }
  // A condition that has its verdict already cannot use the result.
  if (conditionCall?.isJudged) throw misuse(RESULT_IS_DISCARDED);
  const isDiscarded = usage ? usage.isDiscarded : startsStatement(site, 'matchesSnapshot');
  if (isDiscarded) throw misuse(RESULT_IS_DISCARDED);
}
