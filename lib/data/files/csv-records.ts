import type * as CsvParse from 'csv-parse/sync';
import { misuse } from '../../model/errors.js';
import { lazily } from '../../support/load.js';

const csvParse = lazily<typeof CsvParse>('csv-parse/sync');
const ESCAPING = 'Put the whole cell in quotes, and double each quote inside it.';

/** A line of cells, or several lines if a quoted cell has a line break. */
export interface CsvRecord {
  readonly cells: readonly string[];
  readonly line: number;
}

/** Up to `limit` records that hold anything. */
export function readRecords(text: string, separator: string, file: string, limit: number): CsvRecord[] {
  try {
    return parse(text, separator, file, limit, false);
  } catch (error) {
    // A quote inside a bare cell, as in 5" nail, is common and harmless.
    if ((error as { cause?: { code?: unknown } }).cause?.code !== 'INVALID_OPENING_QUOTE') throw error;
    return parse(text, separator, file, limit, true);
  }
}

function parse(text: string, delimiter: string, file: string, limit: number, isRelaxed: boolean): CsvRecord[] {
  const records: CsvRecord[] = [];
  const enough = new Error('enough');
  let line = 1;
  const keep = (cells: string[], { lines }: { lines: number }): null => {
    // With relaxed quotes, a stray one could swallow the rows after it.
    if (isRelaxed && lines > line) throw new Error('ambiguous');
    if (cells.some((cell) => cell.trim() !== '') && records.push({ cells, line }) === limit) throw enough;
    line = lines + 1;
    return null;
  };
  try {
    csvParse().parse(text, {
      delimiter,
      record_delimiter: '\n',
      trim: true,
      relax_column_count: true,
      relax_quotes: isRelaxed,
      on_record: keep,
    });
  } catch (error) {
    if (error === enough) return records;
    const isUnclosed = (error as { code?: unknown }).code === 'CSV_QUOTE_NOT_CLOSED';
    throw misuse(
      `${file}, line ${line}: ${isUnclosed ? 'a quote is never closed' : 'a quote stands in the middle of a cell'}. ${ESCAPING}`,
      error,
    );
  }
  return records;
}
