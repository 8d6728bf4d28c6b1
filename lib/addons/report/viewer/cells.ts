// Draws the cells of a table. A long value is cut short in its cell, and the reader can open all of it there.

import type { IterationReport } from '../../../model/report.js';
import { groupBy } from '../../../support/collections.js';
import { formatNumber } from '../../../support/words.js';
import { renderAside } from './disclosure.js';
import { type Content, element, type View } from './dom.js';
import { unsearchable, view } from './view.js';
import { renderPreformatted } from './widgets.js';

export type Cell = IterationReport['data'][number];

/** For each cell that looks like another in its column, the position in its whole text that tells the two apart. */
export type Differences = ReadonlyMap<Cell, number>;

const EXCERPT_BEFORE = 15;
const EXCERPT_AFTER = 35;

export function renderCell(cell: Cell | undefined, differences?: Differences): View {
  if (!cell) return view('td', {});
  const wholeText = wholeTextOf(cell);
  if (wholeText === undefined) return view('td', {}, shortTextOf(cell));
  const difference = renderDifference(wholeText, differences?.get(cell));
  const aside = renderAside('Whole value', () => [renderPreformatted('whole', wholeText)]);
  return view('td', { class: 'long' }, shortTextOf(cell), difference, aside);
}

function shortTextOf({ quoted, value }: Cell): string {
  return quoted ?? value;
}

/** Returns `undefined` if the short text leaves nothing out. */
function wholeTextOf({ whole, quoted, value }: Cell): string | undefined {
  // The quotes may make a text too long that fits without them.
  const isCutByQuotes = quoted?.endsWith('…') === true;
  return whole ?? (isCutByQuotes ? value : undefined);
}

function renderDifference(wholeText: string, position: number | undefined): Content {
  if (position === undefined) return undefined;
  const before = wholeText.slice(Math.max(position - EXCERPT_BEFORE, 0), position);
  const after = wholeText.slice(position, position + EXCERPT_AFTER);
  const verb = after === '' ? 'Ends before' : 'Differs at';
  const caption = unsearchable(() => element('small', {}, `${verb} character ${formatNumber(position + 1)}:`));
  return view('div', { class: 'difference' }, caption, view('span', {}, before, view('mark', {}, after)));
}

/** Finds the cells that have the same short text as another cell in their column, but another whole text. */
export function findDifferences(rows: readonly IterationReport[]): Differences {
  const longCells = rows.flatMap((row) => row.data).filter((cell) => wholeTextOf(cell) !== undefined);
  const groups = groupBy(longCells, (cell) => JSON.stringify([cell.column, shortTextOf(cell)]));
  const differences = new Map<Cell, number>();
  for (const lookalikes of groups.values()) {
    const cellsByText = groupBy(lookalikes, (cell) => wholeTextOf(cell) ?? '');
    if (cellsByText.size === 1) continue;
    // In a sorted list, the text that is most like another text is one of its two neighbours.
    const texts = [...cellsByText.keys()].toSorted();
    for (const [index, text] of texts.entries()) {
      const position = Math.max(commonLength(text, texts[index - 1]), commonLength(text, texts[index + 1]));
      for (const cell of cellsByText.get(text) ?? []) differences.set(cell, position);
    }
  }
  return differences;
}

/** Returns the length of the start that both texts have. */
function commonLength(text: string, other: string = ''): number {
  let length = 0;
  while (length < text.length && text[length] === other[length]) length++;
  return length;
}
