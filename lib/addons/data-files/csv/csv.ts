import { settings } from '../../../context/settings.js';
import { tooManyRows } from '../../../data/collect.js';
import type { DoubtData } from '../../../data/data-doubts.js';
import { checkHeader, raggedRow, toRow } from '../../../data/header.js';
import { misuse } from '../../../model/errors.js';
import { show } from '../../../values/printing/print.js';
import type { FileRow } from '../file-row.js';
import { checkRoomFor } from '../limits.js';
import { type Column, columnReaders, type CsvTable, doubtTextColumns } from './csv-columns.js';
import { doubtHeader, filled, headerIndex, isNames } from './csv-header.js';
import { type CsvRecord, type CsvText, occurrences, readRecords } from './csv-records.js';
import { findSeparator, separatorLine } from './csv-separator.js';

/** The options of `fromFile` for CSV and TSV files. */
export interface CsvOptions {
  /** Columns to leave as text, even if they look like numbers or booleans. */
  text?: readonly string[];
  /** Columns in which each cell is read by itself, as a number, a boolean or text. */
  mixed?: readonly string[];
  /** What stands between cells, if it cannot be told. */
  separator?: string;
  /** The decimal mark. With it, numbers such as `+5` and `1,234.50` are read too. */
  decimal?: '.' | ',';
  /** What becomes of a row whose cells are all blank. */
  blankRows?: 'keep' | 'skip';
  /** Reads `""` as an empty string. A cell with nothing in it is still `undefined`. */
  keepEmptyQuotes?: boolean;
  /** The number of the header's line, if it cannot be told. */
  header?: number;
}

/** Room for the header and title lines, beyond the rows themselves. */
const MARGIN = 10;
const TOTALS = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt)(?: ?:)?$/i;
/** The name for a first column with no heading, as pandas and R write one. */
const ROW_NAMES = 'index';

/** The rows of a CSV or TSV file. `isChecked` says that a schema will look at their types. */
export function csvRows(
  content: string,
  file: string,
  options: CsvOptions,
  isChecked: boolean,
  doubt: DoubtData,
): FileRow[] {
  const named = separatorLine(content);
  const text = {
    bytes: Buffer.from(named ? content.slice(named.length) : content),
    file,
    keepsEmptyQuotes: options.keepEmptyQuotes,
  };
  const separator = options.separator ?? named?.separator ?? findSeparator(text, options.header);
  const { header, rows } = readTable(text, separator, options, doubt);
  const table = { file, separator, rows, columns: columnsOf(header, rows, file, options) };
  const readers = columnReaders(table, options.decimal, doubt);
  doubtTotals(table, doubt);
  if (!isChecked) doubtTextColumns(table, readers, doubt);
  const names = table.columns.map(({ name }) => name);
  return rows.map(({ cells, line, emptyQuotes }) => ({
    values: toRow(
      names,
      table.columns.map(({ position }, index) =>
        cells[position] ? readers[index]?.(cells[position]) : emptyQuotes.includes(position) ? '' : undefined,
      ),
    ),
    place: () => `${file}, line ${line}`,
  }));
}

function readTable(
  text: CsvText,
  separator: string,
  { header: headerLine, blankRows, separator: given }: CsvOptions,
  doubt: DoubtData,
): { header: CsvRecord; rows: CsvRecord[] } {
  const { file, bytes } = text;
  const mayBeRow = ({ blank, cells, line }: CsvRecord): boolean =>
    line >= (headerLine ?? 0) && (!blank || (blankRows === 'keep' && (blank === 'quoted' || cells.length > 1)));
  // Counting first keeps no row of a file that has too many.
  const [limit, lines] = [settings.maxRows + MARGIN, occurrences(bytes, '\n')];
  if (lines >= limit && readRecords(text, separator, limit, (one) => mayBeRow(one) || undefined).length === limit)
    throw tooManyRows(`${file} has`);
  checkRoomFor('csv', occurrences(bytes, separator), file);

  const dropped: number[] = [];
  const all = readRecords(text, separator, limit, (one) => {
    if (one.blank === 'quoted' && !blankRows) dropped.push(one.line);
    return mayBeRow(one) ? one : undefined;
  });
  const records = all.filter(({ blank }) => !blank);
  const start = headerLine ? 0 : headerIndex(records);
  const header = records[start];
  if (!header || header.line !== (headerLine ?? header.line))
    throw misuse(`${file}, line ${headerLine ?? 1}: there is no header. Start with a line of column names.`);
  if (!headerLine) doubtHeader(records, start, given !== undefined, file, doubt);
  const blankLine = dropped.find((line) => line > header.line);
  if (blankLine) {
    const fix = "Pass { blankRows: 'keep' } to test it, or { blankRows: 'skip' }.";
    doubt('blank row', `${file}, line ${blankLine}: a row of blank cells in quotes is left out. ${fix}`);
  }
  const rows = all.slice(all.indexOf(header) + 1);
  if (rows.length > settings.maxRows) throw tooManyRows(`${file} has`);
  return { header, rows };
}

