// Parses the numbers in a CSV file, where the decimal mark may be a point or a comma.

import { looksLikeHash, parseExactNumber } from '../../../data/cell.js';

export type DecimalMark = '.' | ',';

/** For each decimal mark, matches a number with grouped thousands: `1,234.5` or `1.234,5`, and `1 234` or `1'234`. */
const GROUPED_NUMBER = {
  '.': /^[1-9]\d{0,2}(?:[, \u00a0\u202f']\d{3})+(?:\.\d+)?$/,
  ',': /^[1-9]\d{0,2}(?:[. \u00a0\u202f']\d{3})+(?:,\d+)?$/,
};
/** Longer text is not tested for groups, so that a huge cell costs no time. */
const MAX_GROUPED_LENGTH = 39;
/** Matches a hyphen, a plus, or the minus sign of Unicode. */
const SIGN = /^[-+−]/;
const NON_DIGIT = /\D/g;
/** Matches the start of `.5` and `-.5`, and captures the sign. */
const MISSING_LEADING_ZERO = /^(-?)\./;
/** Matches `1.500` and `-12,345`. */
const ONE_MARK_BEFORE_THREE_DIGITS = /^-?[1-9]\d{0,2}[.,]\d{3}$/;

/** Parses a number as programs write it, such as `-1234.5` or `.5`. Returns `undefined` for any other text. */
export function parsePlainNumber(cell: string, decimalMark: DecimalMark): number | undefined {
  if (looksLikeHash(cell)) return undefined;
  if (decimalMark === ',' && cell.includes('.')) return undefined;
  const text = decimalMark === ',' ? cell.replace(',', '.') : cell;
  return parseExactNumber(text) ?? parseExactNumber(addLeadingZero(text));
}

function addLeadingZero(text: string): string {
  return text.replace(MISSING_LEADING_ZERO, (_start, sign: string) => `${sign}0.`);
}

/** Like `parsePlainNumber`, but also parses a number as people write it, such as `+5` or `1,234.50`. */
export function parseFormattedNumber(cell: string, decimalMark: DecimalMark): number | undefined {
  const hasSign = SIGN.test(cell);
  const unsigned = hasSign ? cell.slice(1) : cell;
  const hasSecondSign = unsigned.startsWith('-');
  if (hasSecondSign) return undefined;

  const digits = removeGrouping(unsigned, decimalMark);
  const isNegative = hasSign && !cell.startsWith('+');
  return parsePlainNumber(isNegative ? `-${digits}` : digits, decimalMark);
}

function removeGrouping(text: string, decimalMark: DecimalMark): string {
  const isGrouped = text.length <= MAX_GROUPED_LENGTH && GROUPED_NUMBER[decimalMark].test(text);
  if (!isGrouped) return text;
  return text.replace(NON_DIGIT, (mark) => (mark === decimalMark ? mark : ''));
}

/** Whether the cell has `mark` where it could be either a decimal mark or a separator of thousands, as in `1.500`. */
export function isAmbiguousMark(cell: string, mark: DecimalMark): boolean {
  return ONE_MARK_BEFORE_THREE_DIGITS.test(cell) && cell.includes(mark);
}

/** Whether the cell is a number in which a point can only be the decimal mark, as in `1.5`. */
export function hasClearDecimalPoint(cell: string): boolean {
  return cell.includes('.') && !isAmbiguousMark(cell, '.') && parseFormattedNumber(cell, '.') !== undefined;
}
