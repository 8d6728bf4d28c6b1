import type * as Jsonc from 'jsonc-parser';
import { settings } from '../../context/settings.js';
import { checkRow, tooManyRows } from '../../data/collect.js';
import { misuse } from '../../model/errors.js';
import { lazyModule } from '../../support/load.js';
import { lineAt } from './decode.js';
import type { FileRow } from './file-row.js';
import { checkRoomFor, DEEPEST, tooDeep } from './limits.js';
import { emptyFileError, pasteError } from './pasted-text.js';

const jsonc = lazyModule<typeof Jsonc>('jsonc-parser');

/** A part of a file, and the line that it starts on. */
interface Part {
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

function placeOf({ text, file, line }: Part, offset: number): string {
  return `${file}, line ${line - 1 + lineAt(text, offset)}`;
}

/** Like `JSON.parse`, but it takes comments and trailing commas, and loses neither a repeated key nor the digits of a large integer. */
export function parseJson(text: string, file: string, line: number = 1): unknown {
  const strict = strictJson({ text, file, line });
  try {
    return JSON.parse(strict);
  } catch (error) {
    if (strict.trim() === '') throw emptyFileError(file);
    const pasted = line === 1 && pasteError(text, file);
    if (pasted) throw pasted;
    const reason = (error as Error).message.replace(/(?: in JSON)? at position[^]*|, (?:\.\.\.)?"[^]*/, '');
    const place = placeOf({ text: strict, file, line }, faultIn(strict, error as Error));
    throw misuse(`${place}: this is not valid JSON. ${reason}.`);
  }
}

/** The text with the same lines, as `JSON.parse` must get it. The limits are checked first, while nothing is built. */
function strictJson(part: Part): string {
  const { text, file } = part;
  const scanner = jsonc().createScanner(text, false);
  const edits: [start: number, end: number, by: string][] = [];
  const open: { keys: Set<string> | undefined; commas: number }[] = [];
  let [values, previous, lastString, comma] = [0, '', '', -1];
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const [start, end] = [scanner.getTokenOffset(), scanner.getPosition()];
    const first = text.charAt(start);
    if (first.trim() === '') continue;
    if (first === '/' && !scanner.getTokenError() && /[/*]/.test(text.charAt(start + 1))) {
      edits.push([start, end, text.slice(start, end).replace(/[^\n]+/g, ' ')]);
      continue;
    }
    const level = open.at(-1);
    if (first === '{' || first === '[') {
      if (open.push({ keys: first === '{' ? new Set() : undefined, commas: 0 }) > DEEPEST.json)
        throw tooDeep(placeOf(part, start), DEEPEST.json);
    } else if (first === '}' || first === ']') {
      if (previous === ',' && comma !== -1) edits.push([comma, comma + 1, '']);
      open.pop();
    } else if (first === ',' && level) {
      comma = '[{,'.includes(previous) ? -1 : start;
      values++;
      if (++level.commas > settings.maxRows && open.length === 1 && !level.keys) throw tooManyRows(`${file} has`);
    } else if (first === '"') lastString = scanner.getTokenValue();
    else if (first === ':' && previous === '"' && level?.keys) {
      if (level.keys.has(lastString))
        throw misuse(
          `${placeOf(part, start)}: the key ${JSON.stringify(lastString)} is repeated, so its first value would be lost.`,
        );
      level.keys.add(lastString);
    } else if (end - start >= 16 && isTooLarge(text.slice(start, end)))
      edits.push([start, end, `"${text.slice(start, end)}"`]);
    previous = first;
  }
  checkRoomFor('json', values, file);
  edits.sort(([a], [b]) => a - b);
  const pieces = edits.map(([start, , by], index) => text.slice(edits[index - 1]?.[1], start) + by);
  return pieces.join('') + text.slice(edits.at(-1)?.[1]);
}

function isTooLarge(token: string): boolean {
  return /^-?[1-9]\d+$/.test(token) && !Number.isSafeInteger(Number(token));
}

/** V8 gives no position for an unexpected token, so look for the shortest start of the text that has one. */
function faultIn(text: string, { message }: Error): number {
  const position = / at position (\d+)/.exec(message)?.[1];
  if (position) return Number(position);
  let [sound, faulty] = [0, text.length];
  while (faulty - sound > 1) {
    const middle = (sound + faulty) >>> 1;
    if (hasUnexpectedToken(text.slice(0, middle))) faulty = middle;
    else sound = middle;
  }
  return sound;
}

function hasUnexpectedToken(text: string): boolean {
  try {
    JSON.parse(text);
    return false;
  } catch (error) {
    return (error as Error).message.startsWith('Unexpected token');
  }
}

/** Whether a `.json` file has a whole object on each of its first two lines. */
export function isJsonLines(text: string): boolean {
  return /^\s*\{[^\n]*\}[ \t\r]*\n\s*\{/.test(text);
}

/** The rows of a file with one object on each line. */
export function jsonLinesRows(text: string, file: string): FileRow[] {
  const lines: { text: string; line: number }[] = [];
  for (let [start, line] = [0, 1]; start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const content = text.slice(start, end).trim();
    if (content && !content.startsWith('//') && lines.push({ text: content, line }) > settings.maxRows)
      throw tooManyRows(`${file} has`);
    start = end;
  }
  const [first, second] = lines;
  if (first?.text.startsWith('[') && !(second && first.text.endsWith(']')))
    throw misuse(
      `${file}, line ${first.line}: this is a JSON array, but a JSON Lines file has one object on each line. Rename it to .json.`,
    );
  return lines.map(({ text: content, line }, index) => ({
    values: checkRow(parseJson(content, file, line), index, file),
    place: () => `${file}, line ${line}`,
  }));
}
