import { type Dictionary, hasBrand } from '../support/type-guards.js';
import type { Iteration } from './events.js';

export const CLAUSE = Symbol.for('blockspec.clause');

/** What a clause asks of the `when` before it. Arguments are checked when the clause is set up. */
export type ClauseModel =
  | { readonly type: 'interactions'; readonly declare: Body; readonly options: unknown }
  | { readonly type: 'thrown'; readonly args: readonly unknown[] }
  | { readonly type: 'notThrown' }
  | { readonly type: 'changes'; readonly read: unknown; readonly how: unknown };

export function clauseOf(value: unknown): ClauseModel | undefined {
  return hasBrand(value, CLAUSE) ? (value as { [CLAUSE]: ClauseModel })[CLAUSE] : undefined;
}

/** The function of a block, or of a clause. */
export type Body = (vars: Dictionary, iteration: Iteration) => unknown;
