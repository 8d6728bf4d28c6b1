import type * as Diff from 'diff';
import { withoutFakes } from '../../support/built-ins.js';
import { lazyModule } from '../../support/load.js';
import { paragraphs, pluralize, unicodeEscape } from '../../support/words.js';
import { clip, escapeControls } from './print.js';
import { firstDifferingIndex, markDifferences } from './string-differences.js';

const diff = lazyModule<typeof Diff>('diff');

const CONTEXT_LINES = 3;
const MAX_EDITS = 2000;
const MAX_LINES = 200;
const MAX_LINE_LENGTH = 200;
/** A line of the diff starts with a sign and a space, and ends in `…` if it is clipped. */
const LAST_VISIBLE_COLUMN = MAX_LINE_LENGTH - 3;
const TRAILING_SPACES = / +$/;
/** Matches a lone surrogate, a byte order mark, a zero-width space or a no-break space. */
const INVISIBLE_CHARACTER = /[\p{Cs}\ufeff\u200b\u00a0]/gu;

/**
 * Returns a diff with `-` for the lines that only `before` has, and `+` for the lines that only `after` has. If the diff
 * cannot show the first difference, an excerpt around that difference is added.
 */
export function lineDifferences(before: string, after: string): string {
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_EDITS };
  const patch = withoutFakes(() => diff().structuredPatch('', '', `${before}\n`, `${after}\n`, '', '', options));
  // There is no patch if the texts need too many edits.
  if (!patch) return markDifferences(before, after);

  const diffText = clipLines(patch.hunks.flatMap(formatHunk));
  const index = firstDifferingIndex(before, after);
  const lineBreakBefore = before.slice(0, index).lastIndexOf('\n');
  const column = index - lineBreakBefore;
  if (column <= LAST_VISIBLE_COLUMN) return diffText;
  return paragraphs(diffText, markDifferences(before, after));
}

/** Joins as many of `lines` as a message has room for. Long lines are clipped, and invisible characters are escaped. */
export function clipLines(lines: readonly string[]): string {
  const shownLines = lines.slice(0, MAX_LINES).map((line) => {
    const clipped = clip(line, MAX_LINE_LENGTH);
    return escapeControls(clipped).replace(INVISIBLE_CHARACTER, unicodeEscape);
  });
  const omittedCount = lines.length - MAX_LINES;
  if (omittedCount > 0) shownLines.push(`… and ${pluralize(omittedCount, 'more line')}`);
  return shownLines.join('\n');
}

function formatHunk({ oldStart, lines }: { oldStart: number; lines: string[] }): string[] {
  const formattedLines = lines.map(formatPatchLine);
  return oldStart > 1 ? [`@ line ${oldStart}`, ...formattedLines] : formattedLines;
}

/** Puts a space after the sign, and shows each trailing space as a dot. */
function formatPatchLine(line: string): string {
  const sign = line[0];
  const text = line.slice(1).replace(TRAILING_SPACES, (spaces) => '·'.repeat(spaces.length));
  return `${sign} ${text}`;
}
