// `row()`, which puts marks on one row: `skip`, `only`, `failing` or `tags`.

import { makeRowsOrKeepError } from '../context/bad-tables.js';
import { misuse } from '../model/errors.js';
import type { RowMarks } from '../model/feature-model.js';
import { checkTag } from '../model/modifiers.js';
import { Site } from '../support/site.js';
import { hasBrand } from '../support/type-guards.js';
import { BOOLEAN, checkOptions, NAMES, type Rule } from '../values/check-options.js';
import { show } from '../values/printing/print.js';
import { copyHeadingOrder } from './heading-order.js';

/**
 * The key under which a row holds its marks. The property is enumerable, so that the marks survive
 * `.map((row) => ({ ...row, derived }))`.
 */
export const MARKS = Symbol.for('blockspec.rowMarks');

const FLAG_OR_REASON: Rule = [
  'true, false or a reason',
  (value) => typeof value === 'boolean' || typeof value === 'string',
];

/**
 * Marks one row, given as an object, or as a tuple for `table`.
 *
 * @example .where([{ year: 2024 }, row({ year: 1900 }, { failing: 'centuries are wrong' })])
 */
export function row<Values extends object | []>(values: Values, marks: RowMarks): Values {
  return makeRowsOrKeepError('row()', new Site(row), () => copyWithMarks(values, marks), values);
}

function copyWithMarks<Values extends object>(values: Values, marks: RowMarks): Values {
  if (typeof values !== 'object' || values === null) {
    throw misuse(`row() needs the row's values, such as { a: 1 }, but got ${show(values)}.`);
  }
  const newMarks = checkOptions('row()', marks, {
    skip: FLAG_OR_REASON,
    failing: FLAG_OR_REASON,
    only: BOOLEAN,
    tags: NAMES,
  });
  newMarks.tags?.forEach(checkTag);

  const copy = Array.isArray(values) ? [...(values as unknown[])] : { ...(values as object) };
  copyHeadingOrder(values, copy);
  const allMarks = mergeMarks(marksOf(values), newMarks);
  return withMarks(copy, allMarks) as Values;
}

export function marksOf(values: unknown): RowMarks | undefined {
  if (!hasBrand(values, MARKS)) return undefined;
  return (values as { [MARKS]: RowMarks })[MARKS];
}

/** Puts the marks, if there are any, on `values` itself, and returns `values`. */
export function withMarks<Values extends object>(values: Values, marks: RowMarks | undefined): Values {
  if (marks) Object.assign(values, { [MARKS]: marks });
  return values;
}

/** A mark is set if either side sets it. If both sides have a reason, the later one is kept. */
export function mergeMarks(earlier: RowMarks | undefined, later: RowMarks | undefined): RowMarks | undefined {
  if (!earlier) return later;
  if (!later) return earlier;
  return {
    skip: later.skip || earlier.skip,
    only: later.only || earlier.only,
    failing: later.failing || earlier.failing,
    tags: [...(earlier.tags ?? []), ...(later.tags ?? [])],
  };
}
