// Arranges a condition and the values of its parts as text. A short condition gets a diagram, and a long one a list.
//
//   a + b === 4          a + b === 4
//   | | | |
//   1 3 2 false          a  →  1
//                        b  →  2  (and so on)

import { clip } from '../../values/printing/print.js';
import { widthOf } from '../../values/printing/width.js';
import type { PrintedPart } from './printed-condition.js';

/** A terminal would wrap a wider diagram, and its bars would then point at nothing. */
const MAX_WIDTH = 100;
const MAX_CONDITION_LENGTH = 10 * MAX_WIDTH;
const MAX_PART_LENGTH = 60;
const WRAP_INDENT = '    ';
/**
 * Finds where to wrap. It captures as many words as fit in one line, and also matches the space after them. The
 * lookahead keeps it from matching a last line that is short enough.
 */
const FULL_LINE = new RegExp(`(?=.{${MAX_WIDTH}})(.{1,${MAX_WIDTH - WRAP_INDENT.length}}) `, 'g');

export interface PartWithValue extends PrintedPart {
  readonly value: string;
}

export function layOut(condition: string, parts: readonly PartWithValue[]): string {
  return widthOf(condition) > MAX_WIDTH ? asList(condition, parts) : asDiagram(condition, parts);
}

/** A line below the condition. It is filled from right to left. */
class Line {
  text = '';
  /** The column at which `text` begins. */
  start = Infinity;

  /** Whether `text` would fit at `column`, with a space after it. */
  hasRoomFor(column: number, text: string): boolean {
    return column + widthOf(text) < this.start;
  }

  prepend(column: number, text: string): void {
    const gap = this.text === '' ? 0 : this.start - column - widthOf(text);
    this.text = text + ' '.repeat(Math.max(gap, 0)) + this.text;
    this.start = column;
  }
}

/** Puts each value in the highest line that has room for it, with a bar in each line above. */
function asDiagram(condition: string, parts: readonly PartWithValue[]): string {
  const barLine = new Line();
  const valueLines: Line[] = [];
  const partsFromRight = parts.toSorted((a, b) => b.anchor - a.anchor);

  for (const { anchor, value } of partsFromRight) {
    const column = widthOf(condition.slice(0, anchor));
    const isColumnTaken = column === barLine.start;
    if (isColumnTaken) continue;

    let valueLine = valueLines.find((line) => line.hasRoomFor(column, value));
    if (!valueLine) {
      valueLine = new Line();
      valueLines.push(valueLine);
    }
    const linesAbove = [barLine, ...valueLines.slice(0, valueLines.indexOf(valueLine))];
    for (const line of linesAbove) line.prepend(column, '|');
    valueLine.prepend(column, value);
  }

  const filledLines = [barLine, ...valueLines].filter(({ text }) => text !== '');
  const texts = filledLines.map(({ text, start }) => ' '.repeat(start) + text);
  return [condition, ...texts].join('\n');
}

function asList(condition: string, parts: readonly PartWithValue[]): string {
  const wrappedCondition = clip(condition, MAX_CONDITION_LENGTH).replace(FULL_LINE, `$1\n${WRAP_INDENT}`);
  const entries = new Set(parts.map(({ text, value }) => `${shorten(text)}  →  ${value}`));
  return [wrappedCondition, '', ...entries].join('\n').trimEnd();
}

/** Cuts out the middle and not the end, because several parts often have the same beginning. */
function shorten(text: string): string {
  if (text.length <= MAX_PART_LENGTH) return text;
  const keptLength = MAX_PART_LENGTH / 2 - 2;
  return `${text.slice(0, keptLength)} … ${text.slice(-keptLength)}`;
}
