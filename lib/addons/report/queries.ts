import type {
  GeneratedReport,
  Group,
  IterationReport,
  Report,
  StepReport,
  SuiteReport,
  TestReport,
  Totals,
} from '../../model/report.js';
import type { Status } from '../../model/status.js';
import { counted, grouped } from '../../support/words.js';

// What is asked of a report, by its writers and by the page.

export function* testsIn(group: Group): Generator<TestReport> {
  yield* group.tests;
  for (const suite of group.suites) yield* testsIn(suite);
}

export function totalsOf(tests: Iterable<TestReport>): Totals {
  const totals = { tests: 0, passed: 0, failed: 0, skipped: 0 };
  for (const { kind, status } of tests) {
    if (kind === 'test') totals.tests++;
    totals[status]++;
  }
  return totals;
}

/** The last attempt at each row of a test. */
export function finalAttempts({ iterations }: TestReport): IterationReport[] {
  return [...new Map(iterations.map((iteration) => [iteration.index, iteration])).values()];
}

/** The blocks of an iteration, and under each its steps. Steps that were in no block come first. */
export function trailIn({ blocks, steps }: IterationReport): { status: Status; text: string; depth: number }[] {
  const linesOf = (list: readonly StepReport[] = [], depth: number): ReturnType<typeof trailIn> =>
    list.flatMap(({ status, label, steps: inner }) => [{ status, text: label, depth }, ...linesOf(inner, depth + 1)]);
  return [
    ...linesOf(steps, 1),
    ...blocks.flatMap(({ status, keyword, label, steps: own }) => [
      { status, text: `${keyword} ${label}`.trimEnd(), depth: 0 },
      ...linesOf(own, 1),
    ]),
  ];
}

/** The errors of the failed attempts before the last one; with `index`, those at that row. */
export function earlierErrors(test: TestReport, index?: number): string[] {
  if (test.iterations.length === 0) return test.retried ?? [];
  if (test.iterations.every(({ attempt }) => attempt === 1)) return [];
  const last = new Set(finalAttempts(test));
  return test.iterations.flatMap((one) =>
    one.status === 'failed' && !last.has(one) && (index ?? one.index) === one.index ? (one.error ?? '') : [],
  );
}

/** The command that reruns a test, unless its message has that already. */
export function untoldRerun({ rerun, generated }: TestReport): string | undefined {
  return generated ? undefined : rerun;
}

export function describeGenerated({ seed, rows, discarded, shrinks, flaky }: GeneratedReport): string {
  return [
    counted(rows, 'generated row'),
    discarded > 0 && `${grouped(discarded)} discarded`,
    shrinks > 0 && `shrunk ${counted(shrinks, 'time')}`,
    flaky && 'flaky',
    `seed ${seed}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function missingShards({ shards }: Pick<Report, 'shards'>): string[] {
  const count = Math.min(Number(shards[0]?.split('/')[1] ?? 0), 1000);
  return Array.from({ length: count }, (_shard, index) => `${index + 1}/${count}`).filter(
    (shard) => !shards.includes(shard),
  );
}

/** Every column that some row has, in the order in which they first come. */
export function columnsOf(rows: readonly IterationReport[]): string[] {
  return [...new Set(rows.flatMap(({ data }) => data.map(({ column }) => column)))];
}

/** A feature's blocks as they were typed. One with no label has its code. An older report has only what its rows show. */
export function outlineOf({ outline, code, tests }: SuiteReport): NonNullable<SuiteReport['outline']> {
  const rows = outline ? [] : tests.flatMap(finalAttempts);
  const guessed = rows[0]?.blocks.map(({ keyword, label, template }, index) => {
    const isSame = rows.every(({ blocks }) => blocks[index]?.label === label);
    return { keyword, label: template ?? (isSame ? label : '(differs from row to row)') };
  });
  return (outline ?? guessed ?? []).map((block, index) =>
    !block.label && code?.[index] ? { ...block, label: code[index], isCode: true } : block,
  );
}

/** Mocha counts a failed hook among the failures, but not among the tests. */
export function describeTotals({ tests, passed, failed, skipped }: Totals): string {
  const hooks = passed + failed + skipped - tests;
  const counts = `${grouped(passed)} passed, ${grouped(failed)} failed${hooks > 0 ? ` (with ${counted(hooks, 'hook')})` : ''}, ${grouped(skipped)} skipped`;
  return `${counted(tests, 'test')}: ${counts}`;
}
