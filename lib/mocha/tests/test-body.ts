import type { Status } from '../../model/status.js';
import type { FeatureRun, TestSettings } from '../../runner/rows/feature-run.js';
import { statusOf, type Verdict } from '../../runner/rows/row-verdict.js';
import type { TestCase } from '../../runner/rows/test-cases.js';
import { type Resume, RETURNED, THREW } from '../../support/routine.js';
import type { Test } from '../mocha-types.js';

/** What one Mocha test of a feature runs: a row, or with an add-on several rows. */
export interface TestBody {
  readonly title: string;
  /**
   * Whether the test runs more than one row. If so, Mocha's `beforeEach` and `afterEach` do not come between the rows.
   */
  readonly hasManyRows: boolean;
  /**
   * Runs its rows, and passes a `TestResult` to `finish`. It takes a callback, as promises would slow down a large
   * table.
   */
  run(featureRun: FeatureRun, settings: TestSettings, finish: Resume, test: Test): void;
}

export interface RowResult {
  readonly testCase: TestCase;
  readonly status: Status;
}

export interface TestResult {
  readonly verdict: Verdict;
  /** How each row of a table fared. */
  readonly rows?: readonly RowResult[];
  /** The seeds with which rows were generated. If the test failed, the last seed is the one that failed. */
  readonly seeds?: readonly number[];
}

/** The body of an ordinary test. */
export class RowBody implements TestBody {
  readonly #testCase: TestCase;

  constructor(testCase: TestCase) {
    this.#testCase = testCase;
  }

  get title(): string {
    return this.#testCase.name;
  }

  get hasManyRows(): boolean {
    return false;
  }

  run(featureRun: FeatureRun, settings: TestSettings, finish: Resume): void {
    const testCase = this.#testCase;
    featureRun.runRow(testCase, settings, (hasCrashed, value) => {
      if (hasCrashed) return finish(THREW, value);
      const verdict = value as Verdict;
      const result: TestResult = { verdict, rows: [{ testCase, status: statusOf(verdict) }] };
      finish(RETURNED, result);
    });
  }
}
