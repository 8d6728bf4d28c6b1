// Turns the text of a CSV or TSV file into rows. Each step has a file in this folder.

import type { RaiseDataDoubt } from '../../../data/data-doubts.js';
import { toRow } from '../../../data/header.js';
import type { CsvOptions, FileOptions } from '../file-options.js';
import type { FileRow } from '../file-row.js';
import { findFenceError } from '../text-errors.js';
import { withCommentAdvice } from './csv-advice.js';
import { declareColumns, findColumns } from './csv-columns.js';
import { doubtTextColumns, doubtTotalsRow } from './csv-doubts.js';
import type { CsvRecord } from './csv-records.js';
import { readHeaderAndRows } from './csv-rows.js';
import { detectSeparator, findSeparatorDeclaration } from './csv-separator.js';
import type { CsvTable } from './csv-table.js';
import { chooseCellParsers, type TypedColumn } from './csv-types.js';

export function csvRows(
  text: string,
  file: string,
  options: FileOptions<unknown>,
  raiseDoubt: RaiseDataDoubt,
): FileRow[] {
  const fenceError = findFenceError(text, file);
  if (fenceError) throw fenceError;

  let table: CsvTable;
  try {
    table = readCsvTable(text, file, options, raiseDoubt);
  } catch (error) {
    throw withCommentAdvice(error, text, options);
  }
  const columns = chooseCellParsers(table, options.decimal, raiseDoubt);

  doubtTotalsRow(table, raiseDoubt);
  // A schema checks the types itself, and may convert text to numbers.
  if (!options.schema) doubtTextColumns(table, columns, raiseDoubt);

  const names = columns.map(({ name }) => name);
  return table.rows.map((record) => toFileRow(record, columns, names, file));
}

function readCsvTable(text: string, file: string, options: CsvOptions, raiseDoubt: RaiseDataDoubt): CsvTable {
  const declaration = findSeparatorDeclaration(text);
  const tableText = declaration ? text.slice(declaration.length) : text;
  const source = {
    bytes: Buffer.from(tableText),
    file,
    keepsEmptyQuotes: options.keepEmptyQuotes,
    comment: options.comment,
  };

  const separator = options.separator ?? declaration?.separator ?? detectSeparator(source, options);
  const { header, rows } = readHeaderAndRows(source, separator, options, raiseDoubt);
  const columns = header ? findColumns(header, rows, file, options) : declareColumns(rows, file, options);
  return { file, separator, columns, rows };
}

function toFileRow(
  record: CsvRecord,
  columns: readonly TypedColumn[],
  names: readonly string[],
  file: string,
): FileRow {
  const { line } = record;
  const values = columns.map((column) => cellValue(record, column));
  return { values: toRow(names, values), place: () => `${file}, line ${line}` };
}

function cellValue({ cells, emptyQuotePositions }: CsvRecord, { position, parse }: TypedColumn): unknown {
  const cell = cells[position];
  if (cell) return parse(cell);
  // An empty cell is `undefined`. But with the option `keepEmptyQuotes`, a cell written as `""` is an empty string.
  return emptyQuotePositions.includes(position) ? '' : undefined;
}
