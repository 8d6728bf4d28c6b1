// oxlint-disable no-control-regex

import { unicodeEscape } from '../../support/words.js';

/** Matches an ANSI colour code, such as `\u001b[31m`. */
const COLOUR_CODE = /\u001b\[[\d;:]*m/g;
/** Matches a whole colour code, or else one control character other than a tab or a line feed. */
const COLOUR_CODE_OR_CONTROL = /\u001b\[[\d;:]*m|[\u0000-\u0008\u000b-\u001f\u007f-\u009f]/g;

/** Removes the colour codes, for output that does not go to a terminal. */
export function withoutColours(text: string): string {
  return text.replace(COLOUR_CODE, '');
}

/** Makes text safe for a terminal. Control characters become escapes, but line breaks, tabs and colour codes stay. */
export function escapeForTerminal(text: string): string {
  return text.replaceAll('\r\n', '\n').replace(COLOUR_CODE_OR_CONTROL, (match) => {
    const isColourCode = match.length > 1;
    return isColourCode ? match : unicodeEscape(match);
  });
}
