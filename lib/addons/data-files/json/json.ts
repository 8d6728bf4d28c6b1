import { misuse } from '../../../model/errors.js';
import { emptyFileError, findPasteError } from '../text-errors.js';
import { type JsonSource, placeInJson, toStrictJson } from './strict-json.js';

/** V8 ends some messages with the offset of the error, as in "Unterminated string in JSON at position 12". */
const POSITION_IN_MESSAGE = / at position (\d+)/;
/** Matches what follows the reason in V8's message: the position, or an excerpt such as `, ..."[1, x]" is not valid JSON`. */
const DETAILS_IN_MESSAGE = /(?: in JSON)? at position[^]*|, (?:\.\.\.)?"[^]*/;

/**
 * Like `JSON.parse`, but allows comments and trailing commas, refuses a repeated key, and returns a very large integer
 * as a string. `firstLine` is the line of the file on which `text` starts.
 */
export function parseJson(text: string, file: string, firstLine: number = 1): unknown {
  const strictText = toStrictJson({ text, file, firstLine });
  try {
    return JSON.parse(strictText);
  } catch (error) {
    if (strictText.trim() === '') throw emptyFileError(file);
    // `findPasteError` counts lines from the start of the text, which must therefore be the start of the file.
    const isStartOfFile = firstLine === 1;
    const pasteError = isStartOfFile ? findPasteError(text, file) : undefined;
    throw pasteError ?? syntaxError({ text: strictText, file, firstLine }, error as Error);
  }
}

function syntaxError(source: JsonSource, { message }: Error): Error {
  const position = POSITION_IN_MESSAGE.exec(message)?.[1];
  const offset = position ? Number(position) : findUnexpectedToken(source.text);
  const reason = message.replace(DETAILS_IN_MESSAGE, '');
  return misuse(`${placeInJson(source, offset)}: this is not valid JSON. ${reason}.`);
}

/**
 * Returns the offset of the unexpected token, for which V8 reports no position. The offset is the length of the longest
 * prefix without that error, which a binary search finds.
 */
function findUnexpectedToken(text: string): number {
  let goodLength = 0;
  let badLength = text.length;
  while (badLength - goodLength > 1) {
    const length = Math.floor((goodLength + badLength) / 2);
    if (hasUnexpectedToken(text.slice(0, length))) badLength = length;
    else goodLength = length;
  }
  return goodLength;
}

function hasUnexpectedToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return (error as Error).message.startsWith('Unexpected token');
  }
}
