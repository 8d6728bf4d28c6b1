// Functions that look things up in a report. The viewer uses them too, so this file must not import anything of Node's.

import type {
  Group,
  IterationReport,
  Report,
  StepReport,
  SuiteReport,
  TestReport,
  Totals,
} from '../../model/report.js';
import type { Status } from '../../model/status.js';

/** One block of a feature as it was typed. */
export type OutlineBlock = NonNullable<SuiteReport['outline']>[number];

/** One block or step of an iteration. A block has the depth 0, its steps have 1, and so on. */
export interface TrailLine {
  readonly status: Status;
  readonly text: string;
  readonly depth: number;
}

/** A damaged report could claim any number of shards. */
const MAX_SHARDS = 1000;
/** Captures the file and the line from `cart.spec.ts:12`. */
const PLACE = /^(.*):(\d+)$/;

/** Yields the tests and failed hooks of `group`, and of all the suites inside it. */
export function* testsIn(group: Group): Generator<TestReport> {
  yield* group.tests;
  for (const suite of group.suites) yield* testsIn(suite);
}

/** As in Mocha, a failed hook counts among the failures, but not among the tests. */
export function totalsOf(tests: Iterable<TestReport>): Totals {
  const totals = { tests: 0, passed: 0, failed: 0, skipped: 0 };
  for (const { kind, status } of tests) {
    if (kind === 'test') totals.tests++;
    totals[status]++;
  }
  return totals;
}

/** Returns the last attempt at each row of a test. */
export function finalAttempts({ iterations }: TestReport): IterationReport[] {
  const lastByRow = new Map<number, IterationReport>();
  for (const iteration of iterations) lastByRow.set(iteration.index, iteration);
  return [...lastByRow.values()];
}

/** Returns the error of each attempt that failed and was retried. */
export function retriedErrors(test: TestReport): string[] {
  const isPlainTest = test.iterations.length === 0;
  if (isPlainTest) return test.retried ?? [];
  // A test of generated rows may have several iterations that failed, though none was retried. So the attempts' numbers
  // must show a retry.
  const wasRetried = test.iterations.some(({ attempt }) => attempt !== 1);
  if (!wasRetried) return [];
  const lastAttempts = new Set(finalAttempts(test));
  return test.iterations
    .filter((iteration) => iteration.status === 'failed' && !lastAttempts.has(iteration))
    .map((iteration) => iteration.error ?? '');
}

/**
 * Returns the command that reruns a test. For generated rows it returns `undefined`, since their failure message has
 * the command already.
 */
export function rerunToPrint({ rerun, generated }: TestReport): string | undefined {
  return generated ? undefined : rerun;
}

/** Whether an iteration is for a row of a table. A feature with no table has one iteration, with no cells. */
export function hasCells(iteration: IterationReport | undefined): boolean {
  return iteration !== undefined && iteration.data.length > 0;
}

/** Returns every column that some row has, in the order in which the columns first appear. */
export function columnsOf(rows: readonly IterationReport[]): string[] {
  const cells = rows.flatMap((row) => row.data);
  return [...new Set(cells.map((cell) => cell.column))];
}

/** Returns the blocks of an iteration, each followed by its steps. A fixture's steps stand before or after the blocks, as they ran. */
export function trailOf(iteration: IterationReport): TrailLine[] {
  const blockLines = iteration.blocks.flatMap(({ status, keyword, label, steps }) => {
    const text = `${keyword} ${label}`.trimEnd();
    return [{ status, text, depth: 0 }, ...linesOfSteps(steps, 1)];
  });
  const stepsBefore = iteration.steps?.filter(({ isAfterBlocks }) => !isAfterBlocks);
  const stepsAfter = iteration.steps?.filter(({ isAfterBlocks }) => isAfterBlocks);
  return [...linesOfSteps(stepsBefore, 1), ...blockLines, ...linesOfSteps(stepsAfter, 1)];
}

function linesOfSteps(steps: readonly StepReport[] | undefined, depth: number): TrailLine[] {
  if (!steps) return [];
  return steps.flatMap((step) => {
    const line = { status: step.status, text: step.label, depth };
    return [line, ...linesOfSteps(step.steps, depth + 1)];
  });
}

/** Returns a feature's blocks as they were typed. A block with no label gets its code for a label. */
export function outlineOf(feature: SuiteReport): OutlineBlock[] {
  const outline = feature.outline ?? guessOutline(feature);
  return outline.map((block, index) => {
    const code = feature.code?.[index];
    if (block.label || !code) return block;
    return { ...block, label: code, isCode: true };
  });
}

/** A report from an older release has no outline, so the outline is made from the blocks of the rows. */
function guessOutline(feature: SuiteReport): OutlineBlock[] {
  const rows = feature.tests.flatMap(finalAttempts);
  const [firstRow] = rows;
  if (!firstRow) return [];
  return firstRow.blocks.map(({ keyword, label, template }, index) => {
    if (template !== undefined) return { keyword, label: template };
    const isSameInAllRows = rows.every((row) => row.blocks[index]?.label === label);
    return { keyword, label: isSameInAllRows ? label : '(differs from row to row)' };
  });
}

/** Returns `['2/3']` for a report that has the shards `1/3` and `3/3`. */
export function missingShards({ shards }: Pick<Report, 'shards'>): string[] {
  // The shards may be of several runs, each with its own count.
  const counts = new Set(shards.map((shard) => Math.min(Number(shard.split('/')[1] ?? 0), MAX_SHARDS)));
  const shardsOf = (count: number): string[] =>
    Array.from({ length: count }, (_item, index) => `${index + 1}/${count}`);
  const allShards = [...counts].flatMap(shardsOf);
  return allShards.filter((shard) => !shards.includes(shard));
}

/** Splits the place of a doubt, such as `cart.spec.ts:12`. Returns `undefined` if the place has no line. */
export function parsePlace(place: string): { file: string; line: number } | undefined {
  const match = PLACE.exec(place);
  if (!match) return undefined;
  const [, file = '', line] = match;
  return { file, line: Number(line) };
}
