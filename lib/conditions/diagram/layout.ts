import { clip } from '../../values/printing/print.js';
import { widthOf } from '../../values/printing/width.js';

/** A terminal would wrap a wider diagram, and its bars would point at nothing. */
const WIDEST = 100;
const WIDEST_PART = 60;

export interface Shown {
  readonly text: string;
  readonly anchor: number;
  readonly value: string;
}

/** The condition, with each value under its part, or for a long condition in a list. */
export function layOut(condition: string, shown: readonly Shown[]): string {
  return widthOf(condition) > WIDEST ? asList(condition, shown) : asDiagram(condition, shown);
}

function asDiagram(condition: string, shown: readonly Shown[]): string {
  // Lines grow leftwards. `start` is the column at which a line's text begins.
  const bars = { text: '', start: Infinity };
  const lines = [bars];
  const prepend = (line: typeof bars, column: number, text: string): void => {
    const gap = line.text ? line.start - column - widthOf(text) : 0;
    Object.assign(line, { text: text + ' '.repeat(Math.max(gap, 0)) + line.text, start: column });
  };
  for (const { anchor, value } of shown.toSorted((a, b) => b.anchor - a.anchor)) {
    const column = widthOf(condition.slice(0, anchor));
    if (column === bars.start) continue;
    let home = lines.slice(1).find(({ start }) => column + widthOf(value) < start);
    if (!home) lines.push((home = { text: '', start: Infinity }));
    for (const line of lines.slice(0, lines.indexOf(home))) prepend(line, column, '|');
    prepend(home, column, value);
  }
  return [condition, ...lines.filter(({ text }) => text).map(({ text, start }) => ' '.repeat(start) + text)].join('\n');
}

function asList(condition: string, shown: readonly Shown[]): string {
  const wrapped = clip(condition, 10 * WIDEST).replace(
    new RegExp(`(?=.{${WIDEST}})(.{1,${WIDEST - 4}}) `, 'g'),
    '$1\n    ',
  );
  const entries = new Set(shown.map(({ text, value }) => `${shorten(text)}  →  ${value}`));
  return [wrapped, '', ...entries].join('\n').trimEnd();
}

/** Keeps both ends, since parts often begin alike. */
function shorten(text: string): string {
  return text.length <= WIDEST_PART
    ? text
    : `${text.slice(0, WIDEST_PART / 2 - 2)} … ${text.slice(2 - WIDEST_PART / 2)}`;
}
