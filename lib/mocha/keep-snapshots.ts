import { existsSync } from 'node:fs';
import { misuse } from '../model/errors.js';
import { activity, type Failure, failureOf } from '../run/failures/failure.js';
import { snapshotPathOf } from '../snapshots/snapshot-file.js';
import { SnapshotRun, snapshotRuns, type SnapshotTest } from '../snapshots/snapshot-run.js';
import { orElse } from '../support/or-else.js';
import { shortPath } from '../support/site.js';
import { messageOf } from '../text/error-text.js';
import { arrangementOf } from './arranging/arrange-run.js';
import { hasSkippedRows, isNarrowRun } from './arranging/keep-failures.js';
import type { Progress } from './guards/progress.js';
import { startOf } from './internals/repeating.js';
import { keepsOwnTime, originalOf } from './internals/running-test.js';
import type { Options, Suite, Test } from './mocha-types.js';
import { checkedOption } from './selecting/run-options.js';

/** Throws for a bad value. */
export function updatesSnapshots(options: Options): boolean {
  return checkedOption('snapshots', options, [/^update$/, '--snapshots=update']) !== undefined;
}

export function openSnapshots(progress: Progress): void {
  const snapshots = new SnapshotRun(updatesSnapshots(progress.options), (row): SnapshotTest | undefined => {
    const test = progress.runningTest;
    // A feature's test also runs `setupSpec`, before any iteration.
    if (!test?.file || (row === undefined && keepsOwnTime(test))) return undefined;
    const title = row === undefined ? test.fullTitle() : `${test.parent?.fullTitle()} ${row}`;
    const hasPassed = (): boolean => test.state === 'passed';
    return { file: test.file, title, identity: originalOf(test), start: startOf(test), hasPassed };
  });
  snapshotRuns.set(progress.runner.suite, snapshots);
}

/** Writes the run's snapshots, and looks for obsolete ones, unless it `mayHaveLostTests`. */
export function closeSnapshots(root: Suite, options: Options, mayHaveLostTests: boolean): Failure[] {
  const snapshots = snapshotRuns.get(root);
  snapshotRuns.delete(root);
  if (!snapshots) return [];
  const files = new Set([...root.suites, ...root.tests].flatMap(({ file }) => file ?? []));
  const stored = [...files].filter((file) => existsSync(snapshotPathOf(file)));
  const { choices } = arrangementOf(root) ?? {};
  if (
    stored.length > 0 &&
    !(mayHaveLostTests || options['dryRun'] || choices?.rerun || isNarrowRun(root, options, choices))
  ) {
    const tests = testsByFile(root, new Map());
    for (const file of stored) findObsolete(snapshots, file, tests.get(file) ?? []);
  }
  const caught = snapshots.thrown
    .filter(({ test }) => test.hasPassed())
    .map(({ test, error }) => failureOf(error, activity('snapshots', `"${test.title}", which caught this and passed`)));
  const unwritten = snapshots.close().map(({ path, error }) => {
    const problem = misuse(`The snapshots cannot be written to ${shortPath(path)}: ${messageOf(error)}`);
    return failureOf(problem, activity('snapshots', 'the writing of snapshots'));
  });
  return [...caught, ...unwritten];
}

function testsByFile(suite: Suite, found: Map<string | undefined, Test[]>): typeof found {
  for (const test of suite.tests) (found.get(test.file) ?? found.set(test.file, []).get(test.file))?.push(test);
  for (const inner of suite.suites) testsByFile(inner, found);
  return found;
}

function findObsolete(snapshots: SnapshotRun, file: string, tests: readonly Test[]): void {
  const hasRun = (test: Test): boolean => (test.state === 'passed' || test.state === 'failed') && !hasSkippedRows(test);
  if (tests.length === 0 || !tests.every(hasRun)) return;
  // One that failed before it asked for any may stand for rows with other titles, as a rollup or a bad table does.
  const unreached = tests
    .filter(({ state }) => state === 'failed')
    .map((test) => (snapshots.titles.has(test.fullTitle()) ? test : (test.parent ?? test)).fullTitle());
  // A damaged file has failed the tests that needed it.
  orElse(() => snapshots.bookOf(file), undefined)?.findObsolete([...new Set(unreached)], snapshots.isUpdate);
}
