import type { FixtureSource, Source } from '../../data/source.js';
import type { Extension, Modifiable } from '../../model/extension.js';
import type { Resource } from '../../model/resource-model.js';

// What may stand anywhere in a feature's chain, and at its end.

export interface FeatureModifiers<Row> extends Modifiable<Row> {
  /** Runs only this feature, like Mocha's `.only`. */
  only(): this;
}

export interface Anywhere<Row> extends FeatureModifiers<Row> {
  /** Adds extensions, or resources. Before the first block, a resource's variable is typed too. */
  use(...items: (Extension | Resource)[]): this;
}

/** The options of `where`. */
export interface WhereOptions {
  /** With no rows, the feature is pending rather than failing. */
  allowEmpty?: boolean;
}

/** An interface has no index signature, so it would not fit `Loose`. */
export type RowOf<Row> = string extends keyof Row ? object : Row;

export type Inferred<Row, Given> = string extends keyof Given ? Row : string extends keyof Row ? Given : Row;

interface TrailingWhere<Row, Shared> {
  // First, as the first overload that is tried gives the callback its types.
  /** Runs the feature once for each row that the spec's fixtures give. */
  (rows: FixtureSource<Shared, RowOf<Row>>, options?: WhereOptions): Anywhere<Row>;
  /** Runs the feature once for each line of a text table. */
  (table: TemplateStringsArray, ...values: unknown[]): Anywhere<Row>;
  /** Runs the feature once for each row. */
  (rows: Source<RowOf<Row>>, options?: WhereOptions): Anywhere<Row>;
}

export interface End<Row, Open> extends Anywhere<Row> {
  /** Runs the feature once for each row. It comes once: last, or before the first block. */
  readonly where: Open extends [infer Shared] ? TrailingWhere<Row, Shared> : never;
}