function columnsOf(
  header: CsvRecord,
  rows: readonly CsvRecord[],
  file: string,
  { text: textColumns = [], mixed = [] }: CsvOptions,
): Column[] {
  // Spreadsheets pad a table with empty columns, to the left and to the right.
  const headings = header.cells.map((cell) => cell.trim());
  const isUsed = (heading: string, position: number): boolean =>
    heading !== '' || rows.some(({ cells }) => cells[position]);
  const [first, last] = [headings.findIndex(isUsed), headings.findLastIndex(isUsed)];
  const hasRowNames = headings[0] === '' && first === 0 && !headings.includes(ROW_NAMES);
  if (
    headings.slice(first + 1, last + 1).includes('') &&
    rows[0] &&
    isNames(rows[0]) &&
    filled(rows[0]).length > filled(header).length
  )
    throw misuse(
      `${file}, line ${header.line}: some columns have no heading here, so the header seems to have two rows. If line ${rows[0].line} has the names, pass { header: ${rows[0].line} }.`,
    );
  const names = checkHeader(
    (hasRowNames ? headings.with(0, ROW_NAMES) : headings).slice(first, last + 1),
    `${file}, line ${header.line}`,
  );
  checkWidths(rows, names, { first, last, width: headings.length }, file);

  const stranger = [...textColumns, ...mixed].find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw misuse(
      `${file} has no column "${stranger}" to ${mixed.includes(stranger) ? 'read cell by cell' : 'keep as text'}. Its columns are: ${names.join(', ')}.`,
    );
  const columns = names.map((name, index) => ({
    name,
    position: first + index,
    isText: textColumns.includes(name),
    isMixed: mixed.includes(name),
  }));
  const onlyCounts = (from: number): boolean => rows.every(({ cells }, index) => cells[0] === String(from + index));
  return hasRowNames && [0, 1].some(onlyCounts) ? columns.slice(1) : columns;
}

function checkWidths(
  rows: readonly CsvRecord[],
  names: readonly string[],
  { first, last, width }: { first: number; last: number; width: number },
  file: string,
): void {
  const isEvenlyPadded = rows.every(
    ({ cells }) =>
      cells.length === rows[0]?.cells.length && cells.length > last && !cells.slice(last + 1).some(Boolean),
  );
  for (const { cells, line, blank } of rows) {
    if (!isEvenlyPadded && !blank && cells.length !== width && cells.length !== last + 1) {
      const fix =
        'Give each column one cell, and quote text that holds a separator, or pass { separator } or { header }.';
      throw raggedRow(`${file}, line ${line}`, cells.length - first, names, fix);
    }
    if (
      names.length > 1 &&
      names.every((name, index) => cells[first + index] === name || (name === ROW_NAMES && !cells[0]))
    )
      throw misuse(`${file}, line ${line}: the header is repeated. Remove it, so that it is not taken for a row.`);
  }
}

function doubtTotals({ file, rows, columns }: CsvTable, doubt: DoubtData): void {
  const last = rows.length > 1 ? rows.at(-1) : undefined;
  const column = columns.find(({ position }) => last?.cells[position]);
  if (!last || !column || column.isText || filled(last).length < 2 || !TOTALS.test(last.cells[column.position] ?? ''))
    return;
  doubt(
    `text column ${column.name}`,
    `${file}, line ${last.line}: the last row looks like totals, but is read as a row. Remove it. If it is data, pass { text: [${show(column.name)}] }.`,
  );
}
