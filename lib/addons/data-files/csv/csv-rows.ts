// Reads all the records of a CSV file, within the limits, and divides them into the header and the rows.

import { settings } from '../../../context/settings.js';
import { tooManyRows } from '../../../data/collect.js';
import type { RaiseDataDoubt } from '../../../data/data-doubts.js';
import { misuse } from '../../../model/errors.js';
import type { CsvOptions } from '../file-options.js';
import { checkMemoryFor } from '../limits.js';
import { detectHeaderIndex, doubtHeader } from './csv-header.js';
import {
  countLineFeeds,
  countRecords,
  type CsvRecord,
  type CsvSource,
  estimateCellCount,
  readRecords,
} from './csv-records.js';

/** How many records a file may have beyond the limit on rows, for its header and its title lines. */
const EXTRA_RECORDS = 10;

/** There is no header if the option `columns` is given. */
export function readHeaderAndRows(
  source: CsvSource,
  separator: string,
  options: CsvOptions,
  raiseDoubt: RaiseDataDoubt,
): { header: CsvRecord | undefined; rows: CsvRecord[] } {
  const { file } = source;
  const limit = settings.maxRows + EXTRA_RECORDS;
  checkSize(source, separator, limit, options);

  const quotedBlankLines: number[] = [];
  const records = readRecords(source, separator, limit, (record) => {
    if (record.blank === 'quoted') quotedBlankLines.push(record.line);
    return isWanted(record, options);
  });
  const header = options.columns ? undefined : findHeader(records, file, options, raiseDoubt);

  // Someone who writes `"",""` may mean it as a test case, so leaving such a row out raises a doubt.
  const skippedLine = quotedBlankLines.find((line) => line > (header?.line ?? 0));
  const hasBlankRowsOption = options.blankRows !== undefined;
  if (skippedLine && !hasBlankRowsOption) {
    raiseDoubt(
      'blank row',
      `${file}, line ${skippedLine}: a row of blank cells in quotes is left out. ` +
        "Pass { blankRows: 'keep' } to test it, or { blankRows: 'skip' }.",
    );
  }

  const rows = header ? records.slice(records.indexOf(header) + 1) : records;
  if (rows.length > settings.maxRows) throw tooManyRows(`${file} has`);
  return { header, rows };
}

/** Refuses a file that is too large, before any of its records are kept in memory. */
function checkSize(source: CsvSource, separator: string, limit: number, options: CsvOptions): void {
  // Counting lines is much faster than counting records, so records are counted only if there are too many lines.
  if (countLineFeeds(source.bytes) >= limit) {
    const recordCount = countRecords(source, separator, limit, (record) => isWanted(record, options));
    if (recordCount === limit) throw tooManyRows(`${source.file} has`);
  }
  checkMemoryFor('csv', estimateCellCount(source.bytes, separator), source.file);
}

function isWanted(record: CsvRecord, { header: headerLine, blankRows }: CsvOptions): boolean {
  if (headerLine !== undefined && record.line < headerLine) return false;
  if (!record.blank) return true;
  // A line with no separator and no quotes is never a row, even with `blankRows: 'keep'`.
  const isEmptyLine = record.blank === 'unquoted' && record.cells.length <= 1;
  return blankRows === 'keep' && !isEmptyLine;
}

function findHeader(
  allRecords: readonly CsvRecord[],
  file: string,
  options: CsvOptions,
  raiseDoubt: RaiseDataDoubt,
): CsvRecord {
  const records = allRecords.filter(({ blank }) => !blank);

  if (options.header !== undefined) {
    // `isWanted` has left out the records above the line that the option names.
    const [header] = records;
    if (header?.line !== options.header) throw noHeaderError(file, options.header);
    return header;
  }

  const index = detectHeaderIndex(records);
  const header = records[index];
  if (!header) throw noHeaderError(file, 1);
  doubtHeader(records, index, { file, isSeparatorDeclared: options.separator !== undefined }, raiseDoubt);
  return header;
}

function noHeaderError(file: string, line: number): Error {
  return misuse(`${file}, line ${line}: there is no header. Start with a line of column names.`);
}
