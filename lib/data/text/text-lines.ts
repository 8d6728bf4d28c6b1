// How the lines of one text table are split into cells. Its header decides.

import { type Cell, splitCells, type Token } from './text-cells.js';

/** The ways to read a line, the usual one first. */
export type Readings = (line: readonly Token[], place: string) => (() => readonly Cell[])[];

export interface Dialect {
  readonly separator: string;
  readonly header: readonly Cell[];
  readonly readings: Readings;
}

export function dialectOf(line: readonly Token[], place: string): Dialect {
  const splits = (separator: string): boolean => splitCells(trimmed(line), place, { separator }).length > 1;
  const separator = line.includes('|') ? '|' : ([';', '\t'].find(splits) ?? '|');
  return separator === '\t' ? withTabs(line, place) : withBars(line, place, separator);
}

/** An outer separator looks like an empty cell. The header's style decides, and then the only reading that fits. */
function withBars(line: readonly Token[], headerPlace: string, separator: string): Dialect {
  const cells = splitCells(line, headerPlace, { separator, mayDouble: true });
  const [left, right] = [isEmpty(cells[0]), isEmpty(cells.at(-1))];
  const readings: Readings = (row, place) =>
    (row.includes('\\') ? [false, true] : [false]).flatMap((mayEscape) => {
      const split = (): Cell[] => splitCells(row, place, { separator, mayDouble: true, mayEscape });
      return [() => strip(split(), left, right), () => strip(split(), true, true)];
    });
  return { separator, header: strip(cells, left, right), readings };
}

/** A spreadsheet puts one tab after each cell, also an empty one. A person lines cells up with several. */
function withTabs(line: readonly Token[], headerPlace: string): Dialect {
  const indent = line.slice(0, line.indexOf(trimmed(line)[0] ?? ''));
  const exact = (row: readonly Token[], place: string): Cell[] =>
    splitCells(indent.every((space, index) => row[index] === space) ? row.slice(indent.length) : row, place, {
      separator: '\t',
    });
  const filled = (row: readonly Token[], place: string): Cell[] => exact(row, place).filter((cell) => !isEmpty(cell));
  const isLinedUp = splitCells(trimmed(line), headerPlace, { separator: '\t' }).some(isEmpty);
  const ways = isLinedUp ? [filled] : [exact, filled];
  return {
    separator: '\t',
    header: filled(line, headerPlace),
    readings: (row, place) => ways.map((split) => () => split(row, place)),
  };
}

function trimmed(line: readonly Token[]): readonly Token[] {
  const isFilled = (token: Token): boolean => typeof token !== 'string' || token.trim() !== '';
  return line.slice(line.findIndex(isFilled), line.findLastIndex(isFilled) + 1);
}

function strip(cells: readonly Cell[], left: boolean, right: boolean): readonly Cell[] {
  return cells.slice(left && isEmpty(cells[0]) ? 1 : 0, right && isEmpty(cells.at(-1)) ? -1 : undefined);
}

function isEmpty(cell: Cell | undefined): boolean {
  return cell?.text === '';
}
