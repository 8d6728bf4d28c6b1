// The format of the JSON report. A report that an earlier release wrote must still open. So add optional members freely, but
// for any other change raise the version, and migrate the older versions in addons/report/read.ts.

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
  /** The path to the step that made it. `[1, 0]` is the first step inside the second step of its block. */
  step?: number[];
  encoding: 'utf8' | 'base64';
  content: string;
}

export interface StepReport {
  label: string;
  status: Status;
  duration: number;
  error?: string;
  /** The frames of `error`, after a frame for the call of `step()`. It is absent if the error came from an inner step. */
  stack?: string;
  /** The lines around the one at which the step failed. It is absent if the error came from an inner step. */
  source?: SourceReport;
  /** True for a step in no block that ran after the blocks, as in a `cleanup` fixture or a deferred function. */
  isAfterBlocks?: boolean;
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
  /**
   * The cells as text. A string that looks like a value of another type, such as `'1'`, also has its `quoted` form. A
   * cell whose `value` was cut short also has its `whole` text.
   */
  data: { column: string; value: string; quoted?: string; whole?: string }[];
  /**
   * The iteration's first failure in full, with any later failures in its message. It is set only if the test's own
   * error does not show that failure, as in a rollup or for a known bug.
   */
  failure?: ErrorReport;
  /** The `place` of each of its doubts, such as `a.spec.ts:12`. The doubts themselves are in the report's `doubts`. */
  doubts?: string[];
  /** For a failed row of a rollup: a command that runs the row again. */
  rerun?: string;
  blocks: BlockReport[];
  /** The steps that were in no block, such as those of a `setup`. */
  steps?: StepReport[];
  attachments: AttachmentReport[];
}

/**
 * The totals of a test's generated rows. The test's `iterations` hold the attempts at only one row: the smallest that
 * failed, or else one that passed.
 */
export interface GeneratedReport {
  seed: number;
  /** How many rows ran to a verdict, up to the first that failed. */
  rows: number;
  discarded: number;
  /** How many smaller rows failed too. */
  shrinks: number;
  /** True if the failure did not come back. */
  flaky?: boolean;
}

export interface TestReport {
  /** `'hook'` stands for any failure that Mocha counts and that is not a test's. */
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
  /** For a hook, the titles of the tests that it kept from running. */
  unrun?: string[];
  /**
   * For a hook, the same tests as in `unrun`, inside copies of their suites from the top level down. Each has the status
   * `skipped`, and is in none of the report's totals.
   */
  heldUp?: Group;
  /** For a feature's test that a hook kept from starting, the iterations that it would have run. All are `skipped`. */
  planned?: IterationReport[];
  generated?: GeneratedReport;
}

/** A feature's `where` as it was declared. It is the same whichever rows ran, and whatever their blocks did to the cells. */
export interface TableReport {
  /**
   * Only the kind `'listed'` has columns and rows. `'generated'` stands for `forAll()`. `'unread'` says that this run did
   * not read the source of the rows, as happens to a function or a file when its feature is skipped.
   */
  kind: 'listed' | 'generated' | 'unread';
  columns: string[];
  /** For each row, the text of each cell, in the order of `columns`. A string has quotes only if it would be unclear without. */
  rows: string[][];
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
  /** The line of the last call in a feature's chain. */
  lastLine?: number;
  /** Its position among its sibling suites in its file, in the order of their declaration. */
  order?: number;
  /** A feature's blocks as they were typed. If a function computes a block's label, `label` is its code, and `isCode` is true. */
  outline?: { keyword: string; label: string; isCode?: boolean }[];
  /** The code of each block that has no label, at the block's index. */
  code?: string[];
  table?: TableReport;
  narrative?: string;
  tags: string[];
  links: { url: string; title?: string }[];
}

/** A sign that a passing test may be wrong. */
export interface DoubtReport {
  /** Such as `late-call`. The message ends with this name too. */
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
