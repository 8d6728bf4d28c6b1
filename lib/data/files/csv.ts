import { settings } from '../../context/settings.js';
import { misuse } from '../../model/errors.js';
import { tooManyRows } from '../collect.js';
import { checkHeader, raggedRow, toRow } from '../header.js';
import { columnReaders } from './csv-columns.js';
import { findSeparator, headerIndex } from './csv-layout.js';
import { readRecords } from './csv-records.js';
import type { FileRow } from './file-row.js';

/** Room for the header and title lines, beyond the rows themselves. */
const MARGIN = 10;

/** The rows of a CSV or TSV file. The columns in `textColumns` are left as they are. */
export function csvRows(content: string, file: string, textColumns: readonly string[]): FileRow[] {
  const { separator, text } = findSeparator(content, file);
  const records = readRecords(text, separator, file, settings.maxRows + MARGIN);
  const start = headerIndex(records);
  const [header, rows] = [records[start], records.slice(start + 1)];
  if (!header) throw misuse(`${file}, line 1: there is no header. Start with a line of column names.`);
  if (rows.length > settings.maxRows) throw tooManyRows(`${file} has`);

  // Spreadsheets pad a table with empty columns, to the left and to the right.
  const headings = header.cells.map((cell) => cell.trim());
  const isUsed = (heading: string, position: number): boolean =>
    heading !== '' || rows.some(({ cells }) => cells[position]);
  const [first, last] = [headings.findIndex(isUsed), headings.findLastIndex(isUsed)];
  const names = checkHeader(headings.slice(first, last + 1), `${file}, line ${header.line}`);
  const stranger = textColumns.find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw misuse(`${file} has no column "${stranger}" to keep as text. Its columns are: ${names.join(', ')}.`);

  const isEvenlyPadded = rows.every(
    ({ cells }) =>
      cells.length === rows[0]?.cells.length && cells.length > last && !cells.slice(last + 1).some(Boolean),
  );
  for (const { cells, line } of rows) {
    if (!isEvenlyPadded && cells.length !== headings.length && cells.length !== last + 1) {
      throw raggedRow(
        `${file}, line ${line}`,
        cells.length - first,
        names,
        'Give each column one cell, and quote text that holds a separator.',
      );
    }
    if (names.length > 1 && names.every((name, index) => cells[first + index] === name)) {
      throw misuse(`${file}, line ${line}: the header is repeated. Remove it, so that it is not taken for a row.`);
    }
  }

  const columns = names.map((name, index) => ({ name, position: first + index, isText: textColumns.includes(name) }));
  const readers = columnReaders(columns, rows, separator, file);
  return rows.map(({ cells, line }) => ({
    values: toRow(
      names,
      readers.map((read, index) => (cells[first + index] ? read(cells[first + index] ?? '') : undefined)),
    ),
    place: () => `${file}, line ${line}`,
  }));
}
