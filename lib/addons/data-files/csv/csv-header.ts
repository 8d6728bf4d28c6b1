// Which line of a file is its header, given records that are not blank.

import type { DoubtData } from '../../../data/data-doubts.js';
import { clip } from '../../../values/printing/print.js';
import type { CsvRecord } from './csv-records.js';

const MOST_TITLES = 5;
const SAMPLE = 50;

export function filled({ cells }: CsvRecord): readonly string[] {
  return cells.filter((cell) => cell.trim() !== '');
}

function isDatum(cell: string): boolean {
  return /^(?:[-+]?[\d.,:/ -]+|true|false)$/i.test(cell);
}

export function isNames(record: CsvRecord): boolean {
  const names = filled(record);
  return names.length > 1 && !names.some(isDatum) && new Set(names).size === names.length;
}

/** Whether the record has names, and some column of numbers, dates or booleans below it. */
function headsData(records: readonly CsvRecord[], index: number): boolean {
  const [header, rows] = [records[index], records.slice(index + 1, index + SAMPLE)];
  const isData = (name: string, position: number): boolean =>
    name !== '' &&
    rows.some(({ cells }) => cells[position]) &&
    rows.every(({ cells }) => isDatum(cells[position] || '0'));
  return header !== undefined && isNames(header) && header.cells.some(isData);
}

/** The position of the header, after any title lines. */
export function headerIndex(records: readonly CsvRecord[]): number {
  const index = afterPlainTitles(records);
  const [title, header, firstRow] = [records[index], records[index + 1], records[index + 2]];
  if (!title || !header || !firstRow || !isNames(header) || header.cells.length !== firstRow.cells.length) return index;
  // A title with a separator in it. Only its width, or a gap below it, tells it from a header.
  const isApart = title.cells.length !== header.cells.length || header.line > title.line + 1;
  return isApart && title.isProse && !header.isProse && headsData(records, index + 1) ? index + 1 : index;
}

/** Those have one cell where the table has more. */
function afterPlainTitles(records: readonly CsvRecord[]): number {
  const index = records.findIndex((record) => filled(record).length > 1);
  const [title, header, firstRow] = [records[index - 1], records[index], records[index + 1]];
  if (!title || !header || !firstRow || index > MOST_TITLES || !isNames(header)) return 0;
  // As pandas and R write a single column, after the one for the rows' names.
  if (title.cells.length === 2 && header.cells.length === 2 && title.cells[0] === '') return 0;
  // A single word may be a header that lacks columns, and taking it for a title would lose a row.
  const isSurelyTitle =
    /[\s:#]/.test(filled(title)[0] ?? '') || header.line > title.line + 1 || filled(firstRow).some(isDatum);
  return isSurelyTitle ? index : 0;
}

/** Raises a doubt if another line, or none, may be the header. */
export function doubtHeader(
  records: readonly CsvRecord[],
  index: number,
  isSeparatorKnown: boolean,
  file: string,
  doubt: DoubtData,
): void {
  const [title, header, next] = [records[index - 1], records[index], records[index + 1]];
  if (!header || !next) return;
  const start = `${file}, line ${header.line}: ${clip(filled(header).join(', '), 60)} is taken for the header, but`;
  const meant = `If it is the header, pass { header: ${header.line} }.`;
  const isUnmarked = title?.cells.length === 1 && header.line === title.line + 1 && !/[:#]/.test(title.cells[0] ?? '');
  if (isUnmarked && !isSeparatorKnown && !headsData(records, index)) {
    const fix = `If the file has one column, quote its cells or pass { separator: '\\t' }.`;
    doubt('title', `${start} may be a row under the heading "${clip(title.cells[0] ?? '', 40)}". ${fix} ${meant}`);
  } else if (header.isProse && !next.isProse && isNames(next) && records[index + 2]) {
    doubt('title', `${start} may be a title. If so, pass { header: ${next.line} }. ${meant}`);
  } else if (header.cells.some((cell, position) => isRowsCell(cell, header) && isDatum(next.cells[position] ?? ''))) {
    doubt('header', `${start} looks like a row. Put a line of column names above it. ${meant}`);
  }
}

/** A year beside a name is a common heading. */
function isRowsCell(cell: string, header: CsvRecord): boolean {
  const isYear = /^(?:19|20)\d\d$/.test(cell) && !filled(header).every(isDatum);
  return isDatum(cell) && /\w/.test(cell) && !isYear;
}
