import { isUtf8 } from 'node:buffer';
import { misuse } from '../../model/errors.js';

const ADVICE = 'Save it as UTF-8, or name its encoding: fromFile(path, { encoding }).';

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** A file's text with `\n` line ends, in the given encoding or the one that its bytes show. */
export function decode(bytes: Buffer, file: string, given: string | undefined): string {
  const encoding = given ?? unicodeEncodingOf(bytes);
  const text = encoding ? decodeStrictly(bytes, encoding, file) : decodeUnmarked(bytes, file);
  if (text.includes('\0'))
    throw misuse(
      `${file}, line ${lineAt(text, text.indexOf('\0'))}: this is not a text file. Export it as CSV or JSON, in UTF-8.`,
    );
  // Old tools end a file with Ctrl-Z, and some add a second byte-order mark.
  // oxlint-disable-next-line no-control-regex
  return text.replace(/^\ufeff+|\u001a$/g, '').replace(/\r+\n|\r/g, '\n');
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

function decodeUnmarked(bytes: Buffer, file: string): string {
  const asUtf8 = bytes.toString('utf8');
  if (isUtf8(bytes) || asUtf8.includes('\0')) return asUtf8;
  const western = decodeAs(bytes, 'windows-1252', false);
  // Real UTF-8 beside the damage, or whole words outside ASCII, mean that it is not Windows-1252 either.
  // oxlint-disable-next-line no-control-regex
  if (!/[^\u0000-\u007f\ufffd]/.test(asUtf8) && !/[^\u0000-\u007f]{4}/u.test(western)) return western;
  throw misuse(
    `${file}, line ${lineAt(asUtf8, asUtf8.indexOf('\ufffd'))}: this is neither UTF-8 nor Windows-1252. ${ADVICE}`,
  );
}
