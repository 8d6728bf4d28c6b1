import { callingCondition, type ConditionCall } from '../../conditions/condition-call.js';
import { startsStatement } from '../../conditions/source/chains.js';
import { factsOf } from '../../conditions/source/facts.js';
import {
  callingIteration,
  callingTest,
  isInProbe,
  liveIteration,
  recordMisuse,
  type RunningIteration,
  withoutCountingCalls,
} from '../../context/current.js';
import { callingAttempt } from '../../context/polling.js';
import { errorKindOf, failedCheck, misuse } from '../../model/errors.js';
import { types } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { shortPath, Site } from '../../support/site.js';
import { warn } from '../../support/stderr.js';
import { hasOnlyFunctions, isFunction, isPlainObject } from '../../support/type-guards.js';
import { counted, indent, paragraphs } from '../../support/words.js';
import { checkOptions, checkValue, NAME } from '../../values/check-options.js';
import type { Compared } from '../../values/compared.js';
import { isMock } from '../../values/describing/doubles.js';
import { lineDifferences, someLines } from '../../values/printing/line-differences.js';
import { checkMask, type Mask, masked } from './mask.js';
import { nextNumber, peekNumber, snapshotsOfRun } from './snapshot-run.js';
import { briefText, snapshotText } from './snapshot-text.js';

const THROWN_AWAY =
  'The answer of matchesSnapshot() is thrown away, so it can never fail. Return it from the condition, or write assert(matchesSnapshot(...)).';

/**
 * Whether `value` prints as it did when its snapshot was stored, in `__snapshots__` beside the spec file. A missing
 * snapshot is written, and fails that run. `--snapshots=update` rewrites them.
 *
 * A string is its name. The parts that `mask` has matchers for must match those, and are stored as `[masked]`.
 *
 * @example .then(({ result }) => matchesSnapshot(result.body, { mask: { id: _, lines: [{ createdAt: _ }] } }))
 */
export function matchesSnapshot<T>(value: T, options?: string | { name?: string; mask?: NoInfer<Mask<T>> }): boolean;
export function matchesSnapshot(...args: unknown[]): boolean {
  if (isFromEndedTest(args)) return true;
  const run = liveIteration('matchesSnapshot()');
  const call = run && callingCondition();
  try {
    const subject = subjectOf(args);
    checkUse(run, call, new Site(matchesSnapshot));
    return compare(subject, run, call);
  } catch (error) {
    // So that no catch in the user's code can make it pass.
    if (errorKindOf(error) === 'misuse') run?.fail(error);
    if (!run && errorKindOf(error)) noteThrown(error as Error);
    throw error;
  }
}

/** Code that outlived its test must neither take the key of the test that is running, nor fail that test. */
function isFromEndedTest(args: readonly unknown[]): boolean {
  const [snapshots, plain, run] = [snapshotsOfRun().open, callingTest(), callingIteration()];
  const test = snapshots?.runningTest(undefined);
  const starter = plain ? plain !== test?.start && plain.plainTitle() : test && run?.ended && run.iteration.name;
  if (!snapshots || typeof starter !== 'string' || isInProbe()) return false;
  // A callback on a connection that an earlier test opened looks the same, so a value that was approved for this test is its own.
  const subject = tryOr(() => subjectOf(args), undefined);
  if (test && subject && !callingAttempt()) {
    const { value, name } = subject;
    const book = snapshots.bookOf(test.file);
    if (isStored(value, book.stored(book.keyOf(test, name, peekNumber(name ?? '', test.start))))) return false;
  }
  const error = misuse(
    'matchesSnapshot() was called by code that outlived its test, so nothing was compared or written. Await the value in the test, and call it there.',
  );
  Error.captureStackTrace(error, matchesSnapshot);
  snapshots.leftover.push({ starter, error });
  return true;
}

function isStored(value: unknown, stored: string | undefined): boolean {
  return (
    stored !== undefined && [snapshotText, briefText].some((print) => tryOr(() => print(value), undefined) === stored)
  );
}

function noteThrown(error: Error): void {
  Error.captureStackTrace(error, matchesSnapshot);
  const snapshots = snapshotsOfRun().open;
  const test = snapshots?.runningTest(undefined);
  // A poll catches its early failures.
  if (test && !callingAttempt()) snapshots?.thrown.push({ test, error });
}

/** What is to be printed, and where that does not fit its mask. */
interface Subject {
  readonly value: unknown;
  readonly name: string | undefined;
  readonly problems: readonly string[];
}

function subjectOf(args: readonly unknown[]): Subject {
  const [value, given] = args;
  if (args.length === 0 || args.length > 2)
    throw misuse(`matchesSnapshot() needs a value, and may have a name, but got ${counted(args.length, 'argument')}.`);
  const options = isPlainObject(given)
    ? given
    : { name: given === undefined ? undefined : checkValue('The second argument of matchesSnapshot()', given, NAME) };
  const { name, mask } = checkOptions<{ name?: string; mask?: unknown }>('matchesSnapshot()', options as never, {
    name: NAME,
    mask: ['a mask', () => true],
  });
  if (types.isPromise(value))
    throw misuse('matchesSnapshot() got a promise. Await it: matchesSnapshot(await promise).');
  if (isFunction(value) || isMock(value) || hasOnlyFunctions(value))
    throw misuse(
      'matchesSnapshot() got only functions, of which a snapshot keeps just the names. Give it what they return.',
    );
  const problems: string[] = [];
  if (mask === undefined) return { value, name, problems };
  checkMask(mask);
  return { value: withoutCountingCalls(() => masked(value, mask, problems)), name, problems };
}

