// A feature as plain data. The builder makes it from a chain of calls, and the runner reads it.

import type { Site } from '../support/site.js';
import { type Dictionary, hasBrand } from '../support/type-guards.js';
import type { Doubt } from './doubt-names.js';
import type { Problem } from './errors.js';
import type { FeatureInfo, Iteration } from './events.js';
import type { BlockKind, Keyword } from './grammar.js';
import type { Modifiers } from './modifiers.js';
import type { SpecModel } from './spec-model.js';

export interface BlockModel {
  readonly kind: BlockKind;
  readonly keyword: Keyword;
  readonly index: number;
  readonly label: string | ((vars: Dictionary) => unknown);
  readonly body: BlockBody | undefined;
  readonly clause: ClauseModel | undefined;
  /** The name given with `.as()`. */
  readonly alias: string | undefined;
  readonly site: Site;
  /** The keyword as it was typed. It differs from `keyword` where `.include()` has turned the block into an `and`. */
  readonly typedKeyword: Keyword;
  /** For a block that `.include()` has added to the feature: the place of that call. */
  readonly includedAt: Site | undefined;
}

/** What `row()` can say about one row. */
export interface RowMarks {
  /** Leaves the row pending. A string is the reason. */
  skip?: boolean | string;
  /** Runs only this row, like Mocha's `.only`. */
  only?: boolean;
  /** A known bug: pending while the row fails, and red once it passes. A string is the reason. */
  failing?: boolean | string;
  tags?: readonly string[];
}

export interface RowModel {
  readonly marks: RowMarks | undefined;
  readonly index: number;
  readonly values: Dictionary;
  readonly generated?: GeneratedValues;
}

/** What the runner knows of a row that an add-on makes while its test runs. */
export interface GeneratedValues {
  readonly values: Dictionary;
  readonly seed: number;
  /** Each column with its value, as it was before any block could change it. */
  describe(): string;
  /** Makes the same row once more from fresh objects, for a further iteration. */
  again(): GeneratedValues;
  /** Whether a block throws `error` to ask for another row. */
  isDiscardedBy(error: unknown): boolean;
}

export interface TableModel {
  readonly columns: readonly string[];
  readonly rows: readonly RowModel[];
}

/**
 * Stands for rows that an add-on makes while their one test runs. The add-on gives the table more members, which the
 * core does not read.
 */
export interface GeneratedTable {
  readonly isGenerated: true;
}

export type Table = TableModel | GeneratedTable;

export function isGeneratedTable(rows: object): rows is GeneratedTable {
  return 'isGenerated' in rows;
}

/** The rows of an async source, which are loaded just before their feature runs. */
export interface AsyncTable {
  /** Whether the spec's `setupSpec` and resources must run before `load`. If not, `load` gets no variables. */
  readonly needsFixtures: boolean;
  load(shared: Dictionary): Promise<Table>;
}

export interface WhereModel {
  /**
   * The rows, or a function that reads them. The function is called only for a feature that will run, and throws for
   * bad rows.
   */
  readonly rows: TableModel | ((feature: FeatureInfo) => Table | AsyncTable);
  /** True if `where` was given `forAll()` itself, so that it is known without reading the rows that they are generated. */
  readonly isGenerated?: boolean;
  readonly allowEmpty: boolean;
  /** The doubts about the table. They are raised once it is known which doubts the feature allows. */
  readonly doubts: readonly (Doubt & { readonly site: Site })[];
  readonly site: Site;
}

export interface FeatureModel {
  readonly info: FeatureInfo;
  readonly site: Site;
  /** The spec around the feature. */
  readonly outer: SpecModel | undefined;
  readonly blocks: readonly BlockModel[];
  readonly where: WhereModel | undefined;
  readonly modifiers: Readonly<Modifiers>;
  /** The first mistake in the chain. */
  readonly problem: Problem | undefined;
}

export function isFeature(model: FeatureModel | SpecModel | undefined): model is FeatureModel {
  return model !== undefined && 'blocks' in model;
}

/** The place of a block in its feature's own chain. For an included block, it is the place of the `.include()` call. */
export function siteInFeature(block: BlockModel | undefined): Site | undefined {
  return block?.includedAt ?? block?.site;
}

/** The key under which the value of `thrown()`, `interactions()` and the like holds its `ClauseModel`. */
export const CLAUSE = Symbol.for('blockspec.clause');

/** What a clause asks of the `when` before it. Arguments are checked when the clause is set up. */
export type ClauseModel =
  | { readonly type: 'interactions'; readonly declare: BlockBody; readonly options: unknown }
  | { readonly type: 'thrown'; readonly args: readonly unknown[] }
  | { readonly type: 'notThrown' }
  | { readonly type: 'changes'; readonly read: unknown; readonly how: unknown };

export function clauseOf(value: unknown): ClauseModel | undefined {
  return hasBrand(value, CLAUSE) ? (value as { [CLAUSE]: ClauseModel })[CLAUSE] : undefined;
}

/** The function of a block, or of a clause. */
export type BlockBody = (vars: Dictionary, iteration: Iteration) => unknown;
