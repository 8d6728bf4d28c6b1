// `.rollup()` runs all the rows of a feature in one Mocha test, which reports each row that fails.

import { isInterrupted } from '../../context/interruption.js';
import type { AddOn, RunContext } from '../../mocha/add-on.js';
import type { RowResult, TestBody, TestResult } from '../../mocha/tests/test-body.js';
import { isGeneratedTable } from '../../model/feature-model.js';
import { nearest } from '../../model/modifiers.js';
import { describeFailure, type TestFailure } from '../../runner/failures/failure-message.js';
import { type Failure, failureOf } from '../../runner/failures/failure.js';
import type { Plan } from '../../runner/iteration/plan.js';
import type { FeatureRun, TestSettings } from '../../runner/rows/feature-run.js';
import { forbidsRetry, isFailure, statusOf, type Verdict } from '../../runner/rows/row-verdict.js';
import type { TestCase } from '../../runner/rows/test-cases.js';
import { awaitPromise, drive, Pause, type Routine } from '../../support/routine.js';
import { formatNumber, indent, paragraphs, pluralize } from '../../support/words.js';
import { describeError } from '../../values/printing/error-text.js';
import { clip } from '../../values/printing/print.js';

declare module '../../model/modifiers.js' {
  interface Modifiers {
    rollup?: true;
  }
}

/** This many failing rows are described in full. Each further one gets a single line. */
const ROWS_IN_FULL = 20;

export const rollup: AddOn = {
  modifiers: {
    rollup(modifiers) {
      modifiers.rollup = true;
    },
  },

  attach: (run) => ({
    createBody(feature, rows) {
      if (isGeneratedTable(rows) || !nearest(feature.model, 'rollup')) return undefined;
      // If every row is skipped, each is a pending test of its own.
      return rows.some(({ skip }) => !skip) ? rollupBody(rows, feature.plan, run) : undefined;
    },
  }),
};

function rollupBody(testCases: readonly TestCase[], plan: Plan, run: RunContext): TestBody {
  function* runAll(featureRun: FeatureRun, settings: TestSettings): Routine<TestResult> {
    const failedRows = new FailedRows();
    const results: RowResult[] = [];
    let hasExcusedRow = false;
    for (const testCase of testCases) {
      const rowRun = new Pause((resume) => featureRun.runRow(testCase, settings, resume));
      const verdict = (yield rowRun) as Verdict;
      const status = statusOf(verdict);
      results.push({ testCase, status });
      if (verdict === 'excused') hasExcusedRow = true;
      if (isFailure(verdict)) failedRows.add(testCase.name, verdict);
      if (status === 'skipped' && run.mochaOptions['forbidPending'] === true)
        failedRows.add(testCase.name, forbiddenSkip(plan));
      if (isFailure(verdict) && isInterrupted()) break;
    }
    const failure = failedRows.toFailure(testCases.length);
    if (failure) return { verdict: failure, rows: results };
    // The test is pending if no row has passed, or if the feature's `.failing()` has excused a row.
    const hasPassedRow = results.some(({ status }) => status === 'passed');
    const isKnownToFail = plan.failing !== undefined && hasExcusedRow;
    return { verdict: hasPassedRow && !isKnownToFail ? 'passed' : 'skipped', rows: results };
  }

  return {
    title: 'every row',
    hasManyRows: testCases.length > 1,
    run: (featureRun, settings, finish) => drive(runAll(featureRun, settings), awaitPromise, finish),
  };
}

function forbiddenSkip(plan: Plan): TestFailure {
  const error = new Error('Pending row forbidden: it was skipped, and the run has --forbid-pending.');
  return { failures: [failureOf(error, plan.activity)], context: [] };
}

/** Gathers the failing rows into one failure. */
class FailedRows {
  readonly #inFull: string[] = [];
  readonly #inBrief: string[] = [];
  #firstCause: Failure | undefined;
  #isFinal = false;

  add(name: string, failure: TestFailure): void {
    const [cause] = failure.failures;
    this.#firstCause ??= cause;
    if (forbidsRetry(failure)) this.#isFinal = true;
    if (this.#inFull.length < ROWS_IN_FULL) {
      this.#inFull.push(`${name}:\n${indent(describeFailure(failure))}`);
    } else {
      // Each run of white space becomes one space. So do the `|` bars with which a diagram points at its values.
      const oneLine = describeError(cause.error).replace(/[\s|]+/g, ' ');
      this.#inBrief.push(`${name}: ${clip(oneLine, 120)}`);
    }
  }

  toFailure(rowCount: number): TestFailure | undefined {
    if (!this.#firstCause) return undefined;
    const failedCount = this.#inFull.length + this.#inBrief.length;
    const heading = `${formatNumber(failedCount)} of ${pluralize(rowCount, 'row')} failed:`;
    return {
      // A diff of the first row alone would mislead.
      failures: [{ ...this.#firstCause, compared: undefined }],
      context: [],
      message: paragraphs(heading, ...this.#inFull, this.#inBrief.join('\n')),
      isFinal: this.#isFinal,
    };
  }
}
