// Detects which record of a CSV file is its header. An exported file may have title lines above the header:
//
//   Sales report
//   Oslo, March 2024
//   item,count,price
//   tea,2,3.50
//
// The callers leave blank records out of every list that they pass in. So a blank line shows only as a gap between
// line numbers.

import type { RaiseDataDoubt } from '../../../data/data-doubts.js';
import { clip } from '../../../values/printing/print.js';
import { type CsvRecord, filledCells } from './csv-records.js';

const MAX_TITLE_LINES = 5;
/** How many rows below a possible header are looked at. */
const SAMPLE_ROWS = 49;

/** Matches a number, a date, a time or a boolean, such as `-1.5`, `2024/01/31`, `12:30` or `TRUE`. */
const DATA_VALUE = /^(?:[-+]?[\d.,:/ -]+|true|false)$/i;
const YEAR = /^(?:19|20)\d\d$/;
const LETTER_OR_DIGIT = /\w/;
/** Matches what shows that a line is a title, as in `Report: sales` or `# sales`. */
const TITLE_PUNCTUATION = /[:#]/;
const WHITE_SPACE = /\s/;

/** Returns the index of the header in `records`. */
export function detectHeaderIndex(records: readonly CsvRecord[]): number {
  const index = countOneCellTitles(records);
  return isTitleWithSeparator(records, index) ? index + 1 : index;
}

/**
 * Counts the title lines at the top that have only one filled cell each. Returns 0 if it is not sure that they are
 * titles.
 */
function countOneCellTitles(records: readonly CsvRecord[]): number {
  // If there are such titles, the header is the first record with several filled cells.
  const headerIndex = records.findIndex((record) => filledCells(record).length > 1);
  const lastTitle = records[headerIndex - 1];
  const header = records[headerIndex];
  const firstRow = records[headerIndex + 1];
  if (!lastTitle || !header || !firstRow) return 0;
  if (headerIndex > MAX_TITLE_LINES || !looksLikeNames(header)) return 0;

  // For a table with one column, pandas and R write the header `,price` above rows such as `tea,cheap`. That header has
  // only one filled cell, but is no title.
  const isPandasHeader = lastTitle.cells.length === 2 && header.cells.length === 2 && lastTitle.cells[0] === '';
  if (isPandasHeader) return 0;

  // A line with a single word may be a faulty header that lacks some columns. If that line were skipped as a title, the
  // first row would become the header. So a title needs one more sign.
  const titleText = filledCells(lastTitle)[0] ?? '';
  const readsLikeTitle = WHITE_SPACE.test(titleText) || TITLE_PUNCTUATION.test(titleText);
  const isSurelyTitle = readsLikeTitle || hasGapBetween(lastTitle, header) || filledCells(firstRow).some(looksLikeData);
  return isSurelyTitle ? headerIndex : 0;
}

/** Whether the record at `index` is a title that the separator has split into cells, such as `Oslo, March 2024`. */
function isTitleWithSeparator(records: readonly CsvRecord[], index: number): boolean {
  const [title, header, firstRow] = records.slice(index, index + 3);
  if (!title || !header || !firstRow) return false;
  if (header.cells.length !== firstRow.cells.length) return false;

  // A real header may have spaces after its commas too. So the line must also stand out from the table, by its number
  // of cells or by a blank line below it.
  const standsOut = title.cells.length !== header.cells.length || hasGapBetween(title, header);
  return standsOut && title.looksLikeProse && !header.looksLikeProse && isHeaderOverData(records, index + 1);
}

/**
 * Whether the record at `index` looks like names, and at least one name is above a column of numbers, dates or
 * booleans.
 */
function isHeaderOverData(records: readonly CsvRecord[], index: number): boolean {
  const header = records[index];
  if (!header || !looksLikeNames(header)) return false;

  const rows = records.slice(index + 1, index + 1 + SAMPLE_ROWS);
  return header.cells.some((name, position) => {
    const columnCells = rows.map(({ cells }) => cells[position] ?? '').filter((cell) => cell !== '');
    return name !== '' && columnCells.length > 0 && columnCells.every(looksLikeData);
  });
}

/** Raises a doubt if the record at `index`, which was detected as the header, may really be a row or a title. */
export function doubtHeader(
  records: readonly CsvRecord[],
  index: number,
  { file, isSeparatorDeclared }: { file: string; isSeparatorDeclared: boolean },
  raiseDoubt: RaiseDataDoubt,
): void {
  const title = records[index - 1];
  const header = records[index];
  const firstRow = records[index + 1];
  if (!header || !firstRow) return;

  const headerText = clip(filledCells(header).join(', '), 60);
  const describe = (problem: string): string =>
    `${file}, line ${header.line}: ${headerText} is taken for the header, but ${problem} ` +
    `If it is the header, pass { header: ${header.line} }.`;

  // The file may have one column, whose cells hold commas, such as `Full name` above `Doe, Jane`.
  const mayHaveOneColumn =
    title && mayBeOnlyHeading(title, header) && !isSeparatorDeclared && !isHeaderOverData(records, index);
  if (mayHaveOneColumn) {
    const heading = clip(title.cells[0] ?? '', 40);
    const advice = "If the file has one column, quote its cells or pass { separator: '\\t' }.";
    raiseDoubt('title', describe(`may be a row under the heading "${heading}". ${advice}`));
    return;
  }

  const hasSecondRow = records[index + 2] !== undefined;
  const mayBeTitle = header.looksLikeProse && !firstRow.looksLikeProse && looksLikeNames(firstRow) && hasSecondRow;
  if (mayBeTitle) {
    raiseDoubt('title', describe(`may be a title. If so, pass { header: ${firstRow.line} }.`));
  } else if (looksLikeRow(header, firstRow)) {
    raiseDoubt(
      'header',
      describe('looks like a row. Put a line of column names above it, or name them in { columns }.'),
    );
  }
}

/** Whether the line that was skipped as a title could really be the heading of a file with one column. */
function mayBeOnlyHeading(title: CsvRecord, header: CsvRecord): boolean {
  const isDirectlyAbove = header.line === title.line + 1;
  return title.cells.length === 1 && isDirectlyAbove && !TITLE_PUNCTUATION.test(title.cells[0] ?? '');
}

/** Whether the header has data, such as a number, in a column where the first row has data too. */
function looksLikeRow(header: CsvRecord, firstRow: CsvRecord): boolean {
  const hasTextHeading = !filledCells(header).every(looksLikeData);
  return header.cells.some((heading, position) => {
    // A year is a common heading, as in `country,2023,2024`.
    if (hasTextHeading && YEAR.test(heading)) return false;
    // A heading of punctuation alone, such as `-`, matches `looksLikeData`, but is no value.
    const isData = looksLikeData(heading) && LETTER_OR_DIGIT.test(heading);
    return isData && looksLikeData(firstRow.cells[position] ?? '');
  });
}

/** Whether the record could be a header: it has two or more different names, and no numbers, dates or booleans. */
export function looksLikeNames(record: CsvRecord): boolean {
  const names = filledCells(record);
  const areUnique = new Set(names).size === names.length;
  return names.length > 1 && areUnique && !names.some(looksLikeData);
}

function looksLikeData(cell: string): boolean {
  return DATA_VALUE.test(cell);
}

function hasGapBetween(upper: CsvRecord, lower: CsvRecord): boolean {
  return lower.line > upper.line + 1;
}
