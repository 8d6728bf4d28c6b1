// The types of `.where()`, and of the methods that may come anywhere in a feature's chain. stages.ts explains the type
// parameters. `string extends keyof Row` means that the user has not typed the columns.

import type { FixtureSource, Source } from '../../data/source.js';
import type { IsClosed, NeedsRow, AdviceOnUntypedRows, DefaultTextRow } from '../../model/closed-types.js';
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
 *
 * A text table or a file with no type of its own fits every `Row`. Without the closed setting, its rows are `any`.
 */
export type RowOf<Row> = string extends keyof Row
  ? object
  : IsClosed extends true
    ? Row | NeedsRow<AdviceOnUntypedRows>
    : Row;

/**
 * The type of the columns after a leading `.where()`. `Given` is the type of the rows that were passed. It is used only if
 * it has typed columns and the feature's `Row` has none. For example, `InferredRow<Loose, { n: number }>` is `{ n: number }`.
 */
export type InferredRow<Row, Given> = string extends keyof Given
  ? Row
  : string extends keyof Row
    ? Given
    : IsClosed extends true
      ? IfHasColumns<Row, Row, Given>
      : Row;

/**
 * `keyof Row extends NoSuchColumn` means that `Row` has no keys, and `NoSuchColumn extends keyof Row` that it has all.
 * With `never` and `string` in its place, the compiler would take both branches for a generic `Row`.
 */
type NoSuchColumn = 'no row has this column';

/**
 * `Yes` if `Row` has columns, and otherwise `No`. In a generic function, `Row extends unknown` makes the compiler decide
 * by the constraint of `Row`.
 */
type IfHasColumns<Row, Yes, No> = Row extends unknown ? (keyof Row extends NoSuchColumn ? No : Yes) : never;

/**
 * The result of a leading `.where()`, which is `Stage`. Under the closed setting, either `Row` or `Given` must name the
 * columns. If neither does, the chain cannot go on, and the compiler's message for the next block says why. Refusing the
 * argument instead would bury that message in a list of overloads.
 */
export type IfRowsAreTyped<Row, Given, Stage> = IsClosed extends true
  ? IfHasColumns<Row, Stage, IfNamesColumns<Given, Stage> | IfEmpty<Given, Stage>>
  : Stage;

/** `Stage`, unless `Given` is `any`, allows every key, or is the row of a text table or a file. */
type IfNamesColumns<Given, Stage> = Given extends unknown
  ? NoSuchColumn extends keyof Given
    ? NeedsRow<AdviceOnUntypedRows>
    : keyof DefaultTextRow extends keyof Given
      ? NeedsRow<AdviceOnUntypedRows>
      : Stage
  : never;

/** The rows of `[]` have the type `never`, for which `IfNamesColumns` is `never` too. */
type IfEmpty<Given, Stage> = [Given] extends [never] ? Stage : never;

/** The type of a trailing `.where()`, which is `Method`. Under the closed setting, the feature must have a `Row`. */
type IfMayTrail<Row, Method> = IsClosed extends true
  ? IfHasColumns<
      Row,
      Method,
      NeedsRow<'A where after the blocks needs a Row. Write feature<Row>(name), or put typed rows first.'>
    >
  : Method;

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
  readonly where: WhereSlot extends [infer Shared] ? IfMayTrail<Row, TrailingWhere<Row, Shared>> : never;
}
