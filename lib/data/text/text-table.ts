// Parses a text table into rows:
//
//   a | b || sum
//   1 | 2 || 3

import { misuse } from '../../model/errors.js';
import type { Dictionary } from '../../support/type-guards.js';
import type { RaiseDataDoubt } from '../data-doubts.js';
import { checkHeader, raggedRowError, toRow } from '../header.js';
import type { Cell } from './text-cells.js';
import { detectDialect, type Dialect, splitRow } from './text-dialect.js';
import { looksLikeDivider } from './text-dividers.js';
import { doubtCell, doubtHeading } from './text-doubts.js';
import { type Line, readLines, type Token } from './text-lines.js';

/**
 * Matches the escapes that a template literal needs, which are those of a backtick and of `${`, and captures the
 * escaped character. It also matches `\\`, with no capture, so that the second backslash cannot start an escape.
 */
const TEMPLATE_ESCAPE = /\\(`|\$(?=\{))|\\\\/g;
const IDENTIFIER = /^[a-z_]\w*$/i;

export function isTemplateStrings(value: unknown): value is TemplateStringsArray {
  return Array.isArray(value) && Object.hasOwn(value, 'raw');
}

/** Reads the raw text of the template, so that the backslashes in `C:\new` and `\d+` are kept. */
export function parseTemplateTable(
  strings: TemplateStringsArray,
  values: readonly unknown[],
  raiseDoubt: RaiseDataDoubt,
): Dictionary[] {
  return parseTextTable(strings.raw.map(removeTemplateEscapes), values, raiseDoubt);
}

function removeTemplateEscapes(rawText: string): string {
  return rawText.replace(TEMPLATE_ESCAPE, (match, escapedCharacter?: string) => escapedCharacter ?? match);
}

/** The `values` go between the `texts`, as in a template literal. */
export function parseTextTable(
  texts: readonly string[],
  values: readonly unknown[],
  raiseDoubt: RaiseDataDoubt,
): Dictionary[] {
  const lines = readLines(texts, values);
  const headerLine = takeHeaderLine(lines);
  const dialect = detectDialect(headerLine);
  const header = columnNamesOf(dialect.headerCells, headerLine.place);
  for (const cell of dialect.headerCells) doubtHeading(cell, headerLine.place, raiseDoubt);
  return parseRows(lines, header, dialect, raiseDoubt);
}

/** Consumes the lines up to and including the header, which is the first line that is not a divider. */
function takeHeaderLine(lines: Iterator<Line>): Line {
  for (let next = lines.next(); !next.done; next = lines.next()) {
    if (!looksLikeDivider(next.value, { isUnderHeader: false })) return next.value;
  }
  throw misuse('Table line 1: there is no header. Start with a line of column names, such as "a | b".');
}

function columnNamesOf(headerCells: readonly Cell[], place: string): readonly string[] {
  const headings = headerCells.map(({ form, text, value }) => {
    // An unquoted heading such as `2024` or `null` is a name too.
    const wasConverted = form === 'bare' && typeof value !== 'string';
    return wasConverted ? text : value;
  });
  // A line with nothing but separators is reported as one column with no heading.
  if (headings.length === 0) headings.push('');
  return checkHeader(headings, place);
}

function parseRows(
  lines: Iterable<Line>,
  header: readonly string[],
  dialect: Dialect,
  raiseDoubt: RaiseDataDoubt,
): Dictionary[] {
  const rows: Dictionary[] = [];
  let previousLine: 'header' | 'divider' | 'row' = 'header';
  for (const line of lines) {
    const { place } = line;
    const cells = splitRow(line, dialect);
    const fitsHeader = cells.length === header.length;
    const isUnderHeader: boolean = previousLine === 'header';

    if (looksLikeDivider(line, { isUnderHeader })) {
      // Between the rows, a line of dashes with one cell for each column may be data. It is kept as a row, with a doubt.
      const mayBeData = !isUnderHeader && fitsHeader;
      if (!mayBeData) {
        previousLine = 'divider';
        continue;
      }
      raiseDoubt('rule', `${place} looks like a rule, but is a row. Remove it, or if it is data, quote its cells.`);
    }
    if (!fitsHeader) throw raggedRowError(place, cells.length, header, adviceForRaggedRow(line, dialect));

    if (previousLine === 'divider' && looksLikeSecondHeader(cells, rows[0])) {
      raiseDoubt(
        'header',
        `${place} looks like the header of a further table, but is a row. ` +
          'Join the tables, or if it is data, quote its cells.',
      );
    }
    for (const cell of cells) doubtCell(cell, place, raiseDoubt);

    const cellValues = cells.map((cell) => cell.value);
    rows.push(toRow(header, cellValues));
    previousLine = 'row';
  }
  return rows;
}

function adviceForRaggedRow({ tokens }: Line, { separator }: Dialect): string {
  if (hasComment(tokens)) return 'Give each column one cell. A comment needs a line of its own that starts with "// ".';
  const separatorName = separator === '\t' ? 'tab' : `"${separator}"`;
  return `Give each column one cell, and quote text that holds a ${separatorName}.`;
}

/** Whether the line has a `//` that is not the `://` of a URL. */
function hasComment(tokens: readonly Token[]): boolean {
  return tokens.some((token, index) => token === '/' && tokens[index + 1] === '/' && tokens[index - 1] !== ':');
}

/**
 * In Spock, a divider may start a second table, with more columns for the same rows. blockspec has no such tables. A
 * line looks like the header of a second table if all its cells are names, while the first row has a value that is not
 * text.
 */
function looksLikeSecondHeader(cells: readonly Cell[], firstRow: Dictionary | undefined): boolean {
  if (!firstRow || !cells.every(isIdentifier)) return false;
  return Object.values(firstRow).some((value) => typeof value !== 'string' && value !== undefined && value !== null);
}

function isIdentifier({ form, value }: Cell): boolean {
  return form === 'bare' && typeof value === 'string' && IDENTIFIER.test(value);
}
