import { FORMAT, type Group, type Report, testsIn, totalsOf, VERSION } from './model.js';

/** Workers and shards finish in any order, so the top level goes by file. What has no file comes last. */
function byFile<Item extends { file?: string }>(items: readonly Item[]): Item[] {
  const key = ({ file = '\uffff' }: Item): string => file;
  return items.toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
}

export function assemble(root: Group, run: Pick<Report, 'startedAt' | 'duration' | 'shards'>): Report {
  return {
    format: FORMAT,
    version: VERSION,
    ...run,
    totals: totalsOf(testsIn(root)),
    tests: byFile(root.tests),
    suites: byFile(root.suites),
  };
}

/** Shards run side by side, so the whole takes as long as the slowest. */
export function merge(reports: readonly Report[]): Report {
  return assemble(
    { tests: reports.flatMap(({ tests }) => tests), suites: reports.flatMap(({ suites }) => suites) },
    {
      startedAt: reports.map(({ startedAt }) => startedAt).toSorted()[0] ?? '',
      duration: Math.max(...reports.map(({ duration }) => duration)),
      shards: reports.flatMap(({ shards }) => shards).toSorted((a, b) => parseInt(a) - parseInt(b)),
    },
  );
}
