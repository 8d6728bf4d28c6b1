// Draws the blocks of a feature as they were typed, with the placeholders highlighted.

import type { IterationReport, SuiteReport } from '../../../model/report.js';
import { INDEX_NAME, PLACEHOLDER } from '../../../values/printing/placeholder-syntax.js';
import { columnsOf, outlineOf } from '../queries.js';
import { renderKeywordAndLabel } from './blocks.js';
import type { Content, View } from './dom.js';
import { inlineView, view } from './view.js';

/** Decides about a word such as `#user.name`, whose `name` is `user`. */
type IsPlaceholder = (word: string, name: string) => boolean;

/** `rows` tell which words are placeholders. A word such as `#fff` is plain text, unless something fills it in. */
export function renderOutline(feature: SuiteReport, rows: readonly IterationReport[]): View {
  const knownNames = new Set([INDEX_NAME, ...columnsOf(rows)]);
  const items = outlineOf(feature).map(({ keyword, label, isCode }, blockIndex) => {
    // A variable from an earlier block fills a placeholder too. That shows only in the labels of the rows.
    const isFilledInSomeRow = (word: string): boolean =>
      rows.some(({ blocks }) => blocks[blockIndex]?.label.includes(word) === false);
    const isPlaceholder: IsPlaceholder = (word, name) => knownNames.has(name) || isFilledInSomeRow(word);
    const content = isCode ? [view('code', {}, label)] : highlightPlaceholders(label, isPlaceholder);
    return view('li', {}, view('div', { class: 'line' }, ...renderKeywordAndLabel(keyword, content)));
  });
  return view('ol', { class: 'blocks outline' }, ...items);
}

function highlightPlaceholders(label: string, isPlaceholder: IsPlaceholder): Content[] {
  const pieces: Content[] = [];
  let position = 0;
  for (const match of label.matchAll(PLACEHOLDER)) {
    const [word] = match;
    const name = match.groups?.['name'];
    pieces.push(label.slice(position, match.index));
    // The only match with no name is `##`, which stands for a `#`.
    if (name === undefined) pieces.push('#');
    else pieces.push(isPlaceholder(word, name) ? inlineView('var', {}, word) : word);
    position = match.index + word.length;
  }
  return [...pieces, label.slice(position)];
}
