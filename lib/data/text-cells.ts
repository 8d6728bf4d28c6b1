import { misuse } from '../model/errors.js';
import { show } from '../text/print.js';
import { typedCell } from './cell.js';

/** A character, or the value of a `${}`. */
export type Token = string | { readonly value: unknown };

export interface Cell {
  /** As typed, trimmed. Empty only for an empty cell. */
  readonly text: string;
  readonly value: unknown;
  /** False for a quoted or interpolated cell. */
  readonly bare: boolean;
}

const ESCAPE = /\\(?:u([\da-fA-F]{4})|([nrtbf0\\/'"|]))/g;
const ESCAPED: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', 0: '\0' };

/** Splits one line of a text table at `|` and `||`. */
export function splitCells(line: readonly Token[], place: string): Cell[] {
  const cells: Cell[] = [];
  let position = 0;
  for (;;) {
    const start = skipSpace(line, position);
    const close = closingQuote(line, start, place);
    let end = close ?? start;
    while (end < line.length && line[end] !== '|') end++;
    cells.push(close === undefined ? unquoted(line.slice(start, end)) : quoted(line.slice(start + 1, close)));
    if (end === line.length) return cells;
    position = end + (line[end + 1] === '|' ? 2 : 1);
  }
}

export function skipSpace(line: readonly Token[], from: number): number {
  let position = from;
  while (isSpace(line[position])) position++;
  return position;
}

function isSpace(token: Token | undefined): boolean {
  return typeof token === 'string' && token.trim() === '';
}

/** A cell is quoted only if the quotes enclose all of it, so an apostrophe in bare text is no quote. */
function closingQuote(line: readonly Token[], start: number, place: string): number | undefined {
  const quote = line[start];
  if (quote !== '"' && quote !== "'") return undefined;
  for (let position = start + 1; position < line.length; position++) {
    if (line[position] === '\\') position++;
    else if (line[position] === quote) {
      const next = skipSpace(line, position + 1);
      return next === line.length || line[next] === '|' ? position : undefined;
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
  return { text: `"${value}"`, value, bare: false };
}

function unquoted(tokens: Token[]): Cell {
  while (isSpace(tokens.at(-1))) tokens.pop();
  const [first] = tokens;
  if (tokens.length === 1 && typeof first === 'object') return { text: '${}', value: first.value, bare: false };
  const text = tokens.map(textOf).join('');
  const bare = tokens.every((token) => typeof token === 'string');
  return bare ? { text, value: typedCell(text), bare } : { text: `"${text}"`, value: text, bare };
}

function textOf(token: Token): string {
  if (typeof token === 'string') return token;
  try {
    return String(token.value);
  } catch {
    return show(token.value);
  }
}
