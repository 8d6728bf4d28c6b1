// Splits one line of a text table into cells, and works out the value of each cell.

import { misuse } from '../../model/errors.js';
import { show } from '../../values/printing/print.js';
import { parseUnquotedCell } from '../cell.js';
import { isCharacter, isSpace, type Line, skipSpaces, type Token } from './text-lines.js';

export interface Cell {
  /** The cell as messages show it, without the spaces around it. Only an empty cell has an empty text. */
  readonly text: string;
  readonly value: unknown;
  /**
   * - `explicit`: quoted text, or one `${...}` alone. The writer has chosen the type.
   * - `mixed`: unquoted text with a `${...}` that is not a string, as in `-${5}`. The whole cell becomes a string.
   * - `bare`: any other unquoted text.
   */
  readonly form: 'explicit' | 'mixed' | 'bare';
}

export interface SplitOptions {
  readonly separator: string;
  /** Whether two separators together, such as `||`, count as one. */
  readonly allowsDoubleSeparator?: boolean;
  /** Whether a backslash makes the separator after it part of the text, as in Markdown's `\|`. */
  readonly allowsEscapedSeparator?: boolean;
}

/** Matches an escape in quoted text. It captures the digits of `\u00e9`, or the character of an escape such as `\n`. */
const ESCAPE_SEQUENCE = /\\(?:u([\da-fA-F]{4})|([nrtbf0\\/'"|]))/g;
const CONTROL_CHARACTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f', 0: '\0' };

export function splitCells(line: Line, options: SplitOptions): Cell[] {
  const { tokens } = line;
  const { separator, allowsDoubleSeparator } = options;
  const cells: Cell[] = [];
  let position = 0;
  while (true) {
    const start = skipSpaces(tokens, position, separator);
    const closingQuote = findClosingQuote(line, start, separator);
    const end = findCellEnd(tokens, closingQuote ?? start, options);
    if (closingQuote === undefined) {
      const content = tokens.slice(start, end).filter((_token, index) => !isEscape(tokens, start + index, options));
      cells.push(unquotedCell(content));
    } else {
      cells.push(quotedCell(tokens.slice(start + 1, closingQuote)));
    }

    if (end === tokens.length) return cells;
    const isDoubleSeparator = allowsDoubleSeparator && tokens[end + 1] === separator;
    position = isDoubleSeparator ? end + 2 : end + 1;
  }
}

/** Returns the position of the next separator that is not escaped, or else the length of the line. */
function findCellEnd(tokens: readonly Token[], start: number, options: SplitOptions): number {
  for (let position = start; position < tokens.length; position++) {
    if (tokens[position] === options.separator && !isEscape(tokens, position - 1, options)) return position;
  }
  return tokens.length;
}

/** Whether the token at `position` is a backslash that escapes a separator. */
function isEscape(tokens: readonly Token[], position: number, options: SplitOptions): boolean {
  if (!options.allowsEscapedSeparator) return false;
  return tokens[position] === '\\' && tokens[position + 1] === options.separator;
}

/**
 * Returns the position of the quote that closes the cell at `start`, or `undefined` if the cell is not quoted. A cell
 * is quoted only if the quotes enclose all of it.
 */
function findClosingQuote({ tokens, place }: Line, start: number, separator: string): number | undefined {
  const quote = tokens[start];
  if (quote !== '"' && quote !== "'") return undefined;

  for (let position = start + 1; position < tokens.length; position++) {
    if (tokens[position] === '\\') {
      // Skip the escaped character, which may be a quote.
      position++;
    } else if (tokens[position] === quote) {
      const next = skipSpaces(tokens, position + 1, separator);
      const endsCell = next === tokens.length || tokens[next] === separator;
      return endsCell ? position : undefined;
    }
  }
  // A single quote that is never closed is an apostrophe, as in `'tis`.
  if (quote === "'") return undefined;
  throw misuse(`${place}: a double quote is never closed. Close it, or put the whole cell in single quotes.`);
}

/** `tokens` are those between the quotes. */
function quotedCell(tokens: readonly Token[]): Cell {
  const pieces = tokens.map((token) => {
    if (isCharacter(token)) return token;
    // A backslash from a `${...}` is data. It is doubled here, so that it starts no escape sequence.
    return textOf(token).replaceAll('\\', '\\\\');
  });
  const value = replaceEscapeSequences(pieces.join(''));
  return { text: `"${value}"`, value, form: 'explicit' };
}

function replaceEscapeSequences(text: string): string {
  return text.replace(ESCAPE_SEQUENCE, (_sequence, hexDigits: string | undefined, character: string) => {
    if (hexDigits) return String.fromCharCode(parseInt(hexDigits, 16));
    return CONTROL_CHARACTERS[character] ?? character;
  });
}

function unquotedCell(tokens: Token[]): Cell {
  while (isSpace(tokens.at(-1))) tokens.pop();

  if (tokens.every(isCharacter)) {
    const text = tokens.join('');
    return { text, value: parseUnquotedCell(text), form: 'bare' };
  }

  // A `${...}` keeps its value only if it is alone in the cell. Otherwise the cell is a string.
  const [first] = tokens;
  const isLoneValue = tokens.length === 1 && first !== undefined && !isCharacter(first);
  if (isLoneValue) return { text: '${}', value: first.value, form: 'explicit' };

  const text = tokens.map((token) => (isCharacter(token) ? token : '${}')).join('');
  const value = tokens.map(textOf).join('');
  const hasNonString = tokens.some((token) => !isCharacter(token) && typeof token.value !== 'string');
  return { text, value, form: hasNonString ? 'mixed' : 'bare' };
}

function textOf(token: Token): string {
  if (isCharacter(token)) return token;
  try {
    return String(token.value);
  } catch {
    // `String()` throws for some values, such as an object with no prototype.
    return show(token.value);
  }
}
