// The JSON report. What a release has written must keep opening: add optional members freely, and for any other change
// raise the version and migrate the older ones in report/read.ts.

import type { Status } from './status.js';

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
  /** The cells, printed. `quoted` is for a string that could be taken for another value, and `whole` for a cell that was cut short. */
  data: { column: string; value: string; quoted?: string; whole?: string }[];
  /** Its first failure in full, where that is not the test's own: in a rollup, or of a known bug. */
  failure?: ErrorReport;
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
  /** Its position among the suites beside it in its file, as they were declared. */
  order?: number;
  /** A feature's blocks as they were typed. A `label()` is given as its code. */
  outline?: { keyword: string; label: string; isCode?: boolean }[];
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

/**
 * A whole run, as `reportReady` gets it and as the JSON report holds it.
 *
 * @example listen({ reportReady: (report: Report) => console.log(report.totals.failed) });
 */
export interface Report extends Group {
  format: typeof FORMAT;
  version: typeof VERSION;
  title?: string;
  startedAt: string;
  duration: number;
  /** Such as `2/4`; empty if the run was not sharded. */
  shards: string[];
  /** True if tests were left out in another way than by a shard, as by `--grep`. */
  partial?: boolean;
  totals: Totals;
  doubts?: DoubtReport[];
}
