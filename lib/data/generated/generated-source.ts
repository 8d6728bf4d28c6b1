import type { GeneratedTable } from '../../model/generated-rows.js';
import { hasBrand, hasMethod } from '../../support/kinds.js';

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
  return hasMethod(value, 'generate') && hasMethod(value, 'shrink') && hasMethod(value, 'canShrinkWithoutContext');
}
