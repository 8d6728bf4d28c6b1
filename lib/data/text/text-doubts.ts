// Raises doubts about cells of a text table that may not have the type that their writer meant. For example, the
// unquoted cells `FALSE` and `[]` are strings, and so are truthy.

import { clip } from '../../values/printing/print.js';
import { looksLikeHash } from '../cell.js';
import type { RaiseDataDoubt } from '../data-doubts.js';
import type { Cell } from './text-cells.js';

/** Text that looks like something else. */
interface Lookalike {
  /** Completes the sentence "The cell is text, but looks like …". It also serves as the kind of the doubt. */
  readonly description: string;
  readonly pattern: RegExp;
  readonly advice: string;
}

const MAX_SHOWN_LENGTH = 60;
const USE_INTERPOLATION = 'For the value, put it in ${...}.';

const COMMENT: Lookalike = {
  description: 'it has a comment',
  // Matches `//note`, `5 // note`, and the start or the end of a block comment.
  pattern: /^\/\/|\s\/\/|^\/\*|\*\/$/,
  advice: 'A comment needs a line of its own that starts with "// ".',
};

const LOOKALIKES: readonly Lookalike[] = [
  COMMENT,
  {
    description: 'a list or an object',
    // Matches `[1, 2]` and `{ a: 1 }`.
    pattern: /^\[.*\]$|^\{.*\}$/s,
    advice: USE_INTERPOLATION,
  },
  {
    description: 'a number',
    // Matches `0xFF`, `0b101`, `0o17`, `1_000`, `.5` and `+5`. More digits after a plus may be a telephone number.
    pattern: /^[-+]?(?:0x[\da-f_]+|0b[01_]+|0o[0-7_]+|\d+(?:_\d+)+(?:\.\d+)?n?|\.\d+)$|^\+\d{1,4}(?:\.\d+)?$/i,
    advice: USE_INTERPOLATION,
  },
  {
    description: 'a boolean',
    // Matches `TRUE` and `False`. In lower case, the cell would not be a string.
    pattern: /^(?:true|false)$/i,
    advice: 'For the value, write it in lower case.',
  },
  {
    description: 'quoted text',
    // Matches text in curly quotes or in backticks.
    pattern: /^[“”„‘’`].*[“”‘’`]$/s,
    advice: 'Only straight quotes enclose text.',
  },
];

export function doubtCell({ text, value, form }: Cell, place: string, raiseDoubt: RaiseDataDoubt): void {
  if (form === 'explicit') return;

  if (form === 'mixed') {
    raiseDoubt(
      'mixed cell',
      `${place}: ${clip(text, MAX_SHOWN_LENGTH)} is text, since a \${value} keeps its type only alone in its cell. ` +
        'If text is meant, quote it.',
    );
  } else if (typeof value === 'string') {
    const lookalike = LOOKALIKES.find(({ pattern }) => pattern.test(text));
    if (lookalike) raiseDoubt(lookalike.description, describeLookalike(lookalike, text, place));
  } else if (looksLikeHash(text)) {
    raiseDoubt(
      'hash',
      `${place}: ${text} is a number, but looks like an id. Quote it, or for the number put it in \${...}.`,
    );
  }
}

/** A heading is always text, so only a comment in it can be a mistake. */
export function doubtHeading({ text, form }: Cell, place: string, raiseDoubt: RaiseDataDoubt): void {
  if (form === 'bare' && COMMENT.pattern.test(text))
    raiseDoubt(COMMENT.description, describeLookalike(COMMENT, text, place));
}

function describeLookalike({ description, advice }: Lookalike, text: string, place: string): string {
  const shownText = clip(text, MAX_SHOWN_LENGTH);
  return `${place}: ${shownText} is text, but looks like ${description}. ${advice} If text is meant, quote it.`;
}
