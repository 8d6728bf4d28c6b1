import type { GeneratedTable, TableModel } from '../model/feature-model.js';
import { types } from '../support/built-ins.js';
import type { Site } from '../support/site.js';
import { hasBrand, hasMethod } from '../support/type-guards.js';
import { doubtsAt } from './data-doubts.js';

export const GENERATED: unique symbol = Symbol.for('blockspec.generatedRows');

/** What `forAll` gives. */
export interface GeneratedSource<Row> {
  readonly [GENERATED]: (() => GeneratedTable) & { readonly row?: Row };
}

/** If `source` is from `forAll`: a function that gives its table, or throws what is wrong with it. */
export function generatedTableOf(source: unknown): (() => GeneratedTable) | undefined {
  return hasBrand(source, GENERATED) ? (source as GeneratedSource<unknown>)[GENERATED] : undefined;
}

/** Not by `instanceof`, as fast-check has one copy for `import` and one for `require`. */
export function isArbitrary(value: unknown): boolean {
  // A mock has every method.
  return (
    !types.isProxy(value) &&
    hasMethod(value, 'generate') &&
    hasMethod(value, 'shrink') &&
    hasMethod(value, 'canShrinkWithoutContext')
  );
}

/** A table's cell is passed on as it is, which for an arbitrary is seldom meant. */
export function doubtArbitraries(table: TableModel, site: Site): TableModel {
  const column = table.columns.find((name) => isArbitrary(table.rows[0]?.values[name]));
  if (column === undefined) return table;
  doubtsAt('arbitrary-in-table', site)(
    'arbitrary',
    `The column "${column}" holds an arbitrary, but a table generates no values from it. ` +
      'Use forAll(), from blockspec/fast-check. If the arbitrary itself is meant, give a function that returns it.',
  );
  return table;
}
