// Makes a whole `Report`, either from the tests of one run or from the reports of several shards.

import { type DoubtReport, FORMAT, type Group, type Report, type TestReport, VERSION } from '../../model/report.js';
import { testsIn, totalsOf } from './queries.js';

type RunFacts = Pick<Report, 'title' | 'startedAt' | 'duration' | 'shards' | 'partial' | 'doubts'>;

/** Is used as the path of a suite or test that has no file, so that such an item is sorted last. */
const AFTER_EVERY_PATH = '\uffff';

export function assemble(root: Group, run: RunFacts): Report {
  const doubts = distinctDoubts(run.doubts ?? []);
  return {
    format: FORMAT,
    version: VERSION,
    title: run.title,
    startedAt: run.startedAt,
    duration: run.duration,
    shards: run.shards,
    partial: run.partial,
    totals: totalsOf(testsIn(root)),
    doubts: doubts.length > 0 ? doubts : undefined,
    // Workers and shards finish in any order, so the top level is sorted by file.
    tests: root.tests.toSorted(compareFiles),
    suites: root.suites.toSorted(compareFiles),
  };
}

export function merge(reports: readonly Report[]): Report {
  const root = {
    tests: reports.flatMap((report) => report.tests),
    suites: reports.flatMap((report) => report.suites),
  };
  const startTimes = reports.map((report) => report.startedAt);
  const durations = reports.map((report) => report.duration);
  const shards = reports.flatMap((report) => report.shards);
  const isPartial = reports.some((report) => report.partial);
  return assemble(root, {
    title: reports.find((report) => report.title)?.title,
    startedAt: startTimes.toSorted()[0] ?? '',
    // Shards run side by side, so the whole run takes as long as the slowest shard.
    duration: Math.max(...durations),
    shards: shards.toSorted(compareShards),
    partial: isPartial ? true : undefined,
    doubts: reports.flatMap((report) => report.doubts ?? []),
  });
}

/** Returns the report with one more failure that belongs to no test. Like all such failures, it is a failed hook. */
export function withFailure(report: Report, title: string, message: string): Report {
  const error = { name: 'Error', message };
  const hook: TestReport = { kind: 'hook', title, status: 'failed', duration: 0, error, iterations: [] };
  return assemble({ tests: [...report.tests, hook], suites: report.suites }, report);
}

/** Several workers or shards may have raised the same doubt. This returns each doubt once, sorted by place. */
function distinctDoubts(doubts: readonly DoubtReport[]): DoubtReport[] {
  const doubtsByText = new Map<string, DoubtReport>();
  for (const doubt of doubts) doubtsByText.set(`${doubt.place} ${doubt.message}`, doubt);
  return [...doubtsByText.values()].toSorted((a, b) => a.place.localeCompare(b.place, 'en', { numeric: true }));
}

export function compareFiles(a: { file?: string }, b: { file?: string }): number {
  const fileA = a.file ?? AFTER_EVERY_PATH;
  const fileB = b.file ?? AFTER_EVERY_PATH;
  if (fileA === fileB) return 0;
  return fileA < fileB ? -1 : 1;
}

/** A shard is written as `2/4`, of which `parseInt` reads the 2. */
function compareShards(a: string, b: string): number {
  return parseInt(a) - parseInt(b);
}
