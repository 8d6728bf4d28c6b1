// A failure leaves the record only if its test passes, or no longer exists.

import type { Titles } from '../../mocha/test-tree.js';
import type { Status } from '../../model/status.js';
import { getOrCreate } from '../../support/collections.js';
import type { RecordedFailure } from './failure-record.js';

/** How a test, or a row of a rollup, fared in this run. */
export interface TestOutcome {
  readonly titles: Titles;
  readonly status: Status | 'not run';
  readonly isRow: boolean;
  /** A hash of its row. */
  readonly cells?: number | undefined;
  /** The seeds with which its generated rows were tried. */
  readonly seeds?: readonly number[] | undefined;
}

/** The outcomes of the tests in one spec file. */
export class FileOutcomes {
  /** Each outcome is listed under its own titles, and also under the titles of each suite around its test. */
  readonly #byTitles = new Map<string, TestOutcome[]>();

  add(outcome: TestOutcome): void {
    for (let depth = 0; depth <= outcome.titles.length; depth++) {
      const key = JSON.stringify(outcome.titles.slice(0, depth));
      getOrCreate(this.#byTitles, key, () => []).push(outcome);
    }
  }

  /**
   * Returns what stays on record of an earlier failure. Usually its test is still there, and the failure stays unless
   * that test has passed.
   *
   * But the failure may stand for a whole suite, or its test may have been renamed. In that case several tests are
   * candidates, and the failure is replaced by one for each candidate that did not pass. Replacing is safe only with
   * `hasAllTests`, which says that this run has all the tests that the earlier run had.
   */
  remainsOf(failure: RecordedFailure, hasAllTests: boolean): RecordedFailure[] {
    const { titles, seed, cells, selection } = failure;
    const hasSameCells = (outcome: TestOutcome): boolean =>
      cells === undefined || outcome.cells === undefined || outcome.cells === cells;
    const clearsFailure = ({ status, seeds }: TestOutcome): boolean => {
      const hasTriedItsSeed = seed === undefined || !seeds || seeds.includes(seed);
      return status === 'passed' && hasTriedItsSeed;
    };

    const matches = this.#within(titles).filter(hasSameCells);
    // If the failure stood for a suite, the matches are the tests inside it, which have more titles.
    const isSameTest = matches.length > 0 && matches.every((outcome) => outcome.titles.length === titles.length);
    if (isSameTest) return matches.every(clearsFailure) ? [] : [failure];

    const candidates = matches.length > 0 ? matches : this.#renameCandidates(titles);
    const hasNoneRun = candidates.length > 0 && candidates.every(({ status }) => status === 'not run');
    if (!hasAllTests || hasNoneRun) return [failure];
    // A test that has failed in this run gets a new entry anyway. That entry is enough, unless the test generates rows and
    // the earlier failure has a seed, which must be tried again too.
    const isRecordedAnew = ({ status, seeds }: TestOutcome): boolean => {
      const mustKeepSeed = seeds !== undefined && seed !== undefined;
      return status === 'failed' && !mustKeepSeed;
    };
    return candidates
      .filter((outcome) => !clearsFailure(outcome) && !isRecordedAnew(outcome))
      .map((outcome) => ({
        titles: outcome.titles,
        seed,
        selection,
        isUnsure: outcome.status === 'skipped' ? true : undefined,
      }));
  }

  /** A row that is gone may now be any row of its feature. Any other test may be any test of its file. */
  #renameCandidates(titles: Titles): TestOutcome[] {
    const siblings = this.#within(titles.slice(0, -1));
    const wasRow = siblings.some((outcome) => outcome.isRow && outcome.titles.length === titles.length);
    const wholeFile: Titles = [];
    return wasRow ? siblings : this.#within(wholeFile);
  }

  #within(titles: Titles): TestOutcome[] {
    return this.#byTitles.get(JSON.stringify(titles)) ?? [];
  }
}
