import { misuse } from '../../model/errors.js';
import { show } from '../../values/printing/print.js';
import { typedCell } from '../cell.js';

/** A character, or the value of a `${}`. */
export type Token = string | { readonly value: unknown };

export interface Cell {
  /** As typed, trimmed. Empty only for an empty cell. */
  readonly text: string;
  readonly value: unknown;
  /** `mixed` is bare text beside a `${}` that is no string. */
  readonly form: 'bare' | 'mixed' | 'explicit';
}

export interface Splitting {
  readonly separator: string;
  /** Whether two separators in a row are one. */
  readonly mayDouble?: boolean;
  /** Whether a backslash before a separator makes it text. */
  readonly mayEscape?: boolean;
}

const ESCAPE = /\\(?:u([\da-fA-F]{4})|([nrtbf0\\/'"|]))/g;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', 0: '\0' };

export function splitCells(
  line: readonly Token[],
  place: string,
  { separator, mayDouble, mayEscape }: Splitting,
): Cell[] {
  const cells: Cell[] = [];
  const isEscape = (at: number): boolean => mayEscape === true && line[at] === '\\' && line[at + 1] === separator;
  let position = 0;
  for (;;) {
    const start = skipSpace(line, position, separator);
    const close = closingQuote(line, start, separator, place);
    let end = close ?? start;
    while (end < line.length && (line[end] !== separator || isEscape(end - 1))) end++;
    cells.push(
      close === undefined
        ? unquoted(line.slice(start, end).filter((_token, index) => !isEscape(start + index)))
        : quoted(line.slice(start + 1, close)),
    );
    if (end === line.length) return cells;
    position = end + (mayDouble && line[end + 1] === separator ? 2 : 1);
  }
}

export function skipSpace(line: readonly Token[], from: number, separator?: string): number {
  let position = from;
  while (isSpace(line[position]) && line[position] !== separator) position++;
  return position;
}

function isSpace(token: Token | undefined): boolean {
  return typeof token === 'string' && token.trim() === '';
}

/** A cell is quoted only if the quotes enclose all of it, so an apostrophe in bare text is no quote. */
function closingQuote(line: readonly Token[], start: number, separator: string, place: string): number | undefined {
  const quote = line[start];
  if (quote !== '"' && quote !== "'") return undefined;
  for (let position = start + 1; position < line.length; position++) {
    if (line[position] === '\\') position++;
    else if (line[position] === quote) {
      const next = skipSpace(line, position + 1, separator);
      return next === line.length || line[next] === separator ? position : undefined;
    }
  }
  if (quote === "'") return undefined;
  throw misuse(`${place}: a double quote is never closed. Close it, or put the whole cell in single quotes.`);
}

function quoted(tokens: readonly Token[]): Cell {
  // An interpolated backslash is data, not the start of an escape.
  const text = tokens.map((token) => (typeof token === 'string' ? token : textOf(token).replaceAll('\\', '\\\\')));
  const value = text
    .join('')
    .replace(ESCAPE, (_all, code: string | undefined, letter: string) =>
      code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPED[letter] ?? letter),
    );
  return { text: `"${value}"`, value, form: 'explicit' };
}

function unquoted(tokens: Token[]): Cell {
  while (isSpace(tokens.at(-1))) tokens.pop();
  const [first] = tokens;
  if (tokens.length === 1 && typeof first === 'object') return { text: '${}', value: first.value, form: 'explicit' };
  const text = tokens.map(textOf).join('');
  const isMixed = tokens.some((token) => typeof token === 'object' && typeof token.value !== 'string');
  const typed = tokens.map((token) => (typeof token === 'string' ? token : '${}')).join('');
  if (tokens.every((token) => typeof token === 'string')) return { text, value: typedCell(text), form: 'bare' };
  return { text: typed, value: text, form: isMixed ? 'mixed' : 'bare' };
}

function textOf(token: Token): string {
  if (typeof token === 'string') return token;
  try {
    return String(token.value);
  } catch {
    return show(token.value);
  }
}
