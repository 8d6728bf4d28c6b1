// Prints the cells of a row for a report.

import { headingsOf } from '../../data/heading-order.js';
import type { Iteration } from '../../model/events.js';
import type { IterationReport } from '../../model/report.js';
import { clip, escapeControls, showBare, showInFull, showStably } from '../../values/printing/print.js';

export type PrintedCell = IterationReport['data'][number];

const MAX_CELL_LENGTH = 200;
const MAX_WHOLE_TEXT_LENGTH = 10_000;

/** Matches `12`, `-1.5e3`, `2n`, `true`, `null` and the like. */
const LOOKS_LIKE_PRIMITIVE = /^(?:-?[\d.]+(?:n|e[-+]?\d+)?|true|false|null|undefined|NaN|-?Infinity)$/;
/** Matches a text that starts as an array, an object or a quoted string does. */
const LOOKS_LIKE_LITERAL = /^[[{']/;
const HAS_OUTER_SPACE = /^\s|\s$/;
/**
 * Matches the signs that printing has left something out: `abc…`, `... 5 more items`, or the name of a class in place of
 * an object that lies too deep, as in `[Object]` and `[Address]`.
 */
const IS_CUT_SHORT = /…$|\.\.\. \d+ more|\[[A-Z][\w$]*(?:: null prototype)?\]/;

export function printRow({ data }: Pick<Iteration, 'data'>): PrintedCell[] {
  return headingsOf(data).map((column) => printCell(column, data[column]));
}

function printCell(column: string, value: unknown): PrintedCell {
  const isText = typeof value === 'string';
  const printed = isText ? showBare(value) : showStably(value, MAX_CELL_LENGTH);
  const quoted = isText && isUnclearWithoutQuotes(value) ? showStably(value, MAX_CELL_LENGTH) : undefined;
  const whole = IS_CUT_SHORT.test(printed) ? printWhole(value) : printed;
  // The report has the whole text only if that shows more than the short one.
  const showsMore = whole !== printed;
  return { column, value: printed, quoted, whole: showsMore ? whole : undefined };
}

/** Whether a string would look like a value of another type, or hide white space at either end. */
export function isUnclearWithoutQuotes(text: string): boolean {
  return LOOKS_LIKE_PRIMITIVE.test(text) || LOOKS_LIKE_LITERAL.test(text) || HAS_OUTER_SPACE.test(text);
}

function printWhole(value: unknown): string {
  if (typeof value !== 'string') return showInFull(value);
  return escapeControls(clip(value, MAX_WHOLE_TEXT_LENGTH));
}
