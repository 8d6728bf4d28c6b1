// Splits a CSV file into records with the package csv-parse, and notes what that package does not report, such as the
// line on which each record starts.

import type * as CsvParse from 'csv-parse/sync';
import { misuse } from '../../../model/errors.js';
import { lazyModule } from '../../../support/load.js';
import { safeGet } from '../../../support/objects.js';

const csvParse = lazyModule<typeof CsvParse>('csv-parse/sync');

/** Titles are near the top of a file, so `looksLikeProse` is worked out only for line numbers below this limit. */
const PROSE_LINE_LIMIT = 20;
const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
/** `\r\r\n` comes from a Windows file whose line ends were converted twice. */
const ALL_LINE_ENDS = ['\r\r\n', '\r\n', '\n', '\r'];

/** One line of cells, or several lines if a quoted cell has a line break. */
export interface CsvRecord {
  readonly cells: readonly string[];
  /** The number of the line on which the record starts. */
  readonly line: number;
  /**
   * `undefined` for a record with content. If all the cells are blank, it is `'quoted'` for a line such as `"",""`, and
   * `'unquoted'` for a line such as `,,`.
   */
  readonly blank: 'quoted' | 'unquoted' | undefined;
  /** Whether a space follows the first separator, as in a sentence. This is checked only near the top of the file. */
  readonly looksLikeProse: boolean;
  /** The positions of the cells that are `""`. The list is filled only with `keepsEmptyQuotes`. */
  readonly emptyQuotePositions: readonly number[];
}

export interface CsvSource {
  /** The text as UTF-8. It is parsed several times, and csv-parse would convert a string each time. */
  readonly bytes: Buffer;
  /** The short path, for messages. */
  readonly file: string;
  readonly keepsEmptyQuotes?: boolean | undefined;
  /** What a comment line starts with. */
  readonly comment?: string | undefined;
}

type RecordFilter = (record: CsvRecord) => boolean;

/** In the relaxed mode, a quote may be in the middle of an unquoted cell. */
type QuoteMode = 'strict' | 'relaxed';

/** Returns the records that are wanted, but no more than `limit`. */
export function readRecords(source: CsvSource, separator: string, limit: number, isWanted: RecordFilter): CsvRecord[] {
  return tryStrictThenRelaxed((mode) => {
    const records: CsvRecord[] = [];
    visitRecords(source, separator, mode, (record) => {
      if (isWanted(record)) records.push(record);
      return records.length < limit ? 'continue' : 'stop';
    });
    return records;
  });
}

/** Like `readRecords`, but keeps no record in memory. */
export function countRecords(source: CsvSource, separator: string, limit: number, isWanted: RecordFilter): number {
  return tryStrictThenRelaxed((mode) => {
    let count = 0;
    visitRecords(source, separator, mode, (record) => {
      if (isWanted(record)) count++;
      return count < limit ? 'continue' : 'stop';
    });
    return count;
  });
}

/** A quote inside an unquoted cell, as in `5" nail`, is common and harmless. A file that has one is read again. */
function tryStrictThenRelaxed<T>(read: (mode: QuoteMode) => T): T {
  try {
    return read('strict');
  } catch (error) {
    const parserError = safeGet(error, 'cause');
    if (safeGet(parserError, 'code') !== 'INVALID_OPENING_QUOTE') throw error;
    return read('relaxed');
  }
}

