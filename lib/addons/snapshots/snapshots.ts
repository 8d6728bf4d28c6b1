// The add-on's hooks. When a run starts, the hooks create its `SnapshotRun`. When the run ends, they look for obsolete
// entries, and write the files.

import { activePlainTest, type RunningIteration } from '../../context/current.js';
import type { AddOn, RunContext } from '../../mocha/add-on.js';
import { isFeatureTest, originalOf } from '../../mocha/internals/running-test.js';
import { everyTestIn } from '../../mocha/internals/suite-tree.js';
import type { Suite, Test } from '../../mocha/mocha-types.js';
import { titlesOf } from '../../mocha/test-tree.js';
import { misuse } from '../../model/errors.js';
import { createActivity, type Failure, failureOf } from '../../runner/failures/failure.js';
import { peekLateFailures } from '../../runner/failures/late-failures.js';
import { groupBy } from '../../support/collections.js';
import { exists } from '../../support/files/file-system.js';
import { tryOr } from '../../support/functions.js';
import { shortPath } from '../../support/site.js';
import { messageOf } from '../../values/printing/error-text.js';
import { noteOtherTitles, otherTitleOf } from './other-titles.js';
import { hasSnapshotFile, snapshotFolderOf } from './snapshot-paths.js';
import { SnapshotRun, snapshotState, type SnapshotTest } from './snapshot-run.js';

export const snapshots: AddOn = {
  options: {
    snapshots: { form: { pattern: /^update$/, example: '--snapshots=update' } },
  },

  attach(run) {
    if (run.role === 'main') return undefined;
    const testsWithSkippedRows = new WeakSet<Test>();
    const ranCompletely = (test: Test): boolean =>
      (test.state === 'passed' || test.state === 'failed') && !testsWithSkippedRows.has(test);

    return {
      runStarted() {
        const isUpdate = run.options['snapshots'] !== undefined;
        snapshotState().current = new SnapshotRun(isUpdate, (iteration) => findRunningTest(run, iteration));
      },

      chooseRows(feature, rows) {
        noteOtherTitles(feature);
        return rows;
      },
      testEnded({ test, rows }) {
        if (rows?.some(({ status }) => status === 'skipped')) testsWithSkippedRows.add(test);
      },

      lastFailures() {
        const snapshotRun = snapshotState().current;
        snapshotState().current = undefined;
        if (!snapshotRun) return [];
        // A failure outside any test may have stopped a file from declaring its tests, whose snapshots would look unused.
        const mayHaveLostTests = peekLateFailures().length > 0;
        if (!mayHaveLostTests) handleObsoleteSnapshots(snapshotRun, run, ranCompletely);
        return [...unreportedFailures(snapshotRun), ...saveSnapshots(snapshotRun)];
      },
    };
  },
};

function findRunningTest(run: RunContext, iteration: RunningIteration | undefined): SnapshotTest | undefined {
  const test = run.progress?.runningTest;
  if (!test?.file) return undefined;
  // A feature's test also runs code outside its iterations, such as `setupSpec`. That code has no snapshots.
  const isOfFeature = isFeatureTest(test);
  if (isOfFeature && !iteration) return undefined;
  // In a rollup, the row's name takes the place of the test's own title.
  const rowName = iteration?.iteration.name;
  const otherRowName = rowName !== undefined && test.parent ? otherTitleOf(test.parent, rowName) : undefined;
  return {
    file: test.file,
    title: rowName === undefined ? test.fullTitle() : `${test.parent?.fullTitle()} ${rowName}`,
    otherTitle: otherRowName && `${test.parent?.fullTitle()} ${otherRowName}`,
    titles: titlesOf(test).with(-1, rowName ?? test.title),
    identity: originalOf(test),
    execution: iteration ?? activePlainTest() ?? test,
    hasPassed: () => test.state === 'passed',
  };
}

/** An entry is known to be obsolete only if every test of its spec file has run. */
function handleObsoleteSnapshots(
  snapshotRun: SnapshotRun,
  run: RunContext,
  ranCompletely: (test: Test) => boolean,
): void {
  const specFiles = specFilesWithSnapshots(snapshotRun, run.root);
  if (specFiles.length === 0 || !run.omissions.holds('every test can run')) return;
  const testsByFile = groupBy(everyTestIn(run.root), (test) => test.file);
  for (const specFile of specFiles) {
    const tests = testsByFile.get(specFile);
    if (!tests?.every(ranCompletely)) continue;
    // A damaged file has already failed the tests that needed it.
    const store = tryOr(() => snapshotRun.storeFor(specFile), undefined);
    store?.handleObsoleteEntries(titlesOfFailedTests(snapshotRun, tests));
  }
}

function specFilesWithSnapshots(snapshotRun: SnapshotRun, root: Suite): string[] {
  const declaredFiles = [...root.suites, ...root.tests].map(({ file }) => file);
  const specFiles = [...new Set(declaredFiles)].filter((file) => typeof file === 'string');
  if (snapshotRun.titlesWithSnapshots.size > 0) return specFiles.filter(hasSnapshotFile);

  // `hasSnapshotFile` is slow for a compiled spec, as it reads the spec's source map. This run has used no snapshots,
  // so only the specs with a snapshot folder beside them are checked.
  const folders = new Set(specFiles.map(snapshotFolderOf));
  const existingFolders = new Set([...folders].filter(exists));
  return specFiles.filter((file) => existingFolders.has(snapshotFolderOf(file)) && hasSnapshotFile(file));
}

/**
 * Returns the titles that the failed tests' keys start with. Each comes in two forms: `Cart adds` as in Jest, and `Cart
 * > adds` as in Vitest.
 */
function titlesOfFailedTests(snapshotRun: SnapshotRun, tests: readonly Test[]): string[] {
  const titles = new Set<string>();
  for (const test of tests) {
    if (test.state !== 'failed') continue;
    // A failed test may stand for rows whose keys have other titles. That is so for a rollup, and for the one test that
    // reports a table that cannot be read. So if no snapshot has the test's own title, the title of the suite is used,
    // which all the rows' keys start with.
    const hasOwnSnapshots = snapshotRun.titlesWithSnapshots.has(test.fullTitle());
    const testOrSuite = hasOwnSnapshots ? test : (test.parent ?? test);
    titles.add(testOrSuite.fullTitle());
    const otherTitle = test.parent && otherTitleOf(test.parent, test.title);
    if (otherTitle) titles.add(`${test.parent?.fullTitle()} ${otherTitle}`);
    titles.add(titlesOf(testOrSuite).join(' > '));
  }
  return [...titles];
}

/** The errors that no test has reported: a test caught them, or they came from code that outlived its test. */
function unreportedFailures({ thrownErrors, lateCalls }: SnapshotRun): Failure[] {
  const caughtErrors = thrownErrors.filter(({ test }) => test.hasPassed());
  return [
    ...caughtErrors.map(({ test, error }) => snapshotFailure(error, `"${test.title}", which caught this and passed`)),
    ...lateCalls.map(({ testTitle, error }) => snapshotFailure(error, `code that "${testTitle}" left running`)),
  ];
}

function saveSnapshots(snapshotRun: SnapshotRun): Failure[] {
  return snapshotRun.saveAll().map(({ path, error }) => {
    const problem = misuse(`The snapshots cannot be written to ${shortPath(path)}: ${messageOf(error)}`);
    return snapshotFailure(problem, 'the writing of snapshots');
  });
}

function snapshotFailure(error: unknown, place: string): Failure {
  return failureOf(error, createActivity('snapshots', place));
}
