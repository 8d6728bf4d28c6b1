// Prints suites, features and tests as an indented tree. Under each row of a feature come its blocks and steps.

import type { BlockReport, GeneratedReport, IterationReport, SuiteReport, TestReport } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { MARKS } from '../../../runner/failures/failure-message.js';
import { formatNumber, pluralize } from '../../../support/words.js';
import { escapeControls } from '../../../values/printing/print.js';
import { describeGenerated } from '../descriptions.js';
import { finalAttempts, hasCells, trailOf } from '../queries.js';
import type { Colour, ConsoleOutput } from './console-output.js';

/** A table with more rows than this is folded: it shows only its first few rows, and those that fail or were retried. */
const MAX_UNFOLDED_ROWS = 10;
const ROWS_BEFORE_FOLD = 3;
/** A test that takes at least this long has its duration printed. */
const SLOW_TEST_MS = 100;

const COLOURS: Record<Status, Colour> = { passed: 'checkmark', failed: 'fail', skipped: 'pending' };

/** One line with a status mark. It is for a test, or for one row of a rollup. */
interface Result {
  readonly title: string;
  readonly status: Status;
  /** Absent for a row of a rollup, which has no failure number or duration of its own. */
  readonly test?: TestReport | undefined;
  /** The iteration whose blocks are printed under the line. */
  readonly iteration?: IterationReport | undefined;
}

export class TreePrinter {
  readonly #output: ConsoleOutput;
  readonly #failureNumbers = new Map<TestReport, number>();

  constructor(output: ConsoleOutput) {
    this.#output = output;
  }

  /** `number` is printed before the test's title, and points to its entry in Mocha's list of failures. */
  setFailureNumber(test: TestReport, number: number): void {
    this.#failureNumbers.set(test, number);
  }

  printHeading({ name, narrative, tags, kind }: SuiteReport, depth: number): void {
    this.#separateIfTopLevel(depth);
    const tagList = kind === 'spec' && tags.length > 0 ? this.#inGrey(` [${tags.join(', ')}]`) : '';
    this.#output.printLine(depth, escapeControls(name) + tagList);
    const narrativeLines = narrative?.trim().split('\n') ?? [];
    for (const line of narrativeLines) this.#output.printLine(depth + 1, this.#inGrey(line.trim()));
  }

  printTest(test: TestReport, depth: number): void {
    this.#printResult(resultOfTest(test), depth);
  }

  printFeature(feature: SuiteReport, depth: number): void {
    const results = feature.tests.flatMap(resultsOf);
    const onlyResult = results.length === 1 ? results[0] : undefined;
    if (onlyResult && !isFromTable(onlyResult)) {
      // A feature with no table needs no heading. Its one result gets the feature's name.
      this.#separateIfTopLevel(depth);
      this.#printResult({ ...onlyResult, title: feature.name }, depth);
      return;
    }
    this.printHeading(feature, depth);
    this.#printRows(results, depth + 1);
  }

