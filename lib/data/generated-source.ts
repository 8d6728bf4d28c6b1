// How the core recognises the result of `forAll()`, and fast-check's arbitraries (its generators of values), without
// importing the add-on or fast-check.

import type { GeneratedTable, TableModel } from '../model/feature-model.js';
import { types } from '../support/built-ins.js';
import type { Site } from '../support/site.js';
import { hasBrand, hasMethod } from '../support/type-guards.js';
import { createDataDoubtRaiser } from './data-doubts.js';

export const GENERATED: unique symbol = Symbol.for('blockspec.generatedRows');

/** What `forAll` returns. */
export interface GeneratedSource<Row> {
  /** The property `row` is never set. It only carries the type of the rows to `where()`. */
  readonly [GENERATED]: (() => GeneratedTable) & { readonly row?: Row };
}

/**
 * If `source` is from `forAll`, returns the function that creates its table. That function throws if the arguments of
 * `forAll` were wrong.
 */
export function generatedTableFactoryOf(source: unknown): (() => GeneratedTable) | undefined {
  if (!hasBrand(source, GENERATED)) return undefined;
  return (source as GeneratedSource<unknown>)[GENERATED];
}

/** This checks methods instead of using `instanceof`, as fast-check has one copy for `import` and one for `require`. */
export function isArbitrary(value: unknown): boolean {
  // A mock is a proxy that has every method.
  if (types.isProxy(value)) return false;
  return hasMethod(value, 'generate') && hasMethod(value, 'shrink') && hasMethod(value, 'canShrinkWithoutContext');
}

/**
 * Raises a doubt if the first row holds an arbitrary. The writer probably expects generated values, but the blocks
 * would get the arbitrary itself. Returns the table unchanged.
 */
export function doubtArbitraries(table: TableModel, site: Site): TableModel {
  const firstRow = table.rows[0];
  const column = table.columns.find((name) => isArbitrary(firstRow?.values[name]));
  if (column === undefined) return table;

  const raiseDoubt = createDataDoubtRaiser('arbitrary-in-table', site);
  raiseDoubt(
    'arbitrary',
    `The column "${column}" holds an arbitrary, but a table generates no values from it. ` +
      'Use forAll(), from blockspec/fast-check. If the arbitrary itself is meant, give a function that returns it.',
  );
  return table;
}
