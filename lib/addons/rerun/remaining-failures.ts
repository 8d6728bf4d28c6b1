// A failure leaves the record only by passing, or by no longer existing.

import type { Status } from '../../model/events.js';
import { getOrCreate } from '../../support/collections.js';
import type { LastFailure, Titles } from './failure-record.js';

/** How a test, or a row of a rollup, fared in this run. */
export interface TestResult {
  readonly titles: Titles;
  readonly status: Status | 'not run';
  readonly isRow: boolean;
  readonly cells?: number | undefined;
  /** Those with which its generated rows passed. */
  readonly seeds?: readonly number[] | undefined;
}

/** The results of one spec file, by each start of their titles. */
export class FileResults {
  readonly #under = new Map<string, TestResult[]>();

  add(result: TestResult): void {
    for (let depth = 0; depth <= result.titles.length; depth++) {
      getOrCreate(this.#under, JSON.stringify(result.titles.slice(0, depth)), () => []).push(result);
    }
  }

  /**
   * What stands of an earlier failure. If it is a whole suite, or has been renamed, it passes to each test that it may be and
   * that did not pass. That takes a run which `seesAll` that the failure's own run saw.
   */
  standing(failure: LastFailure, seesAll: boolean): LastFailure[] {
    const { titles, seed, cells } = failure;
    const isCleared = ({ status, seeds }: TestResult): boolean =>
      status === 'passed' && (seed === undefined || !seeds || seeds.includes(seed));
    const own = this.#within(titles).filter((one) => cells === undefined || (one.cells ?? cells) === cells);
    if (own.length > 0 && own.every((one) => one.titles.length === titles.length))
      return own.every(isCleared) ? [] : [failure];

    const siblings = this.#within(titles.slice(0, -1));
    const isOfFeature = siblings.some((one) => one.isRow && one.titles.length === titles.length);
    const heirs = own.length > 0 ? own : isOfFeature ? siblings : this.#within([]);
    if (!seesAll || (heirs.length > 0 && heirs.every(({ status }) => status === 'not run'))) return [failure];
    return heirs
      .filter((one) => !isCleared(one) && (one.status !== 'failed' || (one.seeds && seed !== undefined)))
      .map((one) => ({
        titles: one.titles,
        seed,
        selection: failure.selection,
        isUnsure: one.status === 'skipped' || undefined,
      }));
  }

  #within(titles: Titles): TestResult[] {
    return this.#under.get(JSON.stringify(titles)) ?? [];
  }
}
