import { misuse } from '../../model/errors.js';
import type { Dictionary } from '../../support/type-guards.js';
import type { DoubtData } from '../data-doubts.js';
import { checkHeader, raggedRow, toRow } from '../header.js';
import { type Cell, skipSpace, type Token } from './text-cells.js';
import { doubtCell, doubtHeading } from './text-doubts.js';
import { type Dialect, dialectOf } from './text-lines.js';

interface Line {
  readonly place: string;
  readonly tokens: readonly Token[];
}

const OF_A_RULE = /^[-_:+|;\s]$/;

export function isTemplateStrings(value: unknown): value is TemplateStringsArray {
  return Array.isArray(value) && Object.hasOwn(value, 'raw');
}

/** Reads the raw text, so that `C:\new` and `\d+` stay as they look. */
export function parseTemplateTable(
  strings: TemplateStringsArray,
  values: readonly unknown[],
  doubt: DoubtData,
): Dictionary[] {
  const texts = strings.raw.map((text) => text.replace(/\\(`|\$(?=\{))|\\\\/g, (all, kept?: string) => kept ?? all));
  return parseTextTable(texts, values, doubt);
}

/** `values` stand between the `texts`, as in a template literal. */
export function parseTextTable(texts: readonly string[], values: readonly unknown[], doubt: DoubtData): Dictionary[] {
  const lines = readLines(texts, values);
  let first = lines.next();
  while (!first.done && isRule(first.value)) first = lines.next();
  if (first.done) throw misuse('Table line 1: there is no header. Start with a line of column names, such as "a | b".');
  const dialect = dialectOf(first.value.tokens, first.value.place);
  const headings = dialect.header.map((cell) =>
    cell.form === 'bare' && typeof cell.value !== 'string' ? cell.text : cell.value,
  );
  const header = checkHeader(headings.length > 0 ? headings : [''], first.value.place);
  for (const cell of dialect.header) doubtHeading(cell, first.value.place, doubt);

  const rows: Dictionary[] = [];
  let previous: 'header' | 'rule' | 'row' = 'header';
  for (const line of lines) {
    const { place } = line;
    const cells = cellsOf(line, dialect);
    const isRuled = isRule(line, previous === 'header');
    if (isRuled && (previous === 'header' || cells.length !== header.length)) {
      previous = 'rule';
      continue;
    }
    if (cells.length !== header.length) throw raggedRow(place, cells.length, header, adviceFor(line, dialect));
    if (isRuled)
      doubt('rule', `${place} looks like a rule, but is a row. Remove it, or if it is data, quote its cells.`);
    if (previous === 'rule' && isFurtherHeader(cells, rows[0]))
      doubt(
        'header',
        `${place} looks like the header of a further table, but is a row. Join the tables, or if it is data, quote its cells.`,
      );
    for (const cell of cells) doubtCell(cell, place, doubt);
    rows.push(
      toRow(
        header,
        cells.map((cell) => cell.value),
      ),
    );
    previous = 'row';
  }
  return rows;
}

/** The first reading that fits the header, or else the usual one. */
function cellsOf({ tokens, place }: Line, { readings, header }: Dialect): readonly Cell[] {
  let usual: readonly Cell[] | undefined;
  for (const read of readings(tokens, place)) {
    const cells = read();
    if (cells.length === header.length) return cells;
    usual ??= cells;
  }
  return usual ?? [];
}

function adviceFor({ tokens }: Line, { separator }: Dialect): string {
  if (tokens.some((token, index) => token === '/' && tokens[index + 1] === '/' && tokens[index - 1] !== ':'))
    return 'Give each column one cell. A comment needs a line of its own that starts with "// ".';
  return `Give each column one cell, and quote text that holds a ${separator === '\t' ? 'tab' : `"${separator}"`}.`;
}

/** A lone `-` is a common datum, so `- | -` is a row. Under the header, Markdown may write a rule as `|-|-|`. */
function isRule({ tokens }: Line, isUnderHeader: boolean = false): boolean {
  if (!tokens.every((token) => typeof token === 'string' && OF_A_RULE.test(token))) return false;
  const text = (tokens as string[]).join('').trim();
  const cells = text
    .replace(/^\|+|\|+$/g, '')
    .split(/\|\|?|;;?|\t+/)
    .map((cell) => cell.trim());
  if (!cells.every((cell) => /^:?[-_][-_+ ]*:?$|^\+[-+]+$/.test(cell))) return false;
  return /--|__|:/.test(text) || (isUnderHeader && /^\|[^_]*\|$/.test(text));
}

/** In Spock, a rule may start a further table with more columns for the same rows. */
function isFurtherHeader(cells: readonly Cell[], firstRow: Dictionary | undefined): boolean {
  return (
    cells.every(({ form, value }) => form === 'bare' && typeof value === 'string' && /^[a-z_]\w*$/i.test(value)) &&
    Object.values(firstRow ?? {}).some((value) => typeof value !== 'string' && value !== undefined && value !== null)
  );
}

function* readLines(texts: readonly string[], values: readonly unknown[]): Generator<Line> {
  let number = 0;
  for (const tokens of tokenLines(texts, values)) {
    number++;
    const start = skipSpace(tokens, 0);
    const isComment = tokens[start] === '/' && tokens[start + 1] === '/' && (tokens[start + 2] ?? ' ') === ' ';
    if (start === tokens.length || isComment) continue;
    yield { place: `Table line ${number}`, tokens };
  }
}

function* tokenLines(texts: readonly string[], values: readonly unknown[]): Generator<Token[]> {
  let line: Token[] = [];
  for (const [index, text] of texts.entries()) {
    if (index > 0) line.push({ value: values[index - 1] });
    for (const character of text.replace(/\r\n?/g, '\n')) {
      if (character !== '\n') line.push(character);
      else {
        yield line;
        line = [];
      }
    }
  }
  yield line;
}
