import type { Dictionary } from '../support/kinds.js';
import type { Site } from '../support/site.js';
import type { ClauseModel } from './clause.js';
import type { FeatureInfo, Iteration, Listener } from './events.js';
import type { BlockKind, Keyword } from './grammar.js';

export type Body = (vars: Dictionary, iteration: Iteration) => unknown;

export interface BlockModel {
  readonly kind: BlockKind;
  readonly keyword: Keyword;
  readonly index: number;
  readonly label: string | ((vars: Dictionary) => unknown);
  readonly body: Body | undefined;
  readonly clause: ClauseModel | undefined;
  /** The name given with `.as()`. */
  readonly alias: string | undefined;
  readonly site: Site;
}

export interface RowModel {
  readonly index: number;
  readonly values: Dictionary;
}

export interface TableModel {
  readonly columns: readonly string[];
  readonly rows: readonly RowModel[];
}

export interface WhereModel {
  /** Gives the rows, or throws what is wrong with them. */
  readonly load: () => TableModel;
  readonly allowEmpty: boolean;
  readonly site: Site;
}

/** A mistake in a declaration. It becomes one failing test, so that other features still run. */
export interface Problem {
  readonly error: unknown;
  readonly site: Site;
}

export interface Modifiers {
  timeout?: number;
  readonly listeners: Listener[];
}

export interface FeatureModel {
  readonly info: FeatureInfo;
  readonly site: Site;
  readonly blocks: readonly BlockModel[];
  readonly where: WhereModel | undefined;
  readonly modifiers: Readonly<Modifiers>;
  readonly problem: Problem | undefined;
}
