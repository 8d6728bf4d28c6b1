import { misuse } from '../../model/errors.js';
import { isPlainObject } from '../../support/kinds.js';
import { clip, show } from '../../text/print.js';
import { checkRow } from '../collect.js';
import { lineAt } from './decode.js';
import type { FileRow } from './file-row.js';

const TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]|-?\d[\d.eE+-]*/g;
const MOST_KEYS = 30;

/** Like `JSON.parse`, but it loses neither a repeated key nor the digits of a large integer. */
export function parseJson(text: string, file: string): unknown {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    const reason = (error as Error).message.replace(/(?: in JSON)? at position[^]*|, (?:\.\.\.)?"[^]*/, '');
    throw misuse(`${file}, line ${lineAt(text, faultIn(text, error as Error))}: this is not valid JSON. ${reason}.`);
  }
  const objects: Set<string>[] = [];
  const pieces: string[] = [];
  let copied = 0;
  for (const { 0: token, 1: string, 2: colon, index } of text.matchAll(TOKEN)) {
    if (token === '{') objects.push(new Set());
    else if (token === '}') objects.pop();
    else if (string && colon) {
      const key = string.includes('\\') ? (JSON.parse(string) as string) : string.slice(1, -1);
      if (objects.at(-1)?.has(key))
        throw misuse(
          `${file}, line ${lineAt(text, index)}: the key ${string} is repeated, so its first value would be lost.`,
        );
      objects.at(-1)?.add(key);
    } else if (/^-?\d{16,}$/.test(token) && !Number.isSafeInteger(Number(token))) {
      pieces.push(text.slice(copied, index), `"${token}"`);
      copied = index + token.length;
    }
  }
  return pieces.length > 0 ? JSON.parse(pieces.join('') + text.slice(copied)) : parsed;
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

/** The file's rows: all of an array, or those of an object that stand under `key`, or else under the feature's name. */
export function jsonRows(content: unknown, file: string, key: string | undefined, featureName: string): FileRow[] {
  if (Array.isArray(content) && key !== undefined)
    throw misuse(`${file} is an array of rows, so it has no key "${key}". Leave out { key }.`);
  const name = key ?? featureName;
  if (isPlainObject(content) && !Object.hasOwn(content, name)) {
    const keys = Object.keys(content).map((other) => `\n  ${JSON.stringify(clip(other, 200))}`);
    const listing =
      keys.length > 0
        ? `Its keys are:${keys.slice(0, MOST_KEYS).join('')}${keys.length > MOST_KEYS ? '\n  …' : ''}`
        : 'It has no keys.';
    throw misuse(
      `${file} has no rows under the key ${JSON.stringify(name)}. Add them, or pick a key with fromFile(path, { key }). ${listing}`,
    );
  }
  const [rows, place] = isPlainObject(content)
    ? [content[name], `${JSON.stringify(name)} in ${file}`]
    : [content, file];
  if (!Array.isArray(rows)) throw misuse(`${place} is ${show(rows)}, but must be an array of rows.`);
  // Copied, since several features may read the same parsed file.
  return structuredClone(rows).map((row: unknown, index) => ({
    values: checkRow(row, index, place),
    place: () => `Row #${index} of ${place}`,
  }));
}
