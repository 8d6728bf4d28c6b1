import { makingRows } from '../context/bad-tables.js';
import { misuse } from '../model/errors.js';
import type { RowMarks } from '../model/feature-model.js';
import { checkTag } from '../model/modifiers.js';
import { Site } from '../support/site.js';
import { hasBrand } from '../support/type-guards.js';
import { BOOLEAN, checkOptions, NAMES, type Rule } from '../values/check-options.js';
import { show } from '../values/printing/print.js';

/** Enumerable, so that the marks survive `.map((row) => ({ ...row, derived }))`. */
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
  return makingRows('row()', new Site(row), () => marked(values, marks), values);
}

function marked<Values extends object>(values: Values, marks: RowMarks): Values {
  if (typeof values !== 'object' || values === null)
    throw misuse(`row() needs the row's values, such as { a: 1 }, but got ${show(values)}.`);
  const checked = checkOptions('row()', marks, {
    skip: FLAG_OR_REASON,
    failing: FLAG_OR_REASON,
    only: BOOLEAN,
    tags: NAMES,
  });
  checked.tags?.forEach(checkTag);
  const copy = Array.isArray(values) ? [...(values as unknown[])] : { ...(values as object) };
  return withMarks(copy, mergeMarks(marksOf(values), checked)) as Values;
}

export function marksOf(values: unknown): RowMarks | undefined {
  return hasBrand(values, MARKS) ? (values as { [MARKS]: RowMarks })[MARKS] : undefined;
}

export function withMarks<Values extends object>(values: Values, marks: RowMarks | undefined): Values {
  return marks ? Object.assign(values, { [MARKS]: marks }) : values;
}

export function mergeMarks(one: RowMarks | undefined, other: RowMarks | undefined): RowMarks | undefined {
  if (!one || !other) return one ?? other;
  const tags = [...(one.tags ?? []), ...(other.tags ?? [])];
  return { skip: other.skip || one.skip, only: other.only || one.only, failing: other.failing || one.failing, tags };
}
