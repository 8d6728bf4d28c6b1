// `zip()` and `combine()`, which make rows from columns of values.

import { makeRowsOrKeepError } from '../context/bad-tables.js';
import { settings } from '../context/settings.js';
import { misuse } from '../model/errors.js';
import { Site } from '../support/site.js';
import { type Dictionary, isIterable, isPlainObject } from '../support/type-guards.js';
import { formatNumber } from '../support/words.js';
import { show } from '../values/printing/print.js';
import { checkRow, tooManyRows } from './collect.js';
import { checkHeader, toRow } from './header.js';
import { headingsOf, noteHeadingOrder } from './heading-order.js';
import { marksOf, mergeMarks, withMarks } from './row.js';

type Columns = Record<string, Iterable<unknown>>;

/** The type of the rows that come from a list of rows, or from an object of columns. */
type RowFrom<Part> =
  Part extends Iterable<infer Row>
    ? Row
    : { -readonly [Name in keyof Part]: Part[Name] extends Iterable<infer Cell> ? Cell : never };

/** The type of a row that has the columns of all the parts. */
type CombinedRow<Parts> = Parts extends readonly [infer First, ...infer Rest]
  ? RowFrom<First> & CombinedRow<Rest>
  : unknown;

interface Column {
  readonly name: string;
  readonly cells: readonly unknown[];
}

/**
 * One list of choices for `combine()`. Each row of the result merges one choice from every factor. The column `size:
 * ['S', 'L']` is the factor `[{ size: 'S' }, { size: 'L' }]`.
 */
type Factor = readonly Dictionary[];

/**
 * Rows from columns that stand side by side.
 *
 * @example zip({ word: ['a', 'abc'], length: [1, 3] })
 */
export function zip<Input extends Columns>(columns: Input): RowFrom<Input>[] {
  return makeRowsOrKeepError('zip()', new Site(zip), () => zipColumns(columns), []) as never;
}

function zipColumns(input: unknown): Dictionary[] {
  const columns = readColumns(input, 'zip()');
  const rowCount = columns[0]?.cells.length ?? 0;
  if (columns.some(({ cells }) => cells.length !== rowCount)) {
    const lengths = columns.map(({ name, cells }) => `${name} has ${formatNumber(cells.length)}`).join(', ');
    throw misuse(`zip() needs columns of equal length, but ${lengths}. For every combination use combine().`);
  }

  const header = columns.map(({ name }) => name);
  const rows: Dictionary[] = [];
  for (let index = 0; index < rowCount; index++) {
    const cells = columns.map((column) => column.cells[index]);
    rows.push(toRow(header, cells));
  }
  return rows;
}

/**
 * Every combination of columns' values and of other rows. The last varies fastest.
 *
 * @example combine({ size: ['S', 'L'], gift: [true, false] }, customers)
 */
export function combine<Parts extends (Columns | Iterable<object>)[]>(
  ...parts: Parts
): { [Name in keyof CombinedRow<Parts>]: CombinedRow<Parts>[Name] }[] {
  return makeRowsOrKeepError('combine()', new Site(combine), () => combineParts(parts), []) as never;
}

function combineParts(parts: readonly unknown[]): Dictionary[] {
  if (parts.length === 0) throw misuse('combine() needs columns or rows, as in combine({ a: [1, 2], b: [3, 4] }).');
  const factors = parts.flatMap(factorsOf);
  // This refuses a column that is in two factors.
  checkHeader(factors.flatMap(columnNamesOf), 'combine()');

  if (factors.some((factor) => factor.length === 0)) return [];
  const rowCount = factors.reduce((count, factor) => count * factor.length, 1);
  if (rowCount > settings.maxRows) throw tooManyRows('combine() would make');

  let rows: Dictionary[] = [{}];
  for (const factor of factors) {
    rows = rows.flatMap((left) => factor.map((right) => mergeRows(left, right)));
  }
  return rows;
}

/** A list of rows is one factor. In an object of columns, each column is a factor. */
function factorsOf(part: unknown): Factor[] {
  if (isIterable(part)) {
    const rows = toLimitedArray(part, 'combine()').map((row, index) => checkRow(row, index, 'combine()'));
    return [rows];
  }
  const columns = readColumns(part, 'combine()');
  return columns.map(({ name, cells }) => cells.map((cell) => toRow([name], [cell])));
}

function columnNamesOf(factor: Factor): string[] {
  const names = factor.flatMap((row) => Object.keys(row));
  return [...new Set(names)];
}

function mergeRows(left: Dictionary, right: Dictionary): Dictionary {
  const marks = mergeMarks(marksOf(left), marksOf(right));
  const merged = { ...left, ...right };
  noteHeadingOrder(merged, [...headingsOf(left), ...headingsOf(right)]);
  return withMarks(merged, marks);
}

function readColumns(input: unknown, caller: string): Column[] {
  if (!isPlainObject(input) || Object.keys(input).length === 0) {
    throw misuse(`${caller} needs columns, such as { a: [1, 2], b: [3, 4] }, but got ${show(input)}.`);
  }
  const names = checkHeader(Object.keys(input), caller);
  return names.map((name) => {
    const cells = input[name];
    if (!isIterable(cells)) {
      throw misuse(
        `${caller}: the column "${name}" is ${show(cells)}, but must be a list. For one value write [value].`,
      );
    }
    return { name, cells: toLimitedArray(cells, caller) };
  });
}

/** Like `Array.from`, but throws at the limit on rows, so that an endless source is refused. */
function toLimitedArray(source: Iterable<unknown>, caller: string): unknown[] {
  const items: unknown[] = [];
  for (const item of source) {
    items.push(item);
    if (items.length > settings.maxRows) throw tooManyRows(`${caller} was given`);
  }
  return items;
}
