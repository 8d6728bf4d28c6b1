// The interfaces between the search, which runs rows, and the code that gets those rows from fast-check.

import type { GeneratedTable, GeneratedValues } from '../../model/feature-model.js';

/** One generated row, for one iteration. */
export interface GeneratedRow extends GeneratedValues {
  /**
   * Lets `hasSameValuesAs` notice a change that does not show when the values are printed. This is slow, so it is only
   * for a row that may be retried.
   */
  watchForChanges(): void;
  /** Whether this row has the values that the `earlier` row started with, as far as that can be checked. */
  hasSameValuesAs(earlier: GeneratedRow): boolean;
  /** Returns each column with its value, as it was before any block could change it. */
  describe(maxValueLength?: number): string;
  /** Returns the same row with fresh values, for another attempt. */
  again(): GeneratedRow;
}

/** What the search answers for each row. After `'failed'`, only smaller rows follow. After `'stop'`, no rows follow. */
export type RowReply = 'passed' | 'discarded' | 'failed' | 'stop';

export interface RowGenerator {
  /** How many rows must pass, including the examples. */
  readonly rowCount: number;
  /** The seed from the options of `forAll` or from fast-check's global settings, if there is one. */
  readonly seed: number | undefined;
  /** Calls `tryRow` with one row after another. */
  generate(seed: number, tryRow: (row: GeneratedRow) => Promise<RowReply>): Promise<void>;
}

/** The table that `forAll` puts in the model of a feature. */
export interface ArbitraryTable extends GeneratedTable {
  /** How long a failure may be shrunk, in milliseconds. */
  readonly shrinkTime: number;
  createGenerator(): Promise<RowGenerator>;
}
