// A text table separates its cells with pipes, semicolons or tabs, and may have separators at the ends of its lines.
// That style is the table's dialect. It is detected from the header, and then used to split the rows.

import { type Cell, splitCells, type SplitOptions } from './text-cells.js';
import { isSpace, type Line, skipSpaces, type Token } from './text-lines.js';

/** One way to split a line into cells. */
type Splitter = (line: Line) => readonly Cell[];

export interface Dialect {
  readonly separator: string;
  readonly headerCells: readonly Cell[];
  /** Returns the ways in which a row might be split, with the most likely way first. */
  splittersFor(line: Line): readonly Splitter[];
}

/** The ends of a line that have an outer separator. `| a | b |` has one at both ends. */
interface Borders {
  readonly left: boolean;
  readonly right: boolean;
}

export function detectDialect(header: Line): Dialect {
  const separator = detectSeparator(header);
  return separator === '\t' ? tabDialect(header) : pipeOrSemicolonDialect(header, separator);
}

/** Splits a row in the first way that makes as many cells as the header has, or else in the most likely way. */
export function splitRow(line: Line, dialect: Dialect): readonly Cell[] {
  let mostLikelyCells: readonly Cell[] | undefined;
  for (const split of dialect.splittersFor(line)) {
    const cells = split(line);
    if (cells.length === dialect.headerCells.length) return cells;
    mostLikelyCells ??= cells;
  }
  return mostLikelyCells ?? [];
}

function detectSeparator(header: Line): string {
  if (header.tokens.includes('|')) return '|';
  for (const separator of [';', '\t']) {
    if (splitCells(trimLine(header), { separator }).length > 1) return separator;
  }
  // The table has only one column.
  return '|';
}

/**
 * A separator at the end of a line may be a border, or may be next to an empty cell: `| 1 | 2` has either two cells or
 * three. So a row is first read with the borders that the header has, and then with borders at both ends.
 */
function pipeOrSemicolonDialect(header: Line, separator: string): Dialect {
  const cells = splitCells(header, { separator, allowsDoubleSeparator: true });
  const headerBorders = { left: isEmpty(cells[0]), right: isEmpty(cells.at(-1)) };
  const bothBorders = { left: true, right: true };

  function splittersWith(options: SplitOptions): Splitter[] {
    return [
      (line) => removeBorders(splitCells(line, options), headerBorders),
      (line) => removeBorders(splitCells(line, options), bothBorders),
    ];
  }
  const plainSplitters = splittersWith({ separator, allowsDoubleSeparator: true });
  const escapingSplitters = splittersWith({ separator, allowsDoubleSeparator: true, allowsEscapedSeparator: true });

  return {
    separator,
    headerCells: removeBorders(cells, headerBorders),
    splittersFor: ({ tokens }) => (tokens.includes('\\') ? [...plainSplitters, ...escapingSplitters] : plainSplitters),
  };
}

/**
 * A spreadsheet puts exactly one tab between cells, so two tabs enclose an empty cell. A person uses several tabs to
 * align the columns. If the header has several tabs together, the table is aligned, and a run of tabs in a row counts
 * as one separator.
 */
function tabDialect(header: Line): Dialect {
  const options = { separator: '\t' };
  const indent = header.tokens.slice(0, skipSpaces(header.tokens, 0));
  const splitAtEachTab: Splitter = (line) => splitCells(removeIndent(line, indent), options);
  const splitAtRunsOfTabs: Splitter = (line) => splitAtEachTab(line).filter((cell) => !isEmpty(cell));

  const isAligned = splitCells(trimLine(header), options).some(isEmpty);
  const splitters = isAligned ? [splitAtRunsOfTabs] : [splitAtEachTab, splitAtRunsOfTabs];
  return { separator: '\t', headerCells: splitAtRunsOfTabs(header), splittersFor: () => splitters };
}

function removeIndent(line: Line, indent: readonly Token[]): Line {
  const hasIndent = indent.every((space, index) => line.tokens[index] === space);
  return hasIndent ? { place: line.place, tokens: line.tokens.slice(indent.length) } : line;
}

function trimLine({ place, tokens }: Line): Line {
  const first = tokens.findIndex((token) => !isSpace(token));
  const last = tokens.findLastIndex((token) => !isSpace(token));
  return { place, tokens: tokens.slice(first, last + 1) };
}

/** Removes the empty cells that outer separators have made. */
function removeBorders(cells: readonly Cell[], borders: Borders): readonly Cell[] {
  const start = borders.left && isEmpty(cells[0]) ? 1 : 0;
  const end = borders.right && isEmpty(cells.at(-1)) ? cells.length - 1 : cells.length;
  return cells.slice(start, end);
}

function isEmpty(cell: Cell | undefined): boolean {
  return cell?.text === '';
}
