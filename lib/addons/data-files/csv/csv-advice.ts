// Adds the options `comment` and `columns` to a refusal. A file that needs them can fail in many ways, such as a ragged
// row, a repeated heading or a stray quote, and none of those messages names the cause.

import { errorKindOf, misuse } from '../../../model/errors.js';
import { safeGet } from '../../../support/objects.js';
import { messageOf } from '../../../values/printing/error-text.js';
import type { CsvOptions } from '../file-options.js';

export const COLUMNS_ADVICE = "If the file has no header, name its columns, as in { columns: ['a', 'b'] }.";

/** Matches `#` or `//` at the start of a line, and captures it. */
const COMMENT_LINE = /^ *(#|\/\/)/m;

/** Returns `error` itself, unless it is a refusal of a file that seems to have comments. */
export function withCommentAdvice(error: unknown, text: string, options: CsvOptions): unknown {
  if (errorKindOf(error) !== 'misuse' || options.comment !== undefined) return error;
  const mark = COMMENT_LINE.exec(text)?.[1];
  if (!mark) return error;
  const advised = withAdvice(error, `If the lines that start with ${mark} are comments, pass { comment: '${mark}' }.`);
  return withColumnsAdvice(advised, options);
}

/** Returns `error` itself if the options already say where the names of the columns are. */
export function withColumnsAdvice(error: unknown, { columns, header }: CsvOptions): unknown {
  if (columns || header || messageOf(error).includes(COLUMNS_ADVICE)) return error;
  return withAdvice(error, COLUMNS_ADVICE);
}

function withAdvice(error: unknown, advice: string): Error {
  return misuse(`${messageOf(error)} ${advice}`, safeGet(error, 'cause'));
}
