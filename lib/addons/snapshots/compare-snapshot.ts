// Compares a value with its stored snapshot, and decides whether to store a new text.

import type { ConditionCall } from '../../conditions/condition-call.js';
import { isInProbe, recordMisuse, type RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { callingAttempt } from '../../context/polling.js';
import { failedCheck, misuse } from '../../model/errors.js';
import { shortPath, type Site } from '../../support/site.js';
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
  /** Where `matchesSnapshot` was called. */
  readonly site: Site;
  /** In a plain Mocha test, `iteration` and `conditionCall` are `undefined`. */
  readonly iteration: RunningIteration | undefined;
  readonly conditionCall: ConditionCall | undefined;
}

/** Returns the result of `matchesSnapshot`. In a plain Mocha test, it throws instead of returning `false`. */
export function compareWithSnapshot(
  { value, name, maskProblems }: SnapshotRequest,
  iteration: RunningIteration | undefined,
  conditionCall: ConditionCall | undefined,
  site: Site,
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
  return compareOrWrite(value, { snapshots, store, test, key, label, site, iteration, conditionCall });
}

function compareOrWrite(value: unknown, comparison: Comparison): boolean {
  const { snapshots, store, test, key, label, site, iteration } = comparison;
  // A test that is marked `.failing()` has a wrong value, while its snapshot holds the right value. So an update must not
  // replace that snapshot.
  const mayReplace = snapshots.isUpdate && !iteration?.isKnownToFail;
  // In CI, nobody would review or commit a new snapshot, so only an update writes one there.
  const mayCreate = snapshots.isUpdate || !snapshots.isCi;

  const expected = store.storedText(key);
  const isMissing = expected === undefined;
  const mayWrite = isMissing ? mayCreate : mayReplace;
  const actual = textToCompare(value, expected, { mayReplace, label, site });

  // Inside `eventually` the value may still change, so it is too early to write it. Each attempt fails until the time
  // is up, and one final attempt then writes the value.
  const attempt = callingAttempt();
  const wouldWrite = mayWrite && actual !== expected;
  if (wouldWrite && attempt && !attempt.isLast) {
    attempt.poll.wantsFinalAttempt = true;
    return reportDifference(comparison, actual, expected);
  }

  // This writes nothing yet. It makes sure that one update does not get two values for the same snapshot.
  if (snapshots.isUpdate && mayWrite) {
    const isAccepted = store.acceptForUpdate(key, actual, test.execution);
    if (!isAccepted) throw misuse(`The ${label} has had two values in this run, so no update can make it match.`);
  }

  if (actual === expected) return true;

  // An update stores the value and passes, whether the snapshot was different or missing.
  if (mayReplace) {
    store.setText(key, actual);
    return true;
  }

  if (!isMissing) return reportDifference(comparison, actual, expected);

  // A missing snapshot fails the test even if it is written, since nobody has checked its text yet.
  if (mayCreate) store.setText(key, actual);
  const error = missingSnapshotError(comparison, actual, { isWritten: mayCreate });
  if (!iteration) throw error;
  // A feature's test fails only after its last block. Until then it goes on, so that one run writes all its snapshots.
  iteration.failAtEnd(error);
  return true;
}

/**
 * Returns the text of `value` to compare with the stored text. A value prints in a full form and in an older, brief
 * form, as snapshot-text.ts explains. The full form is the usual result. If the stored text equals the brief form, the
 * brief form is returned with a doubt, so that an old snapshot still matches until an update replaces it.
 */
function textToCompare(
  value: unknown,
  storedText: string | undefined,
  { mayReplace, label, site }: { mayReplace: boolean; label: string; site: Site },
): string {
  const fullText = trySnapshotText(value, 'full');
  const hasFullText = fullText !== undefined;
  const differsFromFullText = storedText !== undefined && storedText !== fullText;
  const matchesOnlyBriefText = differsFromFullText && storedText === trySnapshotText(value, 'brief');
  if (!matchesOnlyBriefText) {
    // If the value has no full text, `snapshotText` throws the error that says why.
    return hasFullText ? fullText : snapshotText(value, 'full');
  }
  if (mayReplace && hasFullText) return fullText;

  const advice = hasFullText ? 'Run with --snapshots=update to store all of it.' : 'Give it only the parts that count.';
  raiseDoubt({
    name: 'brief-snapshot',
    variant: label,
    site,
    message: () =>
      `The ${label} hides state, such as the calls of a double, the items of a lazy Seq or the class of an error. ${advice}`,
  });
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
  conditionCall.mismatches.push({
    text,
    compared: compared && { forListeners: compared, forDiff: compared },
    ifIgnored: `${RESULT_IS_DISCARDED}\n\n${text}`,
  });
  return false;
}
