// Splits a text table into lines of tokens. A line cannot be a string, since it may hold the values of `${...}`.

/** One character, or the value of one `${...}`. */
export type Token = string | { readonly value: unknown };

export interface Line {
  /** For messages, such as "Table line 3". */
  readonly place: string;
  readonly tokens: readonly Token[];
}

/** A line end of Windows or of the old Mac OS. */
const CARRIAGE_RETURN = /\r\n?/g;

/** Yields the lines that are neither blank nor comments. The `values` go between the `texts`, as in a template literal. */
export function* readLines(texts: readonly string[], values: readonly unknown[]): Generator<Line> {
  let lineNumber = 0;
  for (const tokens of tokenizeLines(texts, values)) {
    lineNumber++;
    if (!isBlankOrComment(tokens)) yield { place: `Table line ${lineNumber}`, tokens };
  }
}

function* tokenizeLines(texts: readonly string[], values: readonly unknown[]): Generator<Token[]> {
  let tokens: Token[] = [];
  for (const [index, text] of texts.entries()) {
    if (index > 0) tokens.push({ value: values[index - 1] });
    for (const character of text.replace(CARRIAGE_RETURN, '\n')) {
      if (character === '\n') {
        yield tokens;
        tokens = [];
      } else {
        tokens.push(character);
      }
    }
  }
  yield tokens;
}

/** A comment starts with `//` and then a space or the end of the line, so a cell such as `//example.com` is data. */
function isBlankOrComment(tokens: readonly Token[]): boolean {
  const start = skipSpaces(tokens, 0);
  if (start === tokens.length) return true;
  const startsWithSlashes = tokens[start] === '/' && tokens[start + 1] === '/';
  const afterSlashes = tokens[start + 2];
  return startsWithSlashes && (afterSlashes === ' ' || afterSlashes === undefined);
}

/** Returns the position of the next token that is not white space. It also stops at `separator`, which may be a tab. */
export function skipSpaces(tokens: readonly Token[], start: number, separator?: string): number {
  let position = start;
  while (isSpace(tokens[position]) && tokens[position] !== separator) position++;
  return position;
}

export function isSpace(token: Token | undefined): boolean {
  return typeof token === 'string' && token.trim() === '';
}

export function isCharacter(token: Token): token is string {
  return typeof token === 'string';
}
