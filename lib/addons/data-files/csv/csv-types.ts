// Chooses the type of each CSV column. A column has numbers or booleans only if all its filled cells are of that type.

import type { RaiseDataDoubt } from '../../../data/data-doubts.js';
import { misuse } from '../../../model/errors.js';
import { show } from '../../../values/printing/print.js';
import {
  type DecimalMark,
  hasClearDecimalPoint,
  isAmbiguousMark,
  parseFormattedNumber,
  parsePlainNumber,
} from './csv-numbers.js';
import { type CsvColumn, type CsvTable, everyCell, findRow } from './csv-table.js';

/** Returns the value of a cell that is not empty, or `undefined` if the cell is not of the parser's type. */
type CellParser = (cell: string) => unknown;

export interface TypedColumn extends CsvColumn {
  readonly parse: CellParser;
}

const BOOLEAN_WORD = /^(?:true|false)$/i;
/** Matches `2,50`, `1.234,5` and `1,5e3`. */
const NUMBER_WITH_COMMA = /^-?\d[\d.]*,\d+(?:[eE][+-]?\d+)?$/;

/** Returns the columns, each with the parser for its cells. `decimalMark` is the option `decimal`. */
export function chooseCellParsers(
  table: CsvTable,
  decimalMark: DecimalMark | undefined,
  raiseDoubt: RaiseDataDoubt,
): TypedColumn[] {
  const parsers = [...numberParsersFor(table, decimalMark), parseBoolean];
  const columns = table.columns.map((column) => ({ ...column, parse: chooseParser(table, column, parsers) }));

  // A file whose separator is a comma has decimal points. Any other file may have either mark.
  const isMarkUncertain = !decimalMark && table.separator !== ',';
  if (isMarkUncertain) {
    for (const column of columns) checkAmbiguousNumbers(table, column, raiseDoubt);
  }
  return columns;
}

export function isReadAsText(column: TypedColumn): boolean {
  return column.parse === keepAsText;
}

function numberParsersFor({ separator }: CsvTable, decimalMark: DecimalMark | undefined): CellParser[] {
  if (decimalMark) return [(cell) => parseFormattedNumber(cell, decimalMark)];
  // Spreadsheets use semicolons in the countries that write decimal commas.
  if (separator === ';') return [parsePointNumber, parseCommaNumber];
  return [parsePointNumber];
}

function chooseParser(table: CsvTable, column: CsvColumn, parsers: readonly CellParser[]): CellParser {
  if (column.isDeclaredMixed) return (cell) => parseMixedCell(cell, parsers);
  if (column.isDeclaredText) return keepAsText;
  const fitsAllCells = (parse: CellParser): boolean => everyCell(table, column, (cell) => parse(cell) !== undefined);
  return parsers.find(fitsAllCells) ?? keepAsText;
}

function parseMixedCell(cell: string, parsers: readonly CellParser[]): unknown {
  for (const parse of parsers) {
    const value = parse(cell);
    if (value !== undefined) return value;
  }
  return cell;
}

function keepAsText(cell: string): string {
  return cell;
}

export function parseBoolean(cell: string): boolean | undefined {
  if (!BOOLEAN_WORD.test(cell)) return undefined;
  return cell.toLowerCase() === 'true';
}

function parsePointNumber(cell: string): number | undefined {
  return parsePlainNumber(cell, '.');
}

function parseCommaNumber(cell: string): number | undefined {
  return parsePlainNumber(cell, ',');
}

/**
 * `1.500` and `1,500` are read as one and a half, but may mean fifteen hundred. If the rest of the file suggests
 * fifteen hundred, this refuses the file or raises a doubt.
 */
function checkAmbiguousNumbers(table: CsvTable, column: TypedColumn, raiseDoubt: RaiseDataDoubt): void {
  const mark = decimalMarkOf(column);
  if (!mark) return;
  const row = findRow(table, column, (cell) => isAmbiguousMark(cell, mark));
  if (!row) return;

  const problem = `${table.file}, line ${row.line}: ${row.cells[column.position]} may be a decimal or a thousand`;
  const advice =
    "Say which mark the decimals have, with { decimal: ',' } or { decimal: '.' }, " +
    `or pass { text: [${show(column.name)}] }.`;
  // Beside a cell such as `2,50`, the point in `1.500` most likely separates thousands.
  if (mark === '.' && someCellInFile(table, (cell) => NUMBER_WITH_COMMA.test(cell))) {
    throw misuse(`${problem}, as the file has decimal commas. ${advice}`);
  }

  const hasDecimalPoints = someCellInFile(table, hasClearDecimalPoint);
  // Beside a cell such as `2.5`, the comma in `1,500` may separate thousands.
  const isCommaDoubtful = mark === ',' && hasDecimalPoints;
  // A file with semicolons usually has decimal commas, unless a cell such as `2.5` shows otherwise.
  const isPointDoubtful = mark === '.' && table.separator === ';' && !hasDecimalPoints;
  if (isCommaDoubtful || isPointDoubtful) raiseDoubt('thousands', `${problem}, and is read as a decimal. ${advice}`);
}

function decimalMarkOf({ parse }: TypedColumn): DecimalMark | undefined {
  if (parse === parsePointNumber) return '.';
  if (parse === parseCommaNumber) return ',';
  return undefined;
}

/** Whether any cell passes `test`, leaving out the columns that the option `text` lists. */
function someCellInFile(table: CsvTable, test: (cell: string) => boolean): boolean {
  return table.columns.some((column) => !column.isDeclaredText && findRow(table, column, test) !== undefined);
}
