// Writes and changes the `mappings` of a source map. That text has a `;` between lines and a `,` between segments. A segment
// is a row of numbers: the column in the generated code, and then the index, line and column of the source. Each number is
// the difference from the same number in the segment before, except that the generated column starts at 0 in each line.

import type { Insertion } from './insertions.js';

/** Matches each kind of line break that JavaScript knows. */
export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;
/** Matches a word, or any other single character. A stack can point only at the start of one of these. */
const WORD_OR_CHARACTER = /\w+|[^]/g;

// A number is written in base64 digits, the lowest first. Each digit has five bits of the number, and one bit that says
// whether more digits follow. The lowest bit of the number is its sign.
const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const BITS_PER_DIGIT = 5;
const VALUE_BITS = 0b011111;
const MORE_DIGITS_BIT = 0b100000;

/** From `column` on, a line has moved right by `width`. */
interface Shift {
  readonly column: number;
  readonly width: number;
}

/**
 * Returns the mappings for `code` with the insertions in it, given the `mappings` for `code` as it is. Each character of
 * `code` keeps its place in the source. `insertions` must be in order from left to right.
 */
export function shiftMappings(mappings: string, code: string, insertions: readonly Insertion[]): string {
  const lines = mappings.split(';');
  for (const [line, shifts] of shiftsByLine(code, insertions)) {
    const segments = lines[line];
    if (segments) lines[line] = shiftLine(segments, shifts);
  }
  return lines.join(';');
}

function shiftsByLine(code: string, insertions: readonly Insertion[]): Map<number, Shift[]> {
  const lineStarts = [0];
  for (const lineBreak of code.matchAll(LINE_BREAK)) lineStarts.push(lineBreak.index + lineBreak[0].length);

  const byLine = new Map<number, Shift[]>();
  let line = 0;
  for (const { position, text } of insertions) {
    while ((lineStarts[line + 1] ?? Infinity) <= position) line++;
    const shifts = byLine.get(line) ?? [];
    shifts.push({ column: position - (lineStarts[line] as number), width: text.length });
    byLine.set(line, shifts);
  }
  return byLine;
}

/** Columns are differences, so only a segment that has an insertion between itself and the one before is written anew. */
function shiftLine(line: string, shifts: readonly Shift[]): string {
  const segments = line.split(',');
  let column = 0;
  let passedShifts = 0;
  for (let index = 0; index < segments.length; index++) {
    const segment = segments[index] as string;
    const distance = firstNumberOf(segment);
    column += distance;

    let added = 0;
    while (passedShifts < shifts.length && (shifts[passedShifts] as Shift).column <= column) {
      added += (shifts[passedShifts] as Shift).width;
      passedShifts++;
    }
    // The segments of a line need not be sorted, so a segment may also step back over an insertion.
    while (passedShifts > 0 && (shifts[passedShifts - 1] as Shift).column > column) {
      passedShifts--;
      added -= (shifts[passedShifts] as Shift).width;
    }
    if (added !== 0) segments[index] = encode(distance + added) + withoutFirstNumber(segment);
  }
  return segments.join(',');
}

/**
 * Returns mappings that lead from each word of `code` to itself, for a file that no compiler has changed.
 *
 * They have one more line than `code`, for the comment with the map. That line leads to the last character of the code,
 * because a coverage tool ignores a whole file if its last line maps to nothing.
 */
export function identityMappings(code: string): string {
  let previousLine = 0;
  let previousColumn = 0;

  function segmentFor(distance: number, line: number, column: number): string {
    const sameSource = 0;
    const segment =
      encode(distance) + encode(sameSource) + encode(line - previousLine) + encode(column - previousColumn);
    previousLine = line;
    previousColumn = column;
    return segment;
  }

  const lines = code.split(LINE_BREAK).map((text, line) => {
    const segments: string[] = [];
    let distance = 0;
    let column = 0;
    for (const word of text.match(WORD_OR_CHARACTER) ?? []) {
      segments.push(segmentFor(distance, line, column));
      distance = word.length;
      column += word.length;
    }
    return segments.join(',');
  });

  const filledLines = code.trimEnd().split(LINE_BREAK);
  const lastColumn = (filledLines.at(-1) as string).length - 1;
  lines.push(segmentFor(0, filledLines.length - 1, lastColumn));
  return lines.join(';');
}

function encode(number: number): string {
  let bits = number < 0 ? (-number << 1) | 1 : number << 1;
  let text = '';
  while (bits > VALUE_BITS) {
    text += DIGITS.charAt((bits & VALUE_BITS) | MORE_DIGITS_BIT);
    bits >>>= BITS_PER_DIGIT;
  }
  return text + DIGITS.charAt(bits);
}

function firstNumberOf(segment: string): number {
  let bits = 0;
  for (let index = 0; index < segment.length; index++) {
    const digit = DIGITS.indexOf(segment.charAt(index));
    bits |= (digit & VALUE_BITS) << (index * BITS_PER_DIGIT);
    if (digit < MORE_DIGITS_BIT) break;
  }
  const isNegative = (bits & 1) === 1;
  return isNegative ? -(bits >>> 1) : bits >>> 1;
}

function withoutFirstNumber(segment: string): string {
  let lastDigit = 0;
  while (DIGITS.indexOf(segment.charAt(lastDigit)) >= MORE_DIGITS_BIT) lastDigit++;
  return segment.slice(lastDigit + 1);
}
