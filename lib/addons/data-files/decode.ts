// Turns the bytes of a file into text. UTF-8, UTF-16 and Windows-1252 are detected, and other encodings must be named.

import { isUtf8 } from 'node:buffer';
import type { RaiseDataDoubt } from '../../data/data-doubts.js';
import { misuse } from '../../model/errors.js';
import { noop } from '../../support/functions.js';
import { placeAt } from './line-number.js';

const ADVICE = 'Save it as UTF-8, or name its encoding: fromFile(path, { encoding }).';

/** What a decoder puts in the place of invalid bytes. */
const REPLACEMENT_CHARACTER = '\ufffd';

/** Some tools add a second byte-order mark, and old tools end a file with Ctrl-Z. */
// oxlint-disable-next-line no-control-regex
const START_AND_END_MARKS = /^\ufeff+|\u001a$/g;
/** Matches a character outside ASCII, other than the replacement character. */
// oxlint-disable-next-line no-control-regex
const VALID_NON_ASCII = /[^\u0000-\u007f\ufffd]/;
// oxlint-disable-next-line no-control-regex
const FOUR_NON_ASCII_IN_A_ROW = /[^\u0000-\u007f]{4}/u;

/**
 * Matches sequences that are unlikely in Western European text, and that appear when text in another code page is read
 * as Windows-1252. For example, the Polish "Łódź" becomes "£ódŸ", and the Czech "Dvořák" becomes "Dvoøák".
 */
const GARBLED_TEXT =
  /[\u0080-\u009f]|[£¥¯¼¾³¹]\p{L}{2}|\p{L}[£¥¯¿³¹¼¾]\p{L}|\p{L}{3}[³¹¿¾]|\p{Ll}Ÿ|œ[æcnl]|ø[íáì]|[íáù]ø|ì\p{Ll}|[À-ÿ]{3}/u;
/** Matches what ends a word in a data file: white space, a separator or a quote. */
const WORD_BOUNDARY = /[\s,;"|]/;
/** A message shows at most this many characters of a garbled word. */
const MAX_WORD_LENGTH = 30;
/** At most this many of the shown characters come before the garbled part. */
const MAX_WORD_PREFIX = 20;

/** Returns the text of a file, in `namedEncoding` or else in the encoding that is detected. `file` is for messages. */
export function decodeText(
  bytes: Buffer,
  file: string,
  namedEncoding?: string,
  raiseDoubt: RaiseDataDoubt = noop,
): string {
  const encoding = namedEncoding ?? detectUnicodeEncoding(bytes);
  const decoded = encoding ? decodeOrRefuse(bytes, encoding, file) : decodeUtf8OrWindows1252(bytes, file, raiseDoubt);
  if (decoded.includes('\0')) {
    const place = placeAt(file, decoded, decoded.indexOf('\0'));
    throw misuse(`${place}: this is not a text file. Export it as CSV or JSON, in UTF-8.`);
  }

  const text = decoded.replace(START_AND_END_MARKS, '');
  // A file with no line feed at all ends its lines with carriage returns. In other files the parsers deal with carriage
  // returns, since a carriage return inside quotes is data.
  return text.includes('\n') ? text : text.replaceAll('\r', '\n');
}

function detectUnicodeEncoding(bytes: Buffer): string | undefined {
  // These are the byte-order marks.
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  if (first === 0xfe && second === 0xff) return 'utf-16be';

  // In UTF-16 with no mark, one of the two bytes of an ASCII character is zero.
  if (first && second === 0) return 'utf-16le';
  if (first === 0 && second) return 'utf-16be';
  return undefined;
}

function decodeAs(bytes: Buffer, encoding: string, options?: { fatal: boolean }): string {
  const decoder = new TextDecoder(encoding, options);
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1, and lose the euro sign and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function decodeOrRefuse(bytes: Buffer, encoding: string, file: string): string {
  try {
    return decodeAs(bytes, encoding, { fatal: true });
  } catch (error) {
    if (error instanceof RangeError) {
      throw misuse(`${file}: "${encoding}" is no encoding that Node knows. Try 'utf-8' or 'windows-1252'.`);
    }
    // Decode again without `fatal`, to find the line of the invalid bytes.
    const text = decodeAs(bytes, encoding);
    const place = placeAt(file, text, text.indexOf(REPLACEMENT_CHARACTER));
    throw misuse(`${place}: this is not valid ${encoding}. ${ADVICE}`);
  }
}

function decodeUtf8OrWindows1252(bytes: Buffer, file: string, raiseDoubt: RaiseDataDoubt): string {
  const utf8Text = bytes.toString('utf8');
  if (isUtf8(bytes)) return utf8Text;
  // A NUL shows a binary file. `decodeText` refuses such a file, with a message that fits better than the one below.
  if (utf8Text.includes('\0')) return utf8Text;

  const windowsText = decodeAs(bytes, 'windows-1252');
  // Windows-1252 seldom forms a valid UTF-8 sequence by chance. So a file with one is UTF-8 with some bad bytes.
  const isDamagedUtf8 = VALID_NON_ASCII.test(utf8Text);
  // Western words have only a few letters outside ASCII. In other scripts, such as Cyrillic, every letter is outside
  // ASCII.
  const isOtherScript = FOUR_NON_ASCII_IN_A_ROW.test(windowsText);
  if (isDamagedUtf8 || isOtherScript) {
    const place = placeAt(file, utf8Text, utf8Text.indexOf(REPLACEMENT_CHARACTER));
    throw misuse(`${place}: this is neither UTF-8 nor Windows-1252. ${ADVICE}`);
  }

  doubtGarbledText(windowsText, bytes, file, raiseDoubt);
  return windowsText;
}

/**
 * `text` is `bytes` decoded as Windows-1252. The message also shows the garbled word decoded as Windows-1250, the
 * Central European encoding.
 */
function doubtGarbledText(text: string, bytes: Buffer, file: string, raiseDoubt: RaiseDataDoubt): void {
  const offset = text.search(GARBLED_TEXT);
  if (offset === -1) return;

  const { start, end } = findWordAround(text, offset);
  const word = text.slice(start, end);
  // Both encodings have one byte for each character, so positions in the text are also positions in the bytes.
  const centralEuropeanWord = decodeAs(bytes.subarray(start, end), 'windows-1250');
  raiseDoubt(
    'encoding',
    `${placeAt(file, text, offset)}: "${word}" looks garbled. ` +
      `Name the encoding, as in { encoding: 'windows-1250' }, which gives "${centralEuropeanWord}". ` +
      "If it is right, pass { encoding: 'windows-1252' }.",
  );
}

function findWordAround(text: string, offset: number): { start: number; end: number } {
  const isInWord = (position: number): boolean => !WORD_BOUNDARY.test(text.charAt(position));

  const minStart = Math.max(offset - MAX_WORD_PREFIX, 0);
  let start = offset;
  while (start > minStart && isInWord(start - 1)) start--;

  const maxEnd = Math.min(start + MAX_WORD_LENGTH, text.length);
  let end = start;
  while (end < maxEnd && isInWord(end)) end++;
  return { start, end };
}
