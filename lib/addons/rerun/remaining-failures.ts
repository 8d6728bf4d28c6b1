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
  /** Each outcome is listed under its own titles, and under those of each suite around it. */
  readonly #byTitles = new Map<string, TestOutcome[]>();

  add(outcome: TestOutcome): void {
    for (let depth = 0; depth <= outcome.titles.length; depth++) {
      const key = JSON.stringify(outcome.titles.slice(0, depth));
      getOrCreate(this.#byTitles, key, () => []).push(outcome);
    }
  }

  /**
   * Returns what stays on record of an earlier failure. If the failure stood for a whole suite, or its test has been
   * renamed, it is replaced by a failure for each test that could be the one, and that did not pass. That is safe only
   * if this run has all the tests that the failure's own run had, which `hasAllTests` says.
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
    const isSameTest = matches.length > 0 && matches.every((outcome) => outcome.titles.length === titles.length);
    if (isSameTest) return matches.every(clearsFailure) ? [] : [failure];

    const candidates = matches.length > 0 ? matches : this.#renameCandidates(titles);
    const hasNoneRun = candidates.length > 0 && candidates.every(({ status }) => status === 'not run');
    if (!hasAllTests || hasNoneRun) return [failure];
    // A test that has failed again is on record by itself, but not with the earlier seed.
    const isRecordedAnew = ({ status, seeds }: TestOutcome): boolean =>
      status === 'failed' && (!seeds || seed === undefined);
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
    return wasRow ? siblings : this.#within([]);
  }

  #within(titles: Titles): TestOutcome[] {
    return this.#byTitles.get(JSON.stringify(titles)) ?? [];
  }
}
