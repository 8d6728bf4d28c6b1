// The types of `.where()`, and of the methods that may come anywhere in a feature's chain. stages.ts explains the type
// parameters. `string extends keyof Row` means that the user has not typed the columns.

import type { FixtureSource, Source } from '../../data/source.js';
import type { Extension, Modifiable } from '../../model/extension.js';
import type { Resource } from '../../model/resource-model.js';

export interface FeatureModifiers<Row> extends Modifiable<Row> {
  /** Runs only this feature, like Mocha's `.only`. */
  only(): this;
}

/** The methods that may come after any block. */
export interface Anywhere<Row> extends FeatureModifiers<Row> {
  /** Adds extensions, or resources. A resource's variable is typed only if it is added before the first block. */
  use(...items: (Extension | Resource)[]): this;
}

/** The options of `where`. */
export interface WhereOptions {
  /** With no rows, the feature is pending rather than failing. */
  allowEmpty?: boolean;
}

/**
 * The type that each row must have. `RowOf<{ n: number }>` is `{ n: number }`.
 *
 * A feature with no row type has `Loose`, which allows any key. `RowOf<Loose>` is `object`, because TypeScript would
 * refuse an interface in the place of `Loose`.
 */
export type RowOf<Row> = string extends keyof Row ? object : Row;

/**
 * The type of the columns after a leading `.where()`. `Given` is the type of the rows that were passed. It is used only if
 * it has typed columns and the feature's `Row` has none. For example, `InferredRow<Loose, { n: number }>` is `{ n: number }`.
 */
export type InferredRow<Row, Given> = string extends keyof Given ? Row : string extends keyof Row ? Given : Row;

interface TrailingWhere<Row, Shared> {
  // This overload must be first, because a callback gets the types of its parameters from the first overload that is tried.
  /** Runs the feature once for each row that is made from the spec's fixtures. */
  (rows: FixtureSource<Shared, RowOf<Row>>, options?: WhereOptions): Anywhere<Row>;
  /** Runs the feature once for each line of a text table. */
  (table: TemplateStringsArray, ...values: unknown[]): Anywhere<Row>;
  /** Runs the feature once for each row. */
  (rows: Source<RowOf<Row>>, options?: WhereOptions): Anywhere<Row>;
}

/**
 * The methods of a stage at which the feature is complete.
 *
 * `WhereSlot` is `false` if the feature has had its `where`. Otherwise it holds the type of the spec's fixtures, which the
 * callback of a `where` gets. That type is in a tuple, as `[Shared]`, so that it can never be mistaken for `false`.
 */
export interface MayEnd<Row, WhereSlot> extends Anywhere<Row> {
  /** Runs the feature once for each row. It comes once: last, or before the first block. */
  readonly where: WhereSlot extends [infer Shared] ? TrailingWhere<Row, Shared> : never;
}
