// Reads JSON Lines, the format with one JSON object on each line.

import { settings } from '../../../context/settings.js';
import { checkRow, tooManyRows } from '../../../data/collect.js';
import { misuse } from '../../../model/errors.js';
import type { FileRow } from '../file-row.js';
import { parseJson } from './json.js';

/** Matches a first line that is a whole object, and the `{` that starts the next line. */
const TWO_LINES_OF_OBJECTS = /^\s*\{[^\n]*\}[ \t\r]*\n\s*\{/;

/** Matches a line that has nothing but comments. */
const COMMENT_LINE = /^(?:\/\*(?:(?!\*\/).)*\*\/\s*)*(?:\/\/.*)?$/;

interface DataLine {
  readonly text: string;
  readonly lineNumber: number;
}

/** Some tools write JSON Lines to a file whose name ends with `.json`. */
export function looksLikeJsonLines(text: string): boolean {
  return TWO_LINES_OF_OBJECTS.test(text);
}

export function jsonLinesRows(fileText: string, file: string): FileRow[] {
  const lines = readDataLines(fileText, file);
  refuseJsonArray(lines, file);
  return lines.map(({ text, lineNumber }, index) => ({
    values: checkRow(parseJson(text, file, lineNumber), index, file),
    place: () => `${file}, line ${lineNumber}`,
  }));
}

/** Returns the lines that are neither blank nor comments. Unlike `split`, this loop stops at the limit on rows. */
function readDataLines(fileText: string, file: string): DataLine[] {
  const lines: DataLine[] = [];
  let start = 0;
  for (let lineNumber = 1; start < fileText.length; lineNumber++) {
    const lineFeed = fileText.indexOf('\n', start);
    const end = lineFeed === -1 ? fileText.length : lineFeed;
    const text = fileText.slice(start, end).trim();
    if (text !== '' && !COMMENT_LINE.test(text)) lines.push({ text, lineNumber });
    if (lines.length > settings.maxRows) throw tooManyRows(`${file} has`);
    start = end + 1;
  }
  return lines;
}

function refuseJsonArray(lines: readonly DataLine[], file: string): void {
  const [first] = lines;
  if (!first?.text.startsWith('[')) return;
  // A file with an array on each line is JSON Lines. Its rows are refused later, because they are not objects.
  const hasArrayOnEachLine = lines.length > 1 && first.text.endsWith(']');
  if (hasArrayOnEachLine) return;
  throw misuse(
    `${file}, line ${first.lineNumber}: this is a JSON array, but a JSON Lines file has one object on each line. ` +
      'Rename it to .json.',
  );
}
