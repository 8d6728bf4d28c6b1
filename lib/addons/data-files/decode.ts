import { isUtf8 } from 'node:buffer';
import type { DoubtData } from '../../data/data-doubts.js';
import { misuse } from '../../model/errors.js';
import { noop } from '../../support/functions.js';

const ADVICE = 'Save it as UTF-8, or name its encoding: fromFile(path, { encoding }).';

/** What Western text does not have, and other code pages give when they are read as Windows-1252. */
const NOT_WESTERN =
  /[\u0080-\u009f]|[£¥¯¼¾³¹]\p{L}{2}|\p{L}[£¥¯¿³¹¼¾]\p{L}|\p{L}{3}[³¹¿¾]|\p{Ll}Ÿ|œ[æcnl]|ø[íáì]|[íáù]ø|ì\p{Ll}|[À-ÿ]{3}/u;

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** A file's text, in the given encoding or the one that its bytes show. */
export function decode(bytes: Buffer, file: string, given: string | undefined, doubt: DoubtData = noop): string {
  const encoding = given ?? unicodeEncodingOf(bytes);
  const text = encoding ? decodeStrictly(bytes, encoding, file) : decodeUnmarked(bytes, file, doubt);
  if (text.includes('\0'))
    throw misuse(
      `${file}, line ${lineAt(text, text.indexOf('\0'))}: this is not a text file. Export it as CSV or JSON, in UTF-8.`,
    );
  // Old tools end a file with Ctrl-Z, and some add a second byte-order mark.
  // oxlint-disable-next-line no-control-regex
  const bare = text.replace(/^\ufeff+|\u001a$/g, '');
  // Other line ends are left to the parsers, since in quotes they are data.
  return bare.includes('\n') ? bare : bare.replaceAll('\r', '\n');
}

function unicodeEncodingOf(bytes: Buffer): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? 'utf-16be' : undefined;
}

function decodeAs(bytes: Buffer, encoding: string, fatal: boolean): string {
  const decoder = new TextDecoder(encoding, { fatal });
  // Without `stream`, some versions of Node read Windows-1252 as Latin-1, and lose the euro sign and curly quotes.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function decodeStrictly(bytes: Buffer, encoding: string, file: string): string {
  try {
    return decodeAs(bytes, encoding, true);
  } catch (error) {
    if (error instanceof RangeError)
      throw misuse(`${file}: "${encoding}" is no encoding that Node knows. Try 'utf-8' or 'windows-1252'.`);
    const text = decodeAs(bytes, encoding, false);
    throw misuse(`${file}, line ${lineAt(text, text.indexOf('\ufffd'))}: this is not valid ${encoding}. ${ADVICE}`);
  }
}

function decodeUnmarked(bytes: Buffer, file: string, doubt: DoubtData): string {
  const asUtf8 = bytes.toString('utf8');
  if (isUtf8(bytes) || asUtf8.includes('\0')) return asUtf8;
  const western = decodeAs(bytes, 'windows-1252', false);
  // Real UTF-8 beside the damage, or whole words outside ASCII, mean that it is not Windows-1252 either.
  // oxlint-disable-next-line no-control-regex
  if (!/[^\u0000-\u007f\ufffd]/.test(asUtf8) && !/[^\u0000-\u007f]{4}/u.test(western)) {
    doubtWestern(western, bytes, file, doubt);
    return western;
  }
  throw misuse(
    `${file}, line ${lineAt(asUtf8, asUtf8.indexOf('\ufffd'))}: this is neither UTF-8 nor Windows-1252. ${ADVICE}`,
  );
}

function doubtWestern(western: string, bytes: Buffer, file: string, doubt: DoubtData): void {
  const at = western.search(NOT_WESTERN);
  if (at === -1) return;
  // Each byte is one character in both.
  const start = at - (/[^\s,;"|]{0,20}$/.exec(western.slice(Math.max(at - 20, 0), at))?.[0].length ?? 0);
  const word = /^[^\s,;"|]{0,30}/.exec(western.slice(start, start + 30))?.[0] ?? '';
  const central = decodeAs(bytes.subarray(start, start + word.length), 'windows-1250', false);
  doubt(
    'encoding',
    `${file}, line ${lineAt(western, at)}: "${word}" looks garbled. Name the encoding, as in { encoding: 'windows-1250' }, ` +
      `which gives "${central}". If it is right, pass { encoding: 'windows-1252' }.`,
  );
}
