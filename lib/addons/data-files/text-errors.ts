// Errors that several formats have in common: an empty file, and damage from copying and pasting.

import { misuse } from '../../model/errors.js';
import { placeAt } from './line-number.js';

// Each pattern below starts with the rare character, and then checks what comes before it with a lookbehind. That keeps
// the search fast in a large file.

/** Matches three backticks at the start of the file. */
const MARKDOWN_FENCE = /```(?<=^\s*```)/;
/** Matches a no-break space where the syntax needs a plain one: in the indentation, after a list's `-`, or after `key:`. */
const MISPLACED_NO_BREAK_SPACE = /\u00a0(?<=(?:^[ \t]*-?|^[ \t-]*[^\s:]+:).)/m;

/**
 * For a file that could not be parsed: returns an error about damage from pasting, if the file has such damage. The
 * parser's own message would name only a consequence of the damage.
 */
export function findPasteError(text: string, file: string): Error | undefined {
  const fenceError = findFenceError(text, file);
  if (fenceError) return fenceError;

  const spaceOffset = text.search(MISPLACED_NO_BREAK_SPACE);
  if (spaceOffset !== -1) {
    const place = placeAt(file, text, spaceOffset);
    return misuse(
      `${place}: there is a no-break space (U+00A0), as a paste from a web page leaves. Type a plain space in its place.`,
    );
  }
  return undefined;
}

export function findFenceError(text: string, file: string): Error | undefined {
  const fenceOffset = text.search(MARKDOWN_FENCE);
  if (fenceOffset === -1) return undefined;
  const place = placeAt(file, text, fenceOffset);
  return misuse(`${place}: the file is wrapped in a Markdown fence. Remove the lines with \`\`\`.`);
}

export function emptyFileError(file: string): Error {
  return misuse(`${file} is empty. Write a list of rows in it, or [] and pass { allowEmpty: true } to where().`);
}
