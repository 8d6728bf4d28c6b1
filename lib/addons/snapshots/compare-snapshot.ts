// Compares a value with its stored snapshot, and decides whether to store a new text.

import type { ConditionCall } from '../../conditions/condition-call.js';
import { isInProbe, recordMisuse, type RunningIteration } from '../../context/current.js';
import { callingAttempt } from '../../context/polling.js';
import { failedCheck, misuse } from '../../model/errors.js';
import { shortPath } from '../../support/site.js';
import { warn } from '../../support/stderr.js';
import { indent, paragraphs } from '../../support/words.js';
import type { ComparedValues } from '../../values/compared-values.js';
import { clipLines, lineDifferences } from '../../values/printing/line-differences.js';
import { takeNextNumber } from './snapshot-numbers.js';
import type { SnapshotRequest } from './snapshot-request.js';
import { type SnapshotRun, snapshotState, type SnapshotTest } from './snapshot-run.js';
import type { SnapshotStore } from './snapshot-store.js';
import { printsAs, snapshotText, trySnapshotText } from './snapshot-text.js';

export const RESULT_IS_DISCARDED =
  'The answer of matchesSnapshot() is thrown away, so it can never fail. ' +
  'Return it from the condition, or write assert(matchesSnapshot(...)).';

/** One entry of a snapshot file, and the call that asks for it. */
interface Comparison {
  readonly snapshots: SnapshotRun;
  readonly store: SnapshotStore;
  readonly test: SnapshotTest;
  readonly key: string;
  /** For messages, such as `snapshot "adds 1" in cart.spec.ts.snap`. */
  readonly label: string;
  /** In a plain Mocha test, this and `conditionCall` are `undefined`. */
  readonly iteration: RunningIteration | undefined;
  readonly conditionCall: ConditionCall | undefined;
}

/** Returns the result of `matchesSnapshot`. In a plain Mocha test, it throws instead of returning `false`. */
export function compareWithSnapshot(
  { value, name, maskProblems }: SnapshotRequest,
  iteration: RunningIteration | undefined,
  conditionCall: ConditionCall | undefined,
): boolean {
  const snapshots = snapshotState().current;
  const test = snapshots?.findRunningTest(iteration);
  if (!snapshots || !test) {
    throw recordMisuse(
      'matchesSnapshot() was called outside a test, so the snapshot would have no name. Move it into one.',
    );
  }
  const store = snapshots.storeFor(test.file);
  const number = takeNextNumber(name ?? '', test.execution, callingAttempt());
  const key = store.keyOf(test, name, number);

  // A probe only asks whether the condition holds, and must change no snapshot.
  if (isInProbe()) {
    if (maskProblems.length === 0 && printsAs(value, store.storedText(key))) return true;
    return reportMismatch(conditionCall, 'It differs.');
  }

  snapshots.titlesWithSnapshots.add(test.title);
  if (!store.claimKey(key, test.identity)) {
    throw misuse(`Two tests have the snapshot "${key}". Give one of them another title, or its snapshot a name.`);
  }

  const label = `snapshot "${key}" in ${shortPath(store.path)}`;
  if (maskProblems.length > 0) {
    const heading = `The value does not fit the mask of the ${label}, so nothing was compared or written:`;
    const problems = indent(clipLines(maskProblems));
    return reportMismatch(conditionCall, `${heading}\n\n${problems}`);
  }
  return compareOrWrite(value, { snapshots, store, test, key, label, iteration, conditionCall });
}

function compareOrWrite(value: unknown, comparison: Comparison): boolean {
  const { snapshots, store, test, key, label, iteration } = comparison;
  // The snapshot of a known bug holds the right value, so an update must not replace it with the wrong one.
  const mayReplace = snapshots.isUpdate && !iteration?.isKnownToFail;
  const mayCreate = snapshots.isUpdate || !snapshots.isCi;

  const expected = store.storedText(key);
  const isMissing = expected === undefined;
  const mayWrite = isMissing ? mayCreate : mayReplace;
  const actual = textToCompare(value, expected, { mayReplace, label });

  // Inside `eventually` the value may still change. So every attempt fails, and the value of the last one is written.
  const attempt = callingAttempt();
  if (mayWrite && actual !== expected && attempt && !attempt.isLast) {
    attempt.poll.wantsFinalAttempt = true;
    return reportDifference(comparison, actual, expected);
  }

  if (snapshots.isUpdate && mayWrite) {
    const isAccepted = store.acceptForUpdate(key, actual, test.execution);
    if (!isAccepted) throw misuse(`The ${label} has had two values in this run, so no update can make it match.`);
  }

  if (actual === expected) return true;
  if (mayWrite) store.setText(key, actual);
  if (mayReplace) return true;
  if (!isMissing) return reportDifference(comparison, actual, expected);

  const error = missingSnapshotError(comparison, actual, { isWritten: mayWrite });
  if (!iteration) throw error;
  // The failure waits until the blocks are over, so that one run writes all the snapshots of a test.
  iteration.failAtEnd(error);
  return true;
}

/** Returns the value's full text. But if the stored entry has its brief text, that is used until an update replaces it. */
function textToCompare(
  value: unknown,
  storedText: string | undefined,
  { mayReplace, label }: { mayReplace: boolean; label: string },
): string {
  const fullText = trySnapshotText(value, 'full');
  const isStoredBrief =
    storedText !== undefined && storedText !== fullText && storedText === trySnapshotText(value, 'brief');
  // If the value could not be printed, printing it again throws the reason.
  if (!isStoredBrief) return fullText ?? snapshotText(value, 'full');
  if (mayReplace && fullText !== undefined) return fullText;

  const advice =
    fullText === undefined ? 'Give it only the parts that count.' : 'Run with --snapshots=update to store all of it.';
  warn(
    `The ${label} hides state, such as the calls of a double, the items of a lazy Seq or the class of an error. ${advice}`,
  );
  return storedText;
}

function missingSnapshotError(
  { label, iteration }: Comparison,
  actual: string,
  { isWritten }: { isWritten: boolean },
): Error {
  const nextStep = iteration?.isKnownToFail ? 'As this is a known bug, put the right value there' : 'Check it';
  const advice = isWritten
    ? `It is written now. ${nextStep}, and run the test again`
    : 'As CI is set, it is not written. Run the test without CI, and commit the file';
  const shownText = indent(clipLines(actual.split('\n')));
  return misuse(`There was no ${label}. ${advice}:\n\n${shownText}`);
}

function reportDifference({ label, conditionCall }: Comparison, actual: string, expected: string | undefined): false {
  // The message has a diff, so Mocha need not draw another. Editors still get both sides.
  const compared = { actual, expected, showDiff: false };
  if (expected === undefined) return reportMismatch(conditionCall, `There is no ${label}.`, compared);

  const text = paragraphs(
    `The value (+) differs from the ${label} (-):`,
    indent(lineDifferences(expected, actual)),
    'If the change is right, run with --snapshots=update.',
  );
  return reportMismatch(conditionCall, text, compared);
}

/** Adds `text` to the explanation of the condition. A plain test has no condition, so there the failure is thrown. */
function reportMismatch(conditionCall: ConditionCall | undefined, text: string, compared?: ComparedValues): false {
  if (!conditionCall) throw Object.assign(failedCheck('condition', text), compared);
  conditionCall.mismatches ??= [];
  conditionCall.mismatches.push({ text, compared, ifIgnored: `${RESULT_IS_DISCARDED}\n\n${text}` });
  return false;
}
