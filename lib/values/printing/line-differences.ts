import type * as Diff from 'diff';
import { withoutFakes } from '../../support/built-ins.js';
import { lazyModule } from '../../support/load.js';
import { counted, paragraphs, speltOut } from '../../support/words.js';
import { clip, escapeControls } from './print.js';
import { firstDifference, markDifferences } from './string-differences.js';

const diff = lazyModule<typeof Diff>('diff');

const CONTEXT = 3;
const MOST_EDITS = 2000;
const MOST_LINES = 200;
const LONGEST_LINE = 200;

/** A line diff: `-` for what only `before` has, and `+` for what only `after` has. */
export function lineDifferences(before: string, after: string): string {
  const options = { context: CONTEXT, maxEditLength: MOST_EDITS };
  const hunks = withoutFakes(() => diff().structuredPatch('', '', `${before}\n`, `${after}\n`, '', '', options))?.hunks;
  const lines = hunks?.flatMap(({ oldStart, lines: own }) => [
    ...(oldStart > 1 ? [`@ line ${oldStart}`] : []),
    ...own.map((line) => `${line[0]} ${line.slice(1).replace(/ +$/, (spaces) => '·'.repeat(spaces.length))}`),
  ]);
  const index = firstDifference(before, after);
  const isOutOfSight = !lines || index - before.slice(0, index).lastIndexOf('\n') > LONGEST_LINE - 3;
  return paragraphs(lines && someLines(lines), isOutOfSight && markDifferences(before, after));
}

/** As many of `lines` as a message has room for. */
export function someLines(lines: readonly string[]): string {
  const shown = lines
    .slice(0, MOST_LINES)
    .map((line) => escapeControls(clip(line, LONGEST_LINE)).replace(/[\p{Cs}\ufeff\u200b\u00a0]/gu, speltOut));
  if (lines.length > MOST_LINES) shown.push(`… and ${counted(lines.length - MOST_LINES, 'more line')}`);
  return shown.join('\n');
}
