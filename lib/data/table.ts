import { makeRowsOrKeepError } from '../context/bad-tables.js';
import type { DefaultTextRow } from '../model/closed-types.js';
import { misuse } from '../model/errors.js';
import { Site } from '../support/site.js';
import { show } from '../values/printing/print.js';
import { createDataDoubtRaiser, type RaiseDataDoubt } from './data-doubts.js';
import { checkHeader, raggedRowError, toRow } from './header.js';
import { marksOf, withMarks } from './row.js';
import { isTemplateStrings, parseTemplateTable, parseTextTable } from './text/text-table.js';

/** A tuple with one cell for each heading. */
type Cells<Header extends readonly string[]> = readonly [unknown, ...unknown[]] & { readonly length: Header['length'] };

/**
 * Pairs headings with cells: `['a', 'b']` and `[number, string]` become `{ a: number; b: string }`. The `& {}` makes
 * editors show that object instead of this type's name.
 */
type RowFromTuple<Header, Tuple> = {
  -readonly [Index in keyof Header & `${number}` as Header[Index] & string]: Tuple[Index & keyof Tuple];
} & {};

/**
 * The rows of a text table. The compiler cannot see into the text, so it does not check that the rows fit `Row`.
 *
 * @example
 * table`
 *   a | b || sum
 *   1 | 2 || 3
 * `
 */
export function table<Row extends object = DefaultTextRow>(text: TemplateStringsArray, ...values: unknown[]): Row[];
/** The rows of a text table that is held in a string. */
export function table<Row extends object = DefaultTextRow>(text: string): Row[];
/**
 * Rows from a header and tuples. Each column has the type of its cells.
 *
 * @example table(['a', 'b', 'sum'], [1, 2, 3], [2, 2, 4])
 */
export function table<const Header extends readonly string[], Rows extends Cells<Header>[]>(
  header: Header,
  ...rows: Rows
): RowFromTuple<Header, Rows[number]>[];
export function table(first: unknown, ...rest: unknown[]): unknown[] {
  const site = new Site(table);
  const raiseDoubt = createDataDoubtRaiser('ambiguous-table', site);
  return makeRowsOrKeepError('table()', site, () => rowsFromArguments(first, rest, raiseDoubt), []);
}

function rowsFromArguments(first: unknown, rest: readonly unknown[], raiseDoubt: RaiseDataDoubt): unknown[] {
  if (isTemplateStrings(first)) return parseTemplateTable(first, rest, raiseDoubt);
  if (typeof first === 'string' && rest.length === 0) return parseTextTable([first], [], raiseDoubt);
  return rowsFromTuples(first, rest);
}

function rowsFromTuples(headings: unknown, tuples: readonly unknown[]): unknown[] {
  if (!Array.isArray(headings) || headings.length === 0) {
    throw misuse(`The header of table() needs an array of names, but got ${show(headings)}.`);
  }
  const header = checkHeader(headings, 'table()');
  return tuples.map((cells, index) => {
    const place = `Row #${index} of table()`;
    if (!Array.isArray(cells)) {
      throw misuse(`${place} is ${show(cells)}, but must be an array with a cell for each column.`);
    }
    if (cells.length !== header.length) throw raggedRowError(place, cells.length, header, 'Give each column one cell.');
    return withMarks(toRow(header, cells), marksOf(cells));
  });
}