function checkUse(run: RunningIteration | undefined, call: ConditionCall | undefined, site: Site): void {
  if (run?.hasGeneratedRow)
    throw misuse('matchesSnapshot() cannot be used with generated rows, which differ from run to run. Use a table.');
  if (run && !call)
    throw misuse(
      'matchesSnapshot() is a condition, and nothing here would read its answer. Move it to a then or an expect.',
    );
  if (call?.isMatcher)
    throw misuse('matchesSnapshot() cannot be in that(), which is tried on any number of values. Move it to a then.');
  const uses = call && factsOf(call.condition).matchesSnapshot;
  if (uses?.isNegated)
    throw misuse('!matchesSnapshot(...) would pass for nearly any value. Say what the value must be.');
  if (call?.isJudged || (uses ? uses.isDiscarded : startsStatement(site, 'matchesSnapshot'))) throw misuse(THROWN_AWAY);
}

function compare(
  { value, name, problems }: Subject,
  run: RunningIteration | undefined,
  call: ConditionCall | undefined,
): boolean {
  const snapshots = snapshotsOfRun().open;
  const test = snapshots?.runningTest(run);
  if (!snapshots || !test)
    throw recordMisuse(
      'matchesSnapshot() was called outside a test, so the snapshot would have no name. Move it into one.',
    );
  const attempt = callingAttempt();
  const book = snapshots.bookOf(test.file);
  const key = book.keyOf(test, name, nextNumber(name ?? '', test.start, attempt));
  if (isInProbe()) return (problems.length === 0 && isStored(value, book.stored(key))) || fail(call, 'It differs.');
  snapshots.titles.add(test.title);
  if (!book.claim(key, test.identity))
    throw misuse(`Two tests have the snapshot "${key}". Give one of them another title, or its snapshot a name.`);

  const expected = book.stored(key);
  const place = `snapshot "${key}" in ${shortPath(book.path)}`;
  if (problems.length > 0)
    return fail(
      call,
      `The value does not fit the mask of the ${place}, so nothing was compared or written:\n\n${indent(someLines(problems))}`,
    );
  const actual = textFor(value, expected, snapshots.isUpdate && !run?.isKnownToFail, place);
  // A known bug's snapshot holds the right value, which is not to be lost.
  const writes =
    expected === undefined ? snapshots.isUpdate || !snapshots.isCi : snapshots.isUpdate && !run?.isKnownToFail;
  const isEarly = writes && actual !== expected && attempt?.isLast === false;
  if (snapshots.isUpdate && writes && !isEarly && !book.isSteady(key, actual, test.start))
    throw misuse(`The ${place} has had two values in this run, so no update can make it match.`);
  if (actual === expected) return true;
  if (isEarly) attempt.poll.wantsLast = true;
  if (isEarly || (expected !== undefined && !writes)) return miss(call, place, actual, expected);
  if (writes) book.put(key, actual);
  if (snapshots.isUpdate && !run?.isKnownToFail) return true;

  const advice = writes
    ? `It is written now. ${run?.isKnownToFail ? 'As this is a known bug, put the right value there' : 'Check it'}, and run the test again`
    : 'As CI is set, it is not written. Run the test without CI, and commit the file';
  const error = misuse(`There was no ${place}. ${advice}:\n\n${indent(someLines(actual.split('\n')))}`);
  if (!run) throw error;
  // The blocks go on, so that one run writes all of a test's snapshots.
  run.failAtEnd(error);
  return true;
}

/** The value's text. An entry that has only the brief one goes on matching until it is updated. */
function textFor(value: unknown, stored: string | undefined, isUpdate: boolean, place: string): string {
  const whole = tryOr(() => snapshotText(value), undefined);
  const isBrief = stored !== undefined && whole !== stored && tryOr(() => briefText(value), undefined) === stored;
  if (!isBrief || (isUpdate && whole !== undefined)) return whole ?? snapshotText(value);
  const fix =
    whole === undefined ? 'Give it only the parts that count.' : 'Run with --snapshots=update to store all of it.';
  warn(
    `The ${place} hides state, such as the calls of a double, the items of a lazy Seq or the class of an error. ${fix}`,
  );
  return stored;
}

/** In a plain test there is no condition to explain a `false`, so the failure is thrown. */
function miss(call: ConditionCall | undefined, place: string, actual: string, expected: string | undefined): false {
  const text =
    expected === undefined
      ? `There is no ${place}.`
      : paragraphs(
          `The value (+) differs from the ${place} (-):`,
          indent(lineDifferences(expected, actual)),
          'If the change is right, run with --snapshots=update.',
        );
  // The message has the diff, so Mocha need not draw another. Editors still get both sides.
  return fail(call, text, { actual, expected, showDiff: false });
}

function fail(call: ConditionCall | undefined, text: string, compared?: Compared): false {
  if (!call) throw Object.assign(failedCheck('condition', text), compared);
  (call.mismatches ??= []).push({ text, compared, ifIgnored: `${THROWN_AWAY}\n\n${text}` });
  return false;
}
