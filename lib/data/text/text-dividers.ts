// Recognises a divider in a text table: a horizontal line such as `---|---`. The manual and messages call it a rule.

import { isCharacter, type Line, type Token } from './text-lines.js';

const DIVIDER_CHARACTER = /^[-_:+|;\s]$/;
const OUTER_PIPES = /^\|+|\|+$/g;
/** Matches `|`, `||`, `;`, `;;` or a run of tabs. */
const ANY_SEPARATOR = /\|\|?|;;?|\t+/;
/** Matches `---`, `___`, Markdown's `:--:`, and a border such as `+---+---+`. */
const DIVIDER_CELL = /^:?[-_][-_+ ]*:?$|^\+[-+]+$/;
/** Matches `--`, `__` or `:`. A divider usually has one of them, and a row of data such as `- | -` has none. */
const LONG_LINE_OR_COLON = /--|__|:/;
/** Matches `|-|-|`, but not `-|-` or `|_|_|`. */
const SHORT_MARKDOWN_DIVIDER = /^\|[^_]*\|$/;

/**
 * A single `-` is common as data, so `- | -` is a row. `|-|-|` is a row too, except directly under the header, where it
 * is Markdown's divider.
 */
export function looksLikeDivider({ tokens }: Line, { isUnderHeader }: { isUnderHeader: boolean }): boolean {
  if (!tokens.every(isDividerCharacter)) return false;

  const text = tokens.join('').trim();
  const cells = text.replace(OUTER_PIPES, '').split(ANY_SEPARATOR);
  if (!cells.every((cell) => DIVIDER_CELL.test(cell.trim()))) return false;

  if (LONG_LINE_OR_COLON.test(text)) return true;
  return isUnderHeader && SHORT_MARKDOWN_DIVIDER.test(text);
}

function isDividerCharacter(token: Token): token is string {
  return isCharacter(token) && DIVIDER_CHARACTER.test(token);
}
