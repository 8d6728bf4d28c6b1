// Prepares JSON for `JSON.parse`. It removes comments and trailing commas, and puts quotes around an integer that is too
// large for a number. Every line stays in its place, so that line numbers in messages are right.
//
// The same scan refuses repeated keys, and checks the limits before `JSON.parse` has used any memory.

import type * as Jsonc from 'jsonc-parser';
import { settings } from '../../../context/settings.js';
import { tooManyRows } from '../../../data/collect.js';
import { misuse } from '../../../model/errors.js';
import { lazyModule } from '../../../support/load.js';
import { checkMemoryFor, MAX_DEPTH, tooDeepError } from '../limits.js';
import { lineNumberAt } from '../line-number.js';

const jsonc = lazyModule<typeof Jsonc>('jsonc-parser');

const INTEGER = /^-?[1-9]\d+$/;
/** The number of digits in `Number.MAX_SAFE_INTEGER`. Every shorter integer is safe. */
const MIN_UNSAFE_LENGTH = 16;
const ALL_BUT_LINE_FEEDS = /[^\n]+/g;

/** A whole JSON file, or one line of a JSON Lines file. */
export interface JsonSource {
  readonly text: string;
  readonly file: string;
  /** The line of the file on which `text` starts. */
  readonly firstLine: number;
}

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly replacement: string;
}

/** An object or an array. */
interface Container {
  /** The keys that an object has had so far. An array has no such set. */
  readonly keys: Set<string> | undefined;
  readonly isArray: boolean;
  commaCount: number;
}

export function toStrictJson(source: JsonSource): string {
  const edits = new JsonScan(source).findEdits();
  return applyEdits(source.text, edits);
}

export function placeInJson({ text, file, firstLine }: JsonSource, offset: number): string {
  const line = firstLine + lineNumberAt(text, offset) - 1;
  return `${file}, line ${line}`;
}

/** One pass over the tokens. It ignores syntax errors, since `JSON.parse` reports those afterwards. */
class JsonScan {
  readonly #source: JsonSource;
  readonly #scanner: Jsonc.JSONScanner;
  readonly #edits: Edit[] = [];
  /** The containers around the current token, with the innermost last. */
  readonly #containers: Container[] = [];
  /** The first character of the previous token, not counting comments and white space. */
  #previousToken = '';
  #lastString = '';
  /**
   * The offset of the latest comma, if it follows a value. A comma that follows no value, as in `[,]`, must stay so
   * that `JSON.parse` refuses it.
   */
  #removableComma: number | undefined;
  /** How many values the text has, estimated from the number of commas. */
  #valueCount = 0;

  constructor(source: JsonSource) {
    this.#source = source;
    this.#scanner = jsonc().createScanner(source.text);
  }

  findEdits(): Edit[] {
    const { text, file } = this.#source;
    const scanner = this.#scanner;
    scanner.scan();
    while (scanner.getTokenOffset() < text.length) {
      this.#visitToken(scanner.getTokenOffset(), scanner.getPosition());
      scanner.scan();
    }
    checkMemoryFor('json', this.#valueCount, file);
    // The edits may be out of order. In `[1, /* note */ ]`, the comment is seen first, since the comma is known to be
    // trailing only at the bracket.
    return this.#edits.sort((a, b) => a.start - b.start);
  }

  #visitToken(start: number, end: number): void {
    const { text } = this.#source;
    const token = text.charAt(start);
    if (token.trim() === '') return;
    if (token === '/' && this.#isComment(start)) {
      const replacement = text.slice(start, end).replace(ALL_BUT_LINE_FEEDS, ' ');
      this.#edits.push({ start, end, replacement });
      return;
    }

    if (token === '{' || token === '[') this.#openContainer(token, start);
    else if (token === '}' || token === ']') this.#closeContainer();
    else if (token === ',') this.#visitComma(start);
    else if (token === ':') this.#visitColon(start);
    else if (token === '"') this.#lastString = this.#scanner.getTokenValue();
    else this.#quoteIfUnsafeInteger(start, end);
    this.#previousToken = token;
  }

  /** A comment that is never closed does not count. It must stay in the text, so that `JSON.parse` refuses it. */
  #isComment(start: number): boolean {
    const { text } = this.#source;
    const startsComment = text.startsWith('//', start) || text.startsWith('/*', start);
    return startsComment && !this.#scanner.getTokenError();
  }

  #openContainer(bracket: '{' | '[', offset: number): void {
    const isArray = bracket === '[';
    const keys = isArray ? undefined : new Set<string>();
    this.#containers.push({ keys, isArray, commaCount: 0 });
    if (this.#containers.length > MAX_DEPTH.json) throw tooDeepError(placeInJson(this.#source, offset), MAX_DEPTH.json);
  }

  #closeContainer(): void {
    const comma = this.#removableComma;
    const hasTrailingComma = this.#previousToken === ',' && comma !== undefined;
    if (hasTrailingComma) this.#edits.push({ start: comma, end: comma + 1, replacement: '' });
    this.#containers.pop();
  }

  #visitComma(offset: number): void {
    const container = this.#containers.at(-1);
    if (!container) return;
    const followsValue = !'[{,'.includes(this.#previousToken);
    this.#removableComma = followsValue ? offset : undefined;
    this.#valueCount++;
    container.commaCount++;

    const isTopLevelArray = this.#containers.length === 1 && container.isArray;
    if (isTopLevelArray && container.commaCount > settings.maxRows) throw tooManyRows(`${this.#source.file} has`);
  }

  /** The string before a colon is a key. */
  #visitColon(offset: number): void {
    const keys = this.#containers.at(-1)?.keys;
    if (!keys || this.#previousToken !== '"') return;
    const key = this.#lastString;
    if (keys.has(key)) {
      const place = placeInJson(this.#source, offset);
      throw misuse(`${place}: the key ${JSON.stringify(key)} is repeated, so its first value would be lost.`);
    }
    keys.add(key);
  }

  #quoteIfUnsafeInteger(start: number, end: number): void {
    if (end - start < MIN_UNSAFE_LENGTH) return;
    const literal = this.#source.text.slice(start, end);
    const isUnsafeInteger = INTEGER.test(literal) && !Number.isSafeInteger(Number(literal));
    if (isUnsafeInteger) this.#edits.push({ start, end, replacement: `"${literal}"` });
  }
}

/** The edits must be in the order of the text. */
function applyEdits(text: string, edits: readonly Edit[]): string {
  const pieces: string[] = [];
  let position = 0;
  for (const { start, end, replacement } of edits) {
    pieces.push(text.slice(position, start) + replacement);
    position = end;
  }
  return pieces.join('') + text.slice(position);
}
