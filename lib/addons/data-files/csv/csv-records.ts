import type * as CsvParse from 'csv-parse/sync';
import { misuse } from '../../../model/errors.js';
import { lazyModule } from '../../../support/load.js';

const csvParse = lazyModule<typeof CsvParse>('csv-parse/sync');
const ESCAPING = 'Put the whole cell in quotes, and double each quote inside it.';
const FIRST_LINES = 20;
const LINE_FEED = 10;

/** A line of cells, or several lines if a quoted cell has a line break. */
export interface CsvRecord {
  readonly cells: readonly string[];
  readonly line: number;
  /** Set if no cell has more than spaces. */
  readonly blank: 'quoted' | 'bare' | undefined;
  /** Set for one of the first lines if a space follows its first separator, as in a sentence. */
  readonly isProse: boolean;
  /** The positions of the cells that are `""`, if those were asked for. */
  readonly emptyQuotes: readonly number[];
}

/** The text of a file as UTF-8, which the parser would otherwise make for each reading. */
export interface CsvText {
  readonly bytes: Buffer;
  readonly file: string;
  readonly keepsEmptyQuotes?: boolean | undefined;
}

/** How often the last byte of `character` stands between two positions. */
export function occurrences(bytes: Buffer, character: string, start: number = 0, end: number = bytes.length): number {
  const wanted = character === '\n' ? LINE_FEED : Buffer.from(character).at(-1);
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === wanted) count++;
  return count;
}

/** What `take` makes of the records, up to `limit` of them. It gives `undefined` to leave one out. */
export function readRecords<T>(
  text: CsvText,
  separator: string,
  limit: number,
  take: (record: CsvRecord) => T | undefined,
): T[] {
  const read = (isRelaxed: boolean): T[] => {
    const taken: T[] = [];
    parse(text, separator, isRelaxed, (record) => {
      const value = take(record);
      return value === undefined || taken.push(value) < limit;
    });
    return taken;
  };
  try {
    return read(false);
  } catch (error) {
    // A quote inside a bare cell, as in 5" nail, is common and harmless.
    if ((error as { cause?: { code?: unknown } }).cause?.code !== 'INVALID_OPENING_QUOTE') throw error;
    return read(true);
  }
}

function parse(
  { bytes, file, keepsEmptyQuotes }: CsvText,
  delimiter: string,
  isRelaxed: boolean,
  goesOn: (record: CsvRecord) => boolean,
): void {
  const enough = new Error('enough');
  let [line, start] = [1, 0];
  const emptyQuotes: number[] = [];
  const noteQuotes = (cell: string, { quoting, index }: { quoting: boolean; index: number }): string => {
    if (quoting && cell === '') emptyQuotes.push(index);
    return cell;
  };
  const keep = (cells: string[], { bytes: end }: { bytes: number }): null => {
    // With relaxed quotes, a stray one could swallow the rows after it.
    if (isRelaxed && cells.some((cell) => cell.includes('\n'))) throw new Error('ambiguous');
    const raw = (): string => bytes.toString('utf8', start, end);
    const blank = cells.some((cell) => cell.trim() !== '') ? undefined : raw().includes('"') ? 'quoted' : 'bare';
    const isProse = line < FIRST_LINES && raw().split(delimiter, 2)[1]?.startsWith(' ') === true;
    if (!goesOn({ cells, line, blank, isProse, emptyQuotes: emptyQuotes.splice(0) })) throw enough;
    [line, start] = [line + occurrences(bytes, '\n', start, end), end];
    return null;
  };
  try {
    csvParse().parse(bytes, {
      delimiter,
      record_delimiter: bytes.includes('\r') ? ['\r\r\n', '\r\n', '\n', '\r'] : '\n',
      trim: true,
      relax_column_count: true,
      relax_quotes: isRelaxed,
      on_record: keep,
      cast: keepsEmptyQuotes ? noteQuotes : false,
    });
  } catch (error) {
    if (error === enough) return;
    const isUnclosed = (error as { code?: unknown }).code === 'CSV_QUOTE_NOT_CLOSED';
    throw misuse(
      `${file}, line ${line}: ${isUnclosed ? 'a quote is never closed' : 'a quote stands in the middle of a cell'}. ${ESCAPING}`,
      error,
    );
  }
}