  #printRows(results: readonly Result[], depth: number): void {
    const isFolded = results.length > MAX_UNFOLDED_ROWS;
    const hiddenCounts = { passed: 0, skipped: 0 };
    for (const [position, result] of results.entries()) {
      const isPastFold = isFolded && position >= ROWS_BEFORE_FOLD;
      if (isPastFold && result.status !== 'failed' && attemptOf(result) === 1) hiddenCounts[result.status]++;
      else this.#printResult(result, depth);
    }
    for (const status of ['passed', 'skipped'] as const) {
      if (hiddenCounts[status] === 0) continue;
      const summary = `${pluralize(hiddenCounts[status], 'more row')} ${status}`;
      this.#printWithMark(depth, status, this.#inGrey(summary));
    }
  }

  #printResult(result: Result, depth: number): void {
    const remarks = remarksOn(result);
    const remarkList = remarks.length > 0 ? this.#inGrey(` (${remarks.join(', ')})`) : '';
    this.#printWithMark(depth, result.status, this.#formatTitle(result) + remarkList);
    if (result.iteration) this.#printBlocks(result.iteration, depth + 2);
  }

  #formatTitle({ title, status, test }: Result): string {
    const number = test && this.#failureNumbers.get(test);
    const text = escapeControls(number ? `${number}) ${title}` : title);
    return status === 'passed' ? text : this.#output.paint(COLOURS[status], text);
  }

  #printBlocks(iteration: IterationReport, depth: number): void {
    for (const line of trailOf({ ...iteration, blocks: blocksWorthPrinting(iteration) })) {
      const colour = line.status === 'failed' ? 'fail' : 'light';
      const text = this.#output.paint(colour, escapeControls(line.text));
      this.#printWithMark(depth + line.depth, line.status, text);
    }
  }

  #printWithMark(depth: number, status: Status, text: string): void {
    const mark = this.#output.paint(COLOURS[status], MARKS[status]);
    this.#output.printLine(depth, `${mark} ${text}`);
  }

  #separateIfTopLevel(depth: number): void {
    if (depth === 1) this.#output.printBlankLine();
  }

  #inGrey(text: string): string {
    return this.#output.paint('light', escapeControls(text));
  }
}

/** Returns one result for most tests. For a rollup, it returns a result for each row. */
function resultsOf(test: TestReport): Result[] {
  if (test.generated) return [resultOfGeneratedRows(test, test.generated)];
  const attempts = finalAttempts(test);
  const isRollup = attempts.length > 1;
  if (!isRollup) return [resultOfTest(test, attempts[0])];

  const results = attempts.map((iteration): Result => ({ title: iteration.name, status: iteration.status, iteration }));
  // A failed rollup also gets a line of its own, to carry its failure number.
  if (test.status === 'failed') results.push(resultOfTest(test));
  return results;
}

function resultOfTest(test: TestReport, iteration?: IterationReport): Result {
  return { title: test.title, status: test.status, test, iteration };
}

/**
 * All the generated rows of a test share one line. If a row failed, was skipped or needed a retry, the line also names
 * that row, and its blocks are printed.
 */
function resultOfGeneratedRows(test: TestReport, generated: GeneratedReport): Result {
  const iteration = finalAttempts(test).find(({ status, attempt }) => status !== 'passed' || attempt > 1);
  const summary = describeGenerated(generated);
  const title = iteration ? `${summary}: ${iteration.name}` : summary;
  return { title, status: test.status, test, iteration };
}

/**
 * Bare keywords tell the reader nothing, unless they show where a row failed, or stand between labelled blocks. A block
 * with steps is always printed, as their heading.
 */
function blocksWorthPrinting({ status, blocks }: IterationReport): BlockReport[] {
  // A known bug counts as skipped, though one of its blocks has failed.
  const hasFailed = status === 'failed' || blocks.some((block) => block.status === 'failed');
  const hasLabel = blocks.some(({ label }) => label !== '');
  if (hasFailed || hasLabel) return blocks;
  return blocks.filter(({ steps }) => steps !== undefined);
}

function isFromTable({ test, iteration }: Result): boolean {
  return hasCells(iteration) || test?.generated !== undefined;
}

/** A plain test has no iteration, but has the errors of its earlier attempts. */
function attemptOf({ test, iteration }: Result): number {
  return iteration?.attempt ?? (test?.retried?.length ?? 0) + 1;
}

function remarksOn(result: Result): string[] {
  const { test, iteration } = result;
  const attempt = attemptOf(result);
  const remarks: string[] = [];
  if (iteration?.reason) remarks.push(iteration.reason);
  if (attempt > 1) remarks.push(`attempt ${attempt}`);
  if (test && test.duration >= SLOW_TEST_MS) remarks.push(`${formatNumber(test.duration)} ms`);
  return remarks;
}
