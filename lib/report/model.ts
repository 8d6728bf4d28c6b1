// The JSON report. What a release has written must keep opening: add optional members freely, and for any other change
// raise the version and migrate the older ones in read.ts.

import type { Status } from '../model/events.js';
import { counted, grouped } from '../text/words.js';

export const FORMAT = 'blockspec-report';
export const VERSION = 1;

/** The lines around the one that failed. */
export interface SourceReport {
  file: string;
  line: number;
  firstLine: number;
  lines: string[];
}

export interface ErrorReport {
  name: string;
  message: string;
  stack?: string;
  actual?: string;
  expected?: string;
  source?: SourceReport;
}

export interface AttachmentReport {
  name: string;
  mediaType: string;
  /** The index of the block that made it. */
  block?: number;
  /** The step that made it: its index among the steps of its block, and then among those of each step on the way. */
  step?: number[];
  encoding: 'utf8' | 'base64';
  content: string;
}

export interface StepReport {
  label: string;
  status: Status;
  duration: number;
  error?: string;
  steps?: StepReport[];
}

export interface BlockReport {
  keyword: string;
  kind: string;
  label: string;
  /** The label as typed, if it has placeholders. */
  template?: string;
  status: Status;
  duration: number;
  error?: string;
  steps?: StepReport[];
}

/** One attempt at one row. */
export interface IterationReport {
  name: string;
  index: number;
  attempt: number;
  status: Status;
  duration: number;
  reason?: string;
  error?: string;
  tags: string[];
  /** The cells, printed. `quoted` is for a string that could be taken for another value. */
  data: { column: string; value: string; quoted?: string }[];
  /** The places of its doubts. */
  doubts?: string[];
  /** For a failed row of a rollup. */
  rerun?: string;
  blocks: BlockReport[];
  /** Those that were in no block, as in a `setup`. */
  steps?: StepReport[];
  attachments: AttachmentReport[];
}

/** What a test's generated rows came to. Its iterations are the attempts at one of them. */
export interface GeneratedReport {
  seed: number;
  /** Those that ran to a verdict, up to the first that failed. */
  rows: number;
  discarded: number;
  /** How many smaller rows failed too. */
  shrinks: number;
  /** True if the failure did not come back. */
  flaky?: boolean;
}

export interface TestReport {
  /** A `hook` is any failure that Mocha counts besides those of tests. */
  kind: 'test' | 'hook';
  title: string;
  file?: string;
  status: Status;
  duration: number;
  reason?: string;
  error?: ErrorReport;
  iterations: IterationReport[];
  /** A command that runs it again, if it failed. */
  rerun?: string;
  /** For a plain test, the errors of the attempts that Mocha retried. */
  retried?: string[];
  /** For a hook, the tests that it kept from running. */
  unrun?: string[];
  generated?: GeneratedReport;
}

export interface Group {
  tests: TestReport[];
  suites: SuiteReport[];
}

export interface SuiteReport extends Group {
  kind: 'suite' | 'spec' | 'feature';
  name: string;
  file?: string;
  line?: number;
  /** Where a feature's last call stands. */
  lastLine?: number;
  /** By index, the code of each block with no label. */
  code?: string[];
  narrative?: string;
  tags: string[];
  links: { url: string; title?: string }[];
}

/** A sign that a passing test is wrong. */
export interface DoubtReport {
  /** Such as `late-call`. The message ends with it too. */
  name?: string;
  /** Such as `cart.spec.ts:12`. */
  place: string;
  message: string;
}

export interface Totals extends Record<Status, number> {
  tests: number;
}

export interface Report extends Group {
  format: typeof FORMAT;
  version: typeof VERSION;
  title?: string;
  startedAt: string;
  duration: number;
  /** Such as `2/4`; empty if the run was not sharded. */
  shards: string[];
  totals: Totals;
  doubts?: DoubtReport[];
}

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
