// Detects the separator of a CSV file. It parses the start of the file with each candidate, and compares the tables.

import { misuse } from '../../../model/errors.js';
import { show } from '../../../values/printing/print.js';
import type { CsvOptions } from '../file-options.js';
import { detectHeaderIndex } from './csv-header.js';
import { type CsvRecord, type CsvSource, filledCells, isCommentLine, readRecords } from './csv-records.js';

const COMMON_SEPARATORS = ['\t', ';', ','];
const SAMPLE_RECORDS = 200;
const SAMPLE_BYTES = 100_000;
/** The regularity for a separator with which the sample cannot be parsed. It ranks below every real regularity. */
const UNPARSABLE = -1;

/** Matches a first line such as `sep=;`, also in quotes or with empty cells after it, and captures the separator. */
const SEPARATOR_DECLARATION = /^"?sep=(.)"?[,;\t ]*(?=[\r\n]|$)/i;
const QUOTED_TEXT = /"[^"]*"/g;

/** How well a separator fits the file. */
interface Fit {
  readonly separator: string;
  /** The share of rows that are as wide as the header, from 0 to 1, or else `UNPARSABLE`. */
  readonly regularity: number;
  readonly headingCount: number;
  /** How many title lines are above the header. */
  readonly titleCount: number;
}

/**
 * Excel reads the separator from a first line such as `sep=;`. If the text has such a line, this returns the separator,
 * and the `length` of the line so that the caller can skip it.
 */
export function findSeparatorDeclaration(text: string): { separator: string; length: number } | undefined {
  const match = SEPARATOR_DECLARATION.exec(text);
  if (!match) return undefined;
  return { separator: match[1] as string, length: match[0].length };
}

/** Returns the separator that makes the most regular table. */
export function detectSeparator(source: CsvSource, options: CsvOptions): string {
  const sampleText = source.bytes.toString('utf8', 0, SAMPLE_BYTES);
  const fitOf = (separator: string): Fit | undefined => measureFit(source, sampleText, separator, options);
  const fits = COMMON_SEPARATORS.map(fitOf).filter((fit) => fit !== undefined);
  const [best, secondBest] = fits.toSorted(compareFits);

  // Pipes are common inside text. So the pipe is tried only if no common separator fits perfectly, and is chosen only
  // if it fits better than all of them.
  const isBestPerfect = best?.regularity === 1 && best.titleCount === 0;
  const pipe = isBestPerfect ? undefined : fitOf('|');
  const isPipeBetter = pipe !== undefined && (!best || compareFits(pipe, best) < 0);
  if (isPipeBetter) return '|';

  // No separator splits the header, so the file has one column.
  if (!best) return /\.tsv$/i.test(source.file) ? '\t' : ',';

  // Tabs are rare inside text, so the tab wins a tie. It is first in `COMMON_SEPARATORS`, and so is `best` in a tie.
  const isTie = secondBest !== undefined && compareFits(best, secondBest) === 0;
  if (isTie && best.separator !== '\t') {
    throw misuse(
      `${source.file}, line 1: both ${show(best.separator)} and ${show(secondBest.separator)} could be the separator. ` +
        `Say which, as in { separator: ${show(best.separator)} }.`,
    );
  }
  return best.separator;
}

/** Sorts the better fit first. */
function compareFits(a: Fit, b: Fit): number {
  if (a.regularity !== b.regularity) return b.regularity - a.regularity;
  if (a.headingCount !== b.headingCount) return b.headingCount - a.headingCount;
  return a.titleCount - b.titleCount;
}

/** Returns `undefined` if the separator does not split the header. */
function measureFit(
  source: CsvSource,
  sampleText: string,
  separator: string,
  { header: headerLine, columns }: CsvOptions,
): Fit | undefined {
  if (!sampleText.includes(separator)) return undefined;

  let records: CsvRecord[];
  try {
    records = readRecords(source, separator, SAMPLE_RECORDS, ({ blank, line }) => !blank && line >= (headerLine ?? 1));
  } catch {
    // A quote is misplaced. This separator may still be the right one. If it is chosen, reading the whole file will
    // report the quote.
    if (!splitsFirstLine(sampleText, separator, source.comment)) return undefined;
    return { separator, regularity: UNPARSABLE, headingCount: 0, titleCount: 0 };
  }

  if (columns) return measureFitToColumns(records, separator, columns.length);

  const titleCount = headerLine ? 0 : detectHeaderIndex(records);
  const [header, ...rows] = records.slice(titleCount);
  if (!header || header.cells.length < 2) return undefined;

  const regularRows = rows.filter(({ cells }) => cells.length === header.cells.length);
  const regularity = rows.length > 0 ? regularRows.length / rows.length : 1;
  return { separator, regularity, headingCount: filledCells(header).length, titleCount };
}

/** For a file with no header. Returns `undefined` if the separator splits no record. */
function measureFitToColumns(records: readonly CsvRecord[], separator: string, columnCount: number): Fit | undefined {
  if (records.every(({ cells }) => cells.length < 2)) return undefined;
  const regularRows = records.filter(({ cells }) => cells.length === columnCount);
  const regularity = regularRows.length / records.length;
  // If no separator fits, the one that makes the most cells is the likeliest, and the rows are refused with that one.
  const headingCount = regularity > 0 ? columnCount : Math.max(...records.map(({ cells }) => cells.length));
  return { separator, regularity, headingCount, titleCount: 0 };
}

function splitsFirstLine(text: string, separator: string, comment: string | undefined): boolean {
  const isContent = (line: string): boolean => line.trim() !== '' && !isCommentLine(line, separator, comment);
  const firstLine = text.split('\n').find(isContent)?.trimStart() ?? '';
  return firstLine.replace(QUOTED_TEXT, '').includes(separator);
}
