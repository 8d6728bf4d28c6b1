import { misuse } from '../model/errors.js';
import type { Dictionary } from '../support/kinds.js';
import { checkHeader, raggedRow, toRow } from './header.js';
import { type Cell, skipSpace, splitCells, type Token } from './text-cells.js';

interface Line {
  readonly place: string;
  readonly cells: readonly Cell[];
}

export function isTemplateStrings(value: unknown): value is TemplateStringsArray {
  return Array.isArray(value) && Object.hasOwn(value, 'raw');
}

/** Reads the raw text, so that `C:\new` and `\d+` stay as they look. */
export function parseTemplateTable(strings: TemplateStringsArray, values: readonly unknown[]): Dictionary[] {
  const texts = strings.raw.map((text) => text.replace(/\\(`|\$(?=\{))|\\\\/g, (all, kept?: string) => kept ?? all));
  return parseTextTable(texts, values);
}

/** `values` stand between the `texts`, as in a template literal. */
export function parseTextTable(texts: readonly string[], values: readonly unknown[] = []): Dictionary[] {
  const lines = readLines(texts, values);
  const first = lines.next();
  if (first.done) throw misuse('Table line 1: there is no header. Start with a line of column names, such as "a | b".');
  const { place, cells } = first.value;
  const outer = { left: isEmpty(cells[0]), right: isEmpty(cells.at(-1)) };
  const headings = strip(cells, outer.left, outer.right).map((cell) => (cell.bare ? cell.text : cell.value));
  const header = checkHeader(headings.length > 0 ? headings : [''], place);

  const rows: Dictionary[] = [];
  let underHeader = true;
  for (const line of lines) {
    const isRule = underHeader && isMarkdownRule(line.cells);
    underHeader = false;
    if (isRule) continue;
    const inner = withoutOuterPipes(line.cells, outer, header.length);
    if (inner.length !== header.length) {
      throw raggedRow(line.place, inner.length, header, 'Give each column one cell, and quote text that holds a "|".');
    }
    rows.push(
      toRow(
        header,
        inner.map((cell) => cell.value),
      ),
    );
  }
  return rows;
}

function* readLines(texts: readonly string[], values: readonly unknown[]): Generator<Line> {
  let number = 0;
  for (const tokens of tokenLines(texts, values)) {
    number++;
    const start = skipSpace(tokens, 0);
    const isComment = tokens[start] === '/' && tokens[start + 1] === '/' && (tokens[start + 2] ?? ' ') === ' ';
    if (start === tokens.length || isComment) continue;
    const place = `Table line ${number}`;
    yield { place, cells: splitCells(tokens, place) };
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

/** An outer pipe looks like an empty cell. The header's style decides, and then the only reading that fits. */
function withoutOuterPipes(
  cells: readonly Cell[],
  outer: { left: boolean; right: boolean },
  width: number,
): readonly Cell[] {
  const left = isEmpty(cells[0]);
  const right = isEmpty(cells.at(-1));
  const likeHeader = strip(cells, left && outer.left, right && outer.right);
  if (likeHeader.length === width) return likeHeader;
  const stripped = strip(cells, left, right);
  return stripped.length === width ? stripped : likeHeader;
}

function strip(cells: readonly Cell[], left: boolean, right: boolean): readonly Cell[] {
  return cells.slice(left ? 1 : 0, right ? -1 : undefined);
}

function isEmpty(cell: Cell | undefined): boolean {
  return cell?.text === '';
}

/** A lone `-` is a common datum, so `- | -` is a row; a rule has a longer cell, or outer pipes. */
function isMarkdownRule(cells: readonly Cell[]): boolean {
  const inner = strip(cells, isEmpty(cells[0]), isEmpty(cells.at(-1)));
  if (inner.length === 0 || !inner.every((cell) => /^:?-+:?$/.test(cell.text))) return false;
  return inner.length === cells.length - 2 || inner.some((cell) => cell.text.length > 1);
}
