import type { GeneratedTable, GeneratedValues } from '../../model/feature-model.js';

/** One generated row, for one iteration. */
export interface GeneratedRow extends GeneratedValues {
  /** Lets `isLike` see a change that does not show in print. It is slow, and so only for a row that may be retried. */
  watch(): void;
  /** Whether `other` started out with the same values, as far as can be told. */
  isLike(other: GeneratedRow): boolean;
  /** Each column with its value, as it was before any block could change it. `limit` is for each value. */
  describe(limit?: number): string;
  again(): GeneratedRow;
}

/** After `'failed'`, only smaller rows come. After `'enough'`, none. */
export type RowReply = 'passed' | 'discarded' | 'failed' | 'enough';

export interface RowGenerator {
  /** How many rows must pass, the examples among them. */
  readonly rows: number;
  /** The one that the spec asks for, if any. */
  readonly seed: number | undefined;
  /** Gives `tryRow` one row after another. */
  generate(seed: number, tryRow: (row: GeneratedRow) => Promise<RowReply>): Promise<void>;
}

/** What `forAll` makes of its arguments. */
export interface ArbitraryTable extends GeneratedTable {
  /** In milliseconds. */
  readonly shrinkTime: number;
  open(): Promise<RowGenerator>;
}
