import { type DoubtReport, FORMAT, type Group, type Report, VERSION } from '../../model/report.js';
import { testsIn, totalsOf } from './queries.js';

/** Workers and shards finish in any order, so the top level goes by file. What has no file comes last. */
function byFile<Item extends { file?: string }>(items: readonly Item[]): Item[] {
  const key = ({ file = '\uffff' }: Item): string => file;
  return items.toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
}

/** Several workers or shards may have come upon the same doubt. */
function distinct(doubts: readonly DoubtReport[]): DoubtReport[] | undefined {
  const byText = new Map(doubts.map((doubt) => [`${doubt.place} ${doubt.message}`, doubt]));
  const sorted = [...byText.values()].toSorted((a, b) => a.place.localeCompare(b.place, 'en', { numeric: true }));
  return sorted.length > 0 ? sorted : undefined;
}

export function assemble(
  root: Group,
  { doubts = [], ...run }: Pick<Report, 'title' | 'startedAt' | 'duration' | 'shards' | 'partial' | 'doubts'>,
): Report {
  return {
    format: FORMAT,
    version: VERSION,
    ...run,
    totals: totalsOf(testsIn(root)),
    doubts: distinct(doubts),
    tests: byFile(root.tests),
    suites: byFile(root.suites),
  };
}

/** Shards run side by side, so the whole takes as long as the slowest. */
export function merge(reports: readonly Report[]): Report {
  return assemble(
    { tests: reports.flatMap(({ tests }) => tests), suites: reports.flatMap(({ suites }) => suites) },
    {
      title: reports.find(({ title }) => title)?.title,
      startedAt: reports.map(({ startedAt }) => startedAt).toSorted()[0] ?? '',
      duration: Math.max(...reports.map(({ duration }) => duration)),
      shards: reports.flatMap(({ shards }) => shards).toSorted((a, b) => parseInt(a) - parseInt(b)),
      partial: reports.some(({ partial }) => partial) || undefined,
      doubts: reports.flatMap(({ doubts = [] }) => doubts),
    },
  );
}
