import { onBehalfOf, type PlainTest } from '../../context/current.js';
import { settings } from '../../context/settings.js';
import { aroundPlainTests } from '../../mocha/internals/repeating.js';
import { keepsOwnTime, originalOf } from '../../mocha/internals/running-test.js';
import { everyTestIn, hasOnly } from '../../mocha/internals/suite-tree.js';
import type { Options, Suite, Test } from '../../mocha/mocha-types.js';
import { checkedOption } from '../../mocha/run/options.js';
import type { Progress } from '../../mocha/run/progress.js';
import { misuse } from '../../model/errors.js';
import { activity, type Failure, failureOf } from '../../runner/failures/failure.js';
import { groupBy } from '../../support/collections.js';
import { exists } from '../../support/files/file-work.js';
import { tryOr } from '../../support/functions.js';
import { shortPath } from '../../support/site.js';
import { messageOf } from '../../values/printing/error-text.js';
import { titlesOf } from '../rerun/failure-record.js';
import { hasSkippedRows } from '../rerun/keep-failures.js';
import { arrangementOf } from '../select/arrange-run.js';
import { Selection } from '../select/selection.js';
import { snapshotFolderOf, snapshotPathsOf } from './snapshot-file.js';
import { SnapshotRun, snapshotsOfRun, type SnapshotTest } from './snapshot-run.js';

/** Throws for a bad value. */
export function updatesSnapshots(options: Options): boolean {
  return checkedOption('snapshots', options, [/^update$/, '--snapshots=update']) !== undefined;
}

export function openSnapshots(progress: Progress): void {
  let start: PlainTest | undefined;
  aroundPlainTests(progress.runner, (test, proceed, done) => {
    start = { plainTitle: () => test.fullTitle() };
    // What a hook starts, such as a server, works for whichever test is running.
    onBehalfOf(start, () => proceed((error) => onBehalfOf(undefined, () => done(error))));
  });
  const snapshots = new SnapshotRun(updatesSnapshots(progress.options), (run): SnapshotTest | undefined => {
    const test = progress.runningTest;
    // A feature's test also runs `setupSpec`, before any iteration.
    if (!test?.file || (!run && keepsOwnTime(test))) return undefined;
    const titles = titlesOf(test).with(-1, run?.iteration.name ?? test.title);
    const title = run ? `${test.parent?.fullTitle()} ${run.iteration.name}` : test.fullTitle();
    const hasPassed = (): boolean => test.state === 'passed';
    return { file: test.file, title, titles, identity: originalOf(test), start: run ?? start ?? test, hasPassed };
  });
  snapshotsOfRun().open = snapshots;
}

/** Writes the run's snapshots, and looks for obsolete ones, unless it `mayHaveLostTests`. */
export function closeSnapshots(root: Suite, options: Options, mayHaveLostTests: boolean): Failure[] {
  const snapshots = snapshotsOfRun().open;
  snapshotsOfRun().open = undefined;
  if (!snapshots) return [];
  const files = new Set([...root.suites, ...root.tests].flatMap(({ file }) => file ?? []));
  // Finding the source of a compiled spec takes reading it, which is not worth it in a run with no snapshots.
  const folders = new Set([...new Set([...files].map(snapshotFolderOf))].filter(exists));
  const mayHaveAny = (file: string): boolean => snapshots.titles.size > 0 || folders.has(snapshotFolderOf(file));
  const stored = [...files].filter((file) => mayHaveAny(file) && snapshotPathsOf(file).some(exists));
  const { choices } = arrangementOf(root) ?? {};
  const isNarrow = (): boolean =>
    Boolean(options['grep'] ?? options['fgrep'] ?? choices?.at ?? (choices?.rerun || options['dryRun'])) ||
    hasOnly(root) ||
    new Selection(options).isNarrow ||
    settings.optInTags.length > 0;
  if (stored.length > 0 && !mayHaveLostTests && !isNarrow()) {
    const tests = groupBy(everyTestIn(root), (test) => test.file);
    for (const file of stored) findObsolete(snapshots, file, tests.get(file) ?? []);
  }
  const caught = snapshots.thrown
    .filter(({ test }) => test.hasPassed())
    .map(({ test, error }) => failureOf(error, activity('snapshots', `"${test.title}", which caught this and passed`)));
  const leftover = snapshots.leftover.map(({ starter, error }) =>
    failureOf(error, activity('snapshots', `code that "${starter}" left running`)),
  );
  const unwritten = snapshots.close().map(({ path, error }) => {
    const problem = misuse(`The snapshots cannot be written to ${shortPath(path)}: ${messageOf(error)}`);
    return failureOf(problem, activity('snapshots', 'the writing of snapshots'));
  });
  return [...caught, ...leftover, ...unwritten];
}

function findObsolete(snapshots: SnapshotRun, file: string, tests: readonly Test[]): void {
  const hasRun = (test: Test): boolean => (test.state === 'passed' || test.state === 'failed') && !hasSkippedRows(test);
  if (tests.length === 0 || !tests.every(hasRun)) return;
  // One that failed before it asked for any may stand for rows with other titles, as a rollup or a bad table does.
  const unreached = tests
    .filter(({ state }) => state === 'failed')
    .map((test) => (snapshots.titles.has(test.fullTitle()) ? test : (test.parent ?? test)))
    .flatMap((one) => [one.fullTitle(), titlesOf(one).join(' > ')]);
  // A damaged file has failed the tests that needed it.
  tryOr(() => snapshots.bookOf(file), undefined)?.findObsolete([...new Set(unreached)]);
}
