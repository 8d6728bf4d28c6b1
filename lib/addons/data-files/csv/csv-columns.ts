// Finds the columns of a CSV file from its header, and checks that every row fits them.

import { checkHeader, raggedRowError } from '../../../data/header.js';
import { misuse } from '../../../model/errors.js';
import { pluralize } from '../../../support/words.js';
import type { CsvOptions } from '../file-options.js';
import { withColumnsAdvice } from './csv-advice.js';
import { looksLikeNames } from './csv-header.js';
import { type CsvRecord, filledCells } from './csv-records.js';
import type { CsvColumn } from './csv-table.js';

/**
 * pandas and R write an index: a first column with no heading, which holds the names or numbers of the rows. Since
 * every column needs a name, the index is called this.
 */
const INDEX_COLUMN = 'index';

/** Where the table is in each record. Spreadsheets pad a table with empty columns, to the left and to the right. */
interface Bounds {
  /** The position of the first column that is not padding. */
  readonly start: number;
  /** The position after the last column that is not padding. */
  readonly end: number;
}

export function findColumns(
  header: CsvRecord,
  rows: readonly CsvRecord[],
  file: string,
  options: CsvOptions,
): CsvColumn[] {
  const headings = header.cells.map((cell) => cell.trim());
  const bounds = findBounds(headings, rows);
  const hasIndexColumn = bounds.start === 0 && headings[0] === '' && !headings.includes(INDEX_COLUMN);
  if (hasIndexColumn) headings[0] = INDEX_COLUMN;

  const usedHeadings = headings.slice(bounds.start, bounds.end);
  const lacksLaterHeading = usedHeadings.slice(1).includes('');
  // Only the first column can be an index, so an empty heading further right needs another explanation.
  if (lacksLaterHeading) refuseTwoRowHeader(header, rows[0], file);
  const names = checkHeadings(usedHeadings, `${file}, line ${header.line}`, options);
  checkRows(rows, header, names, bounds, file);

  const columns = createColumns(names, bounds.start, file, options);
  // An index that only numbers the rows holds no data, so it is left out.
  const hasRowNumbers = hasIndexColumn && (isNumberedFrom(0, rows) || isNumberedFrom(1, rows));
  return hasRowNumbers ? columns.slice(1) : columns;
}

/** For a file with no header: returns the columns that the option `columns` names. */
export function declareColumns(rows: readonly CsvRecord[], file: string, options: CsvOptions): CsvColumn[] {
  const names = options.columns ?? [];
  const bounds = { start: 0, end: names.length };
  const isEvenlyPadded = haveEqualPadding(rows, bounds);
  for (const { cells, line, blank } of rows) {
    if (cells.length !== names.length && !isEvenlyPadded && !blank) {
      throw misuse(
        `${file}, line ${line}: the row has ${pluralize(cells.length, 'cell')}, but { columns } names ${names.length} ` +
          `(${names.join(', ')}). Give each column one cell, and quote text that holds a separator, or pass { separator }.`,
      );
    }
    if (repeatsHeader(cells, names, bounds)) {
      throw misuse(
        `${file}, line ${line}: this is a header, but { columns } is for a file with none. Remove one of them.`,
      );
    }
  }
  return createColumns(names, 0, file, options);
}

/** `start` is the position of the first column in each record. */
function createColumns(names: readonly string[], start: number, file: string, options: CsvOptions): CsvColumn[] {
  checkDeclaredColumns(names, options, file);
  return names.map((name, index) => ({
    name,
    position: start + index,
    isDeclaredText: options.text?.includes(name) ?? false,
    isDeclaredMixed: options.mixed?.includes(name) ?? false,
  }));
}

/** A missing or repeated heading often means that the line is a row. */
function checkHeadings(headings: readonly string[], place: string, options: CsvOptions): readonly string[] {
  try {
    return checkHeader(headings, place);
  } catch (error) {
    throw withColumnsAdvice(error, options);
  }
}

function findBounds(headings: readonly string[], rows: readonly CsvRecord[]): Bounds {
  const isUsed = (heading: string, position: number): boolean =>
    heading !== '' || rows.some(({ cells }) => cells[position]);
  return { start: headings.findIndex(isUsed), end: headings.findLastIndex(isUsed) + 1 };
}

/** Whether the cells of the first column are `firstNumber`, `firstNumber + 1`, and so on. */
function isNumberedFrom(firstNumber: number, rows: readonly CsvRecord[]): boolean {
  return rows.every(({ cells }, index) => cells[0] === String(firstNumber + index));
}

/**
 * Throws if the header seems to have two rows. A spreadsheet may have merged cells that name groups of columns, as in
 * `Price,,Stock,`, with the real names in the row below.
 */
function refuseTwoRowHeader(header: CsvRecord, firstRow: CsvRecord | undefined, file: string): void {
  if (!firstRow || !looksLikeNames(firstRow)) return;
  if (filledCells(firstRow).length <= filledCells(header).length) return;
  throw misuse(
    `${file}, line ${header.line}: some columns have no heading here, so the header seems to have two rows. ` +
      `If line ${firstRow.line} has the names, pass { header: ${firstRow.line} }.`,
  );
}

function checkRows(
  rows: readonly CsvRecord[],
  header: CsvRecord,
  names: readonly string[],
  bounds: Bounds,
  file: string,
): void {
  // The rows may also be padded to another width than the header, if they all agree on that width.
  const isEvenlyPadded = haveEqualPadding(rows, bounds);
  for (const { cells, line, blank } of rows) {
    // A row may have the header's padding on the right, or no padding there.
    const fitsHeader = cells.length === header.cells.length || cells.length === bounds.end;
    // A blank row has no cells that could land in the wrong column, so any width will do.
    const isRagged = !fitsHeader && !isEvenlyPadded && !blank;
    if (isRagged) {
      const advice =
        'Give each column one cell, and quote text that holds a separator, or pass { separator } or { header }.';
      throw raggedRowError(`${file}, line ${line}`, cells.length - bounds.start, names, advice);
    }
    if (repeatsHeader(cells, names, bounds)) {
      throw misuse(`${file}, line ${line}: the header is repeated. Remove it, so that it is not taken for a row.`);
    }
  }
}

/** Whether the rows all have the same width, with nothing but empty cells after the last column. */
function haveEqualPadding(rows: readonly CsvRecord[], { end }: Bounds): boolean {
  const width = rows[0]?.cells.length ?? 0;
  if (width < end) return false;
  return rows.every(({ cells }) => cells.length === width && cells.slice(end).every((cell) => cell === ''));
}

/** Whether a row is a copy of the header, as happens when several files are joined into one. */
function repeatsHeader(cells: readonly string[], names: readonly string[], { start }: Bounds): boolean {
  // With only one column, a cell may equal its heading by chance.
  if (names.length <= 1) return false;
  return names.every((name, index) => {
    const isEmptyIndexHeading = name === INDEX_COLUMN && !cells[0];
    return isEmptyIndexHeading || cells[start + index] === name;
  });
}

/** Throws if the option `text` or `mixed` lists a column that the file does not have. */
function checkDeclaredColumns(names: readonly string[], { text = [], mixed = [] }: CsvOptions, file: string): void {
  const unknownName = [...text, ...mixed].find((name) => !names.includes(name));
  if (unknownName === undefined) return;
  const purpose = mixed.includes(unknownName) ? 'read cell by cell' : 'keep as text';
  throw misuse(`${file} has no column "${unknownName}" to ${purpose}. Its columns are: ${names.join(', ')}.`);
}
