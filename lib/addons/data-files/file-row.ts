import type { Dictionary } from '../../support/type-guards.js';

/** A row that was read from a data file. */
export interface FileRow {
  readonly values: Dictionary;
  /** Returns where the row is, such as "prices.csv, line 3". It is a function because few rows ever need that text. */
  readonly place: () => string;
}
