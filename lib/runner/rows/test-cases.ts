import type { FeatureModel, RowModel } from '../../model/feature-model.js';
import { isCondition } from '../../model/grammar.js';
import { type Mark, nearest } from '../../model/modifiers.js';

/** A row, or the single run of a feature with no rows, with its title. */
export interface TestCase {
  readonly row: RowModel;
  readonly name: string;
  readonly skip: Mark | undefined;
  /**
   * Only a generated row has this function. It returns the same row with fresh values, for a retry. It returns
   * `undefined` if the fresh values differ from the first ones.
   */
  readonly forRetry?: () => TestCase | undefined;
}

/** Stands for the row of a feature that has no `where`. */
export const NO_ROW: RowModel = { index: 0, values: Object.freeze({}), marks: undefined };

/** Returns the reason why the whole feature is skipped, or `undefined` if it is to run. */
export function whySkipped(feature: FeatureModel): Mark | undefined {
  return nearest(feature, 'skip') ?? whyUnfinished(feature);
}

/** Returns what a feature lacks to be able to run, or `undefined` if it lacks nothing. */
export function whyUnfinished({ blocks }: FeatureModel): Mark | undefined {
  if (blocks.length === 0) return { reason: 'It has no blocks yet.' };
  const hasEmptyCondition = blocks.some(({ kind, body, clause }) => isCondition(kind) && !body && !clause);
  return hasEmptyCondition ? { reason: 'A condition has no body yet.' } : undefined;
}

/** Each row's title is at `titles[row.index]`. `featureSkip` is set if the whole feature is skipped. */
export function testCasesOf(
  rows: readonly RowModel[],
  titles: readonly string[],
  featureSkip: Mark | undefined,
): TestCase[] {
  return rows.map((row) => ({
    row,
    name: titles[row.index] ?? '',
    skip: featureSkip ?? reasonOfMark(row.marks?.skip),
  }));
}

/**
 * Reads a mark of `row()`, such as `skip`. The user writes `true` for a mark with no reason, or else the reason as a
 * string.
 */
export function reasonOfMark(mark: boolean | string | undefined): Mark | undefined {
  if (!mark) return undefined;
  return { reason: mark === true ? undefined : mark };
}
