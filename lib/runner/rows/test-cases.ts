import type { FeatureModel, RowModel } from '../../model/feature-model.js';
import { isCondition } from '../../model/grammar.js';
import { nearest, type Reasoned } from '../../model/modifiers.js';

/** A row, or the single run of a feature with no rows, with its title. */
export interface TestCase {
  readonly row: RowModel;
  readonly name: string;
  readonly skip: Reasoned | undefined;
  /** For a row that needs new values on a retry. It returns `undefined` if they cannot be made as they were. */
  readonly forRetry?: () => TestCase | undefined;
}

export const NO_ROW: RowModel = { index: 0, values: Object.freeze({}), marks: undefined };

/** Why no row of the feature is to run, if that is so. */
export function whySkipped(feature: FeatureModel): Reasoned | undefined {
  const { blocks } = feature;
  const skip = nearest(feature, 'skip');
  if (skip) return skip;
  if (blocks.length === 0) return { reason: 'It has no blocks yet.' };
  const hasEmptyCondition = blocks.some(({ kind, body, clause }) => isCondition(kind) && !body && !clause);
  return hasEmptyCondition ? { reason: 'A condition has no body yet.' } : undefined;
}

/** `titles` go by the rows' own indexes, and `skip` is that of the whole feature. */
export function testCasesOf(
  rows: readonly RowModel[],
  titles: readonly string[],
  skip: Reasoned | undefined,
): TestCase[] {
  return rows.map((row) => ({ row, name: titles[row.index] ?? '', skip: skip ?? reasonOfMark(row.marks?.skip) }));
}

/** A row's mark is `true`, or else its reason. */
export function reasonOfMark(mark: boolean | string | undefined): Reasoned | undefined {
  if (!mark) return undefined;
  return { reason: mark === true ? undefined : mark };
}
