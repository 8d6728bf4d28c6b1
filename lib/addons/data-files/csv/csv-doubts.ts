// Raises doubts about CSV data that may not be read as its writer meant: a column of numbers that one `N/A` turns into
// text, a column of amounts such as `$5`, and a last row of totals.

import { looksLikeHash } from '../../../data/cell.js';
import type { RaiseDataDoubt } from '../../../data/data-doubts.js';
import { clip, show } from '../../../values/printing/print.js';
import { type DecimalMark, parseFormattedNumber, parsePlainNumber } from './csv-numbers.js';
import { type CsvRecord, filledCells } from './csv-records.js';
import { type CsvColumn, type CsvTable, everyCell, findRow } from './csv-table.js';
import { isReadAsText, parseBoolean, type TypedColumn } from './csv-types.js';

type CellKind =
  /** A plain number or a boolean. */
  | 'typed'
  /** A number that needs the option `decimal`, such as `1,234.50`. */
  | 'formatted number'
  /** Digits that are not a number, such as `007`, a date or a telephone number. */
  | 'code'
  /** A placeholder for a missing value. */
  | 'missing'
  | 'text';

/** A longer cell is surely text, so the patterns below need not run on it. */
const MAX_VALUE_LENGTH = 40;

/** Matches `N/A`, `NaN`, `null`, `inf`, `-`, `?`, a database's `\N`, a spreadsheet's `#DIV/0!`, and white space. */
const MISSING_VALUE = /^(?:#?N\/?A|NaN|null|none|nil|-?inf(?:inity)?|[-–—?.]+|\\N|#[A-Z/0]+[!?]|\s+)$/i;
/** Matches `007`, `2024-01-31`, `12:30`, and an id of 16 or more digits. */
const CODE = /^(?:0\d+|\d+[-/:.]\d+[-/:.]\d.*|\d+:\d\d|-?\d{16,})$/;
/** Matches `+4712345678`. */
const TELEPHONE_NUMBER = /^\+\d{7}/;
/** Matches a number with a currency sign, such as `$1,200.50`, `US$5`, `2,50 €` or `(£3)`. */
const MONEY_AMOUNT = /^[-+(]?(?:[A-Z]{0,2}\p{Sc}\s?-?\d[\d.,' \u00a0]*|\d[\d.,' \u00a0]*\s?\p{Sc})\)?$/u;
/** Matches `Total`, `Grand total:`, `Subtotals`, `Sum`, and the German `Summe` and `Gesamt`. */
const TOTALS_LABEL = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt)(?: ?:)?$/i;

export function doubtTotalsRow({ file, rows, columns }: CsvTable, raiseDoubt: RaiseDataDoubt): void {
  const lastRow = rows.at(-1);
  // A row of totals needs a row above it, and at least two cells: a label and a total.
  if (!lastRow || rows.length < 2 || filledCells(lastRow).length < 2) return;
  // The label is in the first cell that is not empty.
  const labelColumn = columns.find(({ position }) => lastRow.cells[position]);
  if (!labelColumn || labelColumn.isDeclaredText) return;
  const label = lastRow.cells[labelColumn.position] ?? '';
  if (!TOTALS_LABEL.test(label)) return;

  raiseDoubt(
    textColumnDoubtKind(labelColumn),
    `${file}, line ${lastRow.line}: the last row looks like totals, but is read as a row. Remove it. ` +
      `If it is data, pass { text: [${show(labelColumn.name)}] }.`,
  );
}

/**
 * The label "Total" in a column of numbers would cause two doubts: one about the row of totals, and one because the
 * label makes the column text. Both use this kind, and only the first doubt of a kind is raised.
 */
function textColumnDoubtKind(column: CsvColumn): string {
  return `text column ${column.name}`;
}

/** Raises a doubt for each column that is text only because of a few cells, or because of how its numbers are written. */
export function doubtTextColumns(table: CsvTable, columns: readonly TypedColumn[], raiseDoubt: RaiseDataDoubt): void {
  for (const column of columns) {
    if (!isReadAsText(column) || column.isDeclaredText) continue;
    if (seemsMeantAsTyped(table, column)) doubtCellThatMakesText(table, column, raiseDoubt);
    else doubtMoneyAmounts(table, column, raiseDoubt);
  }
}

