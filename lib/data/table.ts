import { makingRows } from '../context/bad-tables.js';
import { misuse } from '../model/errors.js';
import type { Untyped } from '../model/events.js';
import { Site } from '../support/site.js';
import { checkValue, NAMES } from '../values/check-options.js';
import { show } from '../values/printing/print.js';
import { type DoubtData, doubtsAt } from './data-doubts.js';
import { checkHeader, raggedRow, toRow } from './header.js';
import { marksOf, withMarks } from './row.js';
import { isTemplateStrings, parseTemplateTable, parseTextTable } from './text/text-table.js';

type Cells<Header extends readonly string[]> = readonly [unknown, ...unknown[]] & { readonly length: Header['length'] };

type Rowed<Header, Tuple> = {
  -readonly [Index in keyof Header & `${number}` as Header[Index] & string]: Tuple[Index & keyof Tuple];
} & {};

/**
 * The rows of a text table. The compiler cannot see into it, so `Row` is taken on trust.
 *
 * @example
 * table`
 *   a | b || sum
 *   1 | 2 || 3
 * `
 */
export function table<Row extends object = Untyped>(text: TemplateStringsArray, ...values: unknown[]): Row[];
/** The rows of a text table that is held in a string. */
export function table<Row extends object = Untyped>(text: string): Row[];
/**
 * Rows from a header and tuples. Each column has the type of its cells.
 *
 * @example table(['a', 'b', 'sum'], [1, 2, 3], [2, 2, 4])
 */
export function table<const Header extends readonly string[], Rows extends Cells<Header>[]>(
  header: Header,
  ...rows: Rows
): Rowed<Header, Rows[number]>[];
export function table(first: unknown, ...rest: unknown[]): unknown[] {
  const site = new Site(table);
  return makingRows('table()', site, () => rowsOf(first, rest, doubtsAt('ambiguous-table', site)), []);
}

function rowsOf(first: unknown, rest: readonly unknown[], doubt: DoubtData): unknown[] {
  if (isTemplateStrings(first)) return parseTemplateTable(first, rest, doubt);
  if (typeof first === 'string' && rest.length === 0) return parseTextTable([first], [], doubt);
  if (!Array.isArray(first) || first.length === 0) checkValue('The header of table()', first, [NAMES[0], () => false]);
  const header = checkHeader(first as unknown[], 'table()');
  return rest.map((cells, index) => {
    const place = `Row #${index} of table()`;
    if (!Array.isArray(cells))
      throw misuse(`${place} is ${show(cells)}, but must be an array with a cell for each column.`);
    if (cells.length !== header.length) throw raggedRow(place, cells.length, header, 'Give each column one cell.');
    return withMarks(toRow(header, cells), marksOf(cells));
  });
}
