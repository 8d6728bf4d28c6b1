import { makingRows } from '../context/bad-tables.js';
import { settings } from '../context/settings.js';
import { misuse } from '../model/errors.js';
import { Site } from '../support/site.js';
import { type Dictionary, isIterable, isPlainObject } from '../support/type-guards.js';
import { grouped } from '../support/words.js';
import { show } from '../values/printing/print.js';
import { checkRow, tooManyRows } from './collect.js';
import { checkHeader, toRow } from './header.js';
import { marksOf, mergeMarks, withMarks } from './row.js';

type Columns = Record<string, Iterable<unknown>>;

type RowFrom<Part> =
  Part extends Iterable<infer Row>
    ? Row
    : { -readonly [Name in keyof Part]: Part[Name] extends Iterable<infer Cell> ? Cell : never };

type Product<Parts> = Parts extends readonly [infer First, ...infer Rest] ? RowFrom<First> & Product<Rest> : unknown;

/** Stops at the limit, so that an endless source is refused. */
function itemsOf(source: Iterable<unknown>, caller: string): unknown[] {
  const items: unknown[] = [];
  for (const item of source) if (items.push(item) > settings.maxRows) throw tooManyRows(`${caller} was given`);
  return items;
}

function columnsOf(columns: unknown, caller: string): [string, unknown[]][] {
  if (!isPlainObject(columns) || Object.keys(columns).length === 0) {
    throw misuse(`${caller} needs columns, such as { a: [1, 2], b: [3, 4] }, but got ${show(columns)}.`);
  }
  return checkHeader(Object.keys(columns), caller).map((name) => {
    const cells = columns[name];
    if (!isIterable(cells))
      throw misuse(
        `${caller}: the column "${name}" is ${show(cells)}, but must be a list. For one value write [value].`,
      );
    return [name, itemsOf(cells, caller)];
  });
}

/**
 * Rows from columns that stand side by side.
 *
 * @example zip({ word: ['a', 'abc'], length: [1, 3] })
 */
export function zip<Given extends Columns>(columns: Given): RowFrom<Given>[] {
  return makingRows('zip()', new Site(zip), () => zipped(columns), []) as never;
}

function zipped(columns: unknown): Dictionary[] {
  const entries = columnsOf(columns, 'zip()');
  if (new Set(entries.map(([, cells]) => cells.length)).size > 1) {
    const lengths = entries.map(([name, cells]) => `${name} has ${grouped(cells.length)}`).join(', ');
    throw misuse(`zip() needs columns of equal length, but ${lengths}. For every combination use combine().`);
  }
  const header = entries.map(([name]) => name);
  return (entries[0]?.[1] ?? []).map((_cell, index) =>
    toRow(
      header,
      entries.map(([, cells]) => cells[index]),
    ),
  );
}

/**
 * Every combination of columns' values and of other rows. The last varies fastest.
 *
 * @example combine({ size: ['S', 'L'], gift: [true, false] }, customers)
 */
export function combine<Parts extends (Columns | Iterable<object>)[]>(
  ...parts: Parts
): { [Name in keyof Product<Parts>]: Product<Parts>[Name] }[] {
  return makingRows('combine()', new Site(combine), () => combined(parts), []) as never;
}

function combined(parts: readonly unknown[]): Dictionary[] {
  if (parts.length === 0) throw misuse('combine() needs columns or rows, as in combine({ a: [1, 2], b: [3, 4] }).');
  const factors = parts.flatMap((part): Dictionary[][] =>
    isIterable(part)
      ? [itemsOf(part, 'combine()').map((row, index) => checkRow(row, index, 'combine()'))]
      : columnsOf(part, 'combine()').map(([name, cells]) => cells.map((cell) => toRow([name], [cell]))),
  );
  checkHeader(
    factors.flatMap((rows) => [...new Set(rows.flatMap((row) => Object.keys(row)))]),
    'combine()',
  );
  if (factors.some((rows) => rows.length === 0)) return [];
  if (factors.reduce((size, rows) => size * rows.length, 1) > settings.maxRows)
    throw tooManyRows('combine() would make');

  const join = (left: Dictionary, right: Dictionary): Dictionary =>
    withMarks({ ...left, ...right }, mergeMarks(marksOf(left), marksOf(right)));
  return factors.reduce((product, rows) => product.flatMap((left) => rows.map((right) => join(left, right))), [{}]);
}
