// Opens the snapshots as a run starts, and writes them as it ends.

import { activePlainTest, type RunningIteration } from '../../context/current.js';
import type { AddOn, RunContext } from '../../mocha/add-on.js';
import { keepsOwnTime, originalOf } from '../../mocha/internals/running-test.js';
import { everyTestIn } from '../../mocha/internals/suite-tree.js';
import type { Suite, Test } from '../../mocha/mocha-types.js';
import { titlesOf } from '../../mocha/test-tree.js';
import { misuse } from '../../model/errors.js';
import { createActivity, type Failure, failureOf } from '../../runner/failures/failure.js';
import { peekLateFailures } from '../../runner/failures/late-failures.js';
import { groupBy } from '../../support/collections.js';
import { exists } from '../../support/files/file-work.js';
import { tryOr } from '../../support/functions.js';
import { shortPath } from '../../support/site.js';
import { messageOf } from '../../values/printing/error-text.js';
import { snapshotFolderOf, snapshotPathsOf } from './snapshot-file.js';
import { SnapshotRun, snapshotsOfRun, type SnapshotTest } from './snapshot-run.js';

export const snapshots: AddOn = {
  options: {
    snapshots: { form: { pattern: /^update$/, example: '--snapshots=update' } },
  },

  attach(run) {
    if (run.role === 'main') return undefined;
    const testsWithSkippedRows = new WeakSet<Test>();
    const hasRunWhole = (test: Test): boolean =>
      (test.state === 'passed' || test.state === 'failed') && !testsWithSkippedRows.has(test);

    return {
      runStarted() {
        const isUpdate = run.options['snapshots'] !== undefined;
        snapshotsOfRun().open = new SnapshotRun(isUpdate, (iteration) => runningTest(run, iteration));
      },

      testEnded({ test, rows }) {
        if (rows?.some(({ status }) => status === 'skipped')) testsWithSkippedRows.add(test);
      },

      lastFailures() {
        const { open } = snapshotsOfRun();
        snapshotsOfRun().open = undefined;
        if (!open) return [];
        // A failure outside any test may be that of a declaration, whose tests are then missing.
        const mayHaveLostTests = peekLateFailures().length > 0;
        if (!mayHaveLostTests) findObsoleteSnapshots(open, run, hasRunWhole);
        return [...hiddenFailures(open), ...writeSnapshots(open)];
      },
    };
  },
};

function runningTest(run: RunContext, iteration: RunningIteration | undefined): SnapshotTest | undefined {
  const test = run.progress?.runningTest;
  if (!test?.file) return undefined;
  // A feature's test also runs `setupSpec`, before any iteration.
  if (!iteration && keepsOwnTime(test)) return undefined;
  // In a rollup, the row's name takes the place of the test's own.
  const rowName = iteration?.iteration.name;
  return {
    file: test.file,
    title: rowName === undefined ? test.fullTitle() : `${test.parent?.fullTitle()} ${rowName}`,
    titles: titlesOf(test).with(-1, rowName ?? test.title),
    identity: originalOf(test),
    start: iteration ?? activePlainTest() ?? test,
    hasPassed: () => test.state === 'passed',
  };
}

function findObsoleteSnapshots(open: SnapshotRun, run: RunContext, hasRunWhole: (test: Test) => boolean): void {
  const files = filesWithSnapshots(open, run.root);
  if (files.length === 0 || !run.omissions.holds('every test can run')) return;
  const testsByFile = groupBy(everyTestIn(run.root), (test) => test.file);
  for (const file of files) {
    const tests = testsByFile.get(file);
    if (!tests?.every(hasRunWhole)) continue;
    // A damaged file has already failed the tests that needed it.
    const book = tryOr(() => open.bookOf(file), undefined);
    book?.findObsolete(titlesToSpare(open, tests));
  }
}

function filesWithSnapshots(open: SnapshotRun, root: Suite): string[] {
  const files = [...new Set([...root.suites, ...root.tests].flatMap(({ file }) => file ?? []))];
  // Finding the source of a compiled spec takes reading it, which is not worth it in a run with no snapshots.
  const folders = new Set([...new Set(files.map(snapshotFolderOf))].filter(exists));
  const mayHaveAny = (file: string): boolean => open.titles.size > 0 || folders.has(snapshotFolderOf(file));
  return files.filter((file) => mayHaveAny(file) && snapshotPathsOf(file).some(exists));
}

/** The titles of the failed tests, both as Jest joins them and as Vitest does. */
function titlesToSpare(open: SnapshotRun, tests: readonly Test[]): string[] {
  // A test that failed before it asked for any snapshot may stand for rows with other titles, as a rollup or a bad table does.
  const spared = tests
    .filter(({ state }) => state === 'failed')
    .map((test) => (open.titles.has(test.fullTitle()) ? test : (test.parent ?? test)));
  return [...new Set(spared.flatMap((runnable) => [runnable.fullTitle(), titlesOf(runnable).join(' > ')]))];
}

/** The errors that no test has reported: a test caught them, or they came from code that outlived its test. */
function hiddenFailures({ thrown, leftover }: SnapshotRun): Failure[] {
  const caught = thrown.filter(({ test }) => test.hasPassed());
  return [
    ...caught.map(({ test, error }) => snapshotFailure(error, `"${test.title}", which caught this and passed`)),
    ...leftover.map(({ starter, error }) => snapshotFailure(error, `code that "${starter}" left running`)),
  ];
}

function writeSnapshots(open: SnapshotRun): Failure[] {
  return open.close().map(({ path, error }) => {
    const problem = misuse(`The snapshots cannot be written to ${shortPath(path)}: ${messageOf(error)}`);
    return snapshotFailure(problem, 'the writing of snapshots');
  });
}

function snapshotFailure(error: unknown, place: string): Failure {
  return failureOf(error, createActivity('snapshots', place));
}