/**
 * Whether a column that is read as text was probably meant to hold numbers or booleans. That is so if it has no codes,
 * such as `007`, and its words do not outnumber its numbers and booleans.
 */
function seemsMeantAsTyped(table: CsvTable, column: CsvColumn): boolean {
  let typedCount = 0;
  let textCount = 0;
  for (const { cells } of table.rows) {
    const cell = cells[column.position];
    if (!cell) continue;
    const kind = kindOfCell(cell);
    if (kind === 'code') return false;
    if (kind === 'typed' || kind === 'formatted number') typedCount++;
    if (kind === 'text') textCount++;
  }
  return typedCount > 0 && typedCount >= textCount;
}

function kindOfCell(cell: string): CellKind {
  if (cell.length > MAX_VALUE_LENGTH) return 'text';
  if (parsePlainNumber(cell, '.') !== undefined || isBoolean(cell)) return 'typed';
  if (TELEPHONE_NUMBER.test(cell) || CODE.test(cell) || looksLikeHash(cell)) return 'code';
  if (findDecimalMark(cell)) return 'formatted number';
  return MISSING_VALUE.test(cell) ? 'missing' : 'text';
}

function isBoolean(cell: string): boolean {
  return parseBoolean(cell) !== undefined;
}

/** Returns the value of the option `decimal` with which the cell would be a number, if there is one. */
function findDecimalMark(cell: string): DecimalMark | undefined {
  if (parseFormattedNumber(cell, '.') !== undefined) return '.';
  if (parseFormattedNumber(cell, ',') !== undefined) return ',';
  return undefined;
}

function doubtCellThatMakesText(table: CsvTable, column: CsvColumn, raiseDoubt: RaiseDataDoubt): void {
  const row = findRowToBlame(table, column);
  if (!row) return;

  const cell = row.cells[column.position] ?? '';
  const shownCell = show(clip(cell, MAX_VALUE_LENGTH));
  const decimalMark = findDecimalMark(cell);
  const advice = decimalMark
    ? `To read such numbers, pass { decimal: '${decimalMark}' }.`
    : 'Mend or empty that cell, or give a schema.';
  raiseDoubt(
    textColumnDoubtKind(column),
    `${table.file}, line ${row.line}: ${shownCell} makes the whole column "${column.name}" text. ${advice} ` +
      `If text is meant, pass { text: [${show(column.name)}] }. To read each cell by itself, list it in { mixed }.`,
  );
}

/**
 * Returns the row whose cell makes the column text. It looks first for a word or a placeholder, then for a formatted
 * number, and last for a boolean among numbers.
 */
function findRowToBlame(table: CsvTable, column: CsvColumn): CsvRecord | undefined {
  return (
    findRow(table, column, (cell) => ['text', 'missing'].includes(kindOfCell(cell))) ??
    findRow(table, column, (cell) => kindOfCell(cell) === 'formatted number') ??
    findRow(table, column, isBoolean)
  );
}

function doubtMoneyAmounts(table: CsvTable, column: CsvColumn, raiseDoubt: RaiseDataDoubt): void {
  if (!everyCell(table, column, isMoneyAmount)) return;
  const row = findRow(table, column, isMoneyAmount);
  if (!row) return;

  const example = show(row.cells[column.position]);
  raiseDoubt(
    `amounts ${column.name}`,
    `${table.file}, line ${row.line}: the column "${column.name}" has only amounts, such as ${example}, ` +
      'and is read as text. For numbers, give a schema that converts them. ' +
      `If text is meant, pass { text: [${show(column.name)}] }.`,
    'amounts-as-text',
  );
}

function isMoneyAmount(cell: string): boolean {
  return cell.length <= MAX_VALUE_LENGTH && MONEY_AMOUNT.test(cell);
}