function visitRecords(
  { bytes, file, keepsEmptyQuotes, comment }: CsvSource,
  separator: string,
  mode: QuoteMode,
  visit: (record: CsvRecord) => 'continue' | 'stop',
): void {
  // Throwing is the only way to stop csv-parse from a callback.
  const stopSignal = new Error('enough');

  // These variables describe the record that is being parsed.
  let line = 1;
  let startOffset = 0;
  let emptyQuotePositions: number[] = [];

  /** csv-parse does not report the comments that it skips, so this moves past them to the start of the next record. */
  function skipComments(): void {
    if (comment === undefined) return;
    while (startOffset < bytes.length) {
      const endOffset = endOfLine(bytes, startOffset);
      if (!isCommentLine(bytes.toString('utf8', startOffset, endOffset), separator, comment)) return;
      line++;
      startOffset = endOffset;
    }
  }

  function onCell(cell: string, { quoting, index }: { quoting: boolean; index: number }): string {
    if (quoting && cell === '') emptyQuotePositions.push(index);
    return cell;
  }

  function onRecord(cells: string[], { bytes: endOffset }: { bytes: number }): null {
    // In the relaxed mode, a line break in a cell may mean that a stray quote has swallowed the rows after it. The
    // `catch` below turns this error into the message about a misplaced quote.
    if (mode === 'relaxed' && cells.some((cell) => cell.includes('\n'))) throw new Error('ambiguous');

    const rawText = (): string => bytes.toString('utf8', startOffset, endOffset);
    const blank = cells.some(isFilled) ? undefined : kindOfBlank(rawText());
    const looksLikeProse = line < PROSE_LINE_LIMIT && hasSpaceAfterFirstSeparator(rawText(), separator);
    if (visit({ cells, line, blank, looksLikeProse, emptyQuotePositions }) === 'stop') throw stopSignal;

    line += countLineEnds(bytes, startOffset, endOffset);
    startOffset = endOffset;
    emptyQuotePositions = [];
    skipComments();
    // Returning `null` keeps csv-parse from collecting the records too.
    return null;
  }

  skipComments();
  try {
    csvParse().parse(bytes, {
      delimiter: separator,
      record_delimiter: bytes.includes('\r') ? ALL_LINE_ENDS : '\n',
      trim: true,
      comment: comment ?? '',
      comment_no_infix: true,
      relax_column_count: true,
      relax_quotes: mode === 'relaxed',
      on_record: onRecord,
      cast: keepsEmptyQuotes ? onCell : false,
    });
  } catch (error) {
    if (error !== stopSignal) throw quoteError(`${file}, line ${line}`, error);
  }
}

/** A comment may be indented. But if the separator is a tab, a line that starts with a tab starts with an empty cell. */
export function isCommentLine(line: string, separator: string, comment: string | undefined): boolean {
  if (comment === undefined) return false;
  const content = line.trimStart();
  const indentation = line.slice(0, line.length - content.length);
  return content.startsWith(comment) && !indentation.includes(separator);
}

/** Returns the offset after the line end of the line that starts at `start`. */
function endOfLine(bytes: Buffer, start: number): number {
  let offset = start;
  while (offset < bytes.length && bytes[offset] !== LINE_FEED && bytes[offset] !== CARRIAGE_RETURN) offset++;
  const nextText = bytes.toString('latin1', offset, offset + 3);
  const lineEnd = ALL_LINE_ENDS.find((candidate) => nextText.startsWith(candidate)) ?? '';
  return offset + lineEnd.length;
}

function kindOfBlank(rawText: string): CsvRecord['blank'] {
  return rawText.includes('"') ? 'quoted' : 'unquoted';
}

function hasSpaceAfterFirstSeparator(rawText: string, separator: string): boolean {
  const secondCell = rawText.split(separator, 2)[1] ?? '';
  return secondCell.startsWith(' ');
}

/** With the options that are used here, csv-parse fails only because of quotes. */
function quoteError(place: string, parserError: unknown): Error {
  const isUnclosed = safeGet(parserError, 'code') === 'CSV_QUOTE_NOT_CLOSED';
  const problem = isUnclosed ? 'a quote is never closed' : 'a quote stands in the middle of a cell';
  return misuse(`${place}: ${problem}. Put the whole cell in quotes, and double each quote inside it.`, parserError);
}

export function filledCells({ cells }: CsvRecord): readonly string[] {
  return cells.filter(isFilled);
}

function isFilled(cell: string): boolean {
  return cell.trim() !== '';
}

/** A carriage return with no line feed after it ends a line too, as in a file that mixes old Mac and other line ends. */
function countLineEnds(bytes: Buffer, start: number, end: number): number {
  const endsWithCarriageReturn = bytes[end - 1] === CARRIAGE_RETURN;
  return countByte(bytes, LINE_FEED, start, end) + (endsWithCarriageReturn ? 1 : 0);
}

export function countLineFeeds(bytes: Buffer): number {
  return countByte(bytes, LINE_FEED, 0, bytes.length);
}

/**
 * Estimates the cells by counting separators, which is much faster than parsing. For a separator of several bytes, only
 * its last byte is looked for.
 */
export function estimateCellCount(bytes: Buffer, separator: string): number {
  const lastByte = Buffer.from(separator).at(-1) as number;
  return countByte(bytes, lastByte, 0, bytes.length);
}

function countByte(bytes: Buffer, byte: number, start: number, end: number): number {
  let count = 0;
  for (let offset = start; offset < end; offset++) {
    if (bytes[offset] === byte) count++;
  }
  return count;
}
