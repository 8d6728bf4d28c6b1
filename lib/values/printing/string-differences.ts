// Shows where two strings differ:
//
//   The strings differ at index 4:
//     'the cat sat on the mat'
//     'the hat sat on the map'
//          ^
//   and at index 21: 't', not 'p'

import type * as Diff from 'diff';
import { withoutFakes } from '../../support/built-ins.js';
import { lazyModule } from '../../support/load.js';
import { formatNumber, pluralize } from '../../support/words.js';
import { escapeControls, show, TRAILING_HIGH_SURROGATE } from './print.js';
import { widthOf } from './width.js';

const diff = lazyModule<typeof Diff>('diff');

/** An excerpt has this many characters on each side of the difference. */
const CONTEXT_LENGTH = 30;
/** Fewer equal characters than this between two differences are a coincidence, so both are shown as one range. */
const MIN_EQUAL_LENGTH = 4;
const MAX_LISTED_RANGES = 10;
const MAX_RANGE_LENGTH = 40;
/** A diff of longer strings, or with more edits, would be too slow. In that case, only the first difference is shown. */
const MAX_TOTAL_LENGTH = 100_000;
const MAX_EDITS = 500;
const LAST_PRINTABLE_ASCII = 126;
/** Matches the second half of a surrogate pair, such as an emoji, whose first half was cut off. */
const LEADING_LOW_SURROGATE = /^[\udc00-\udfff]/;

/** A range in which the strings differ, with the text that each string has there. */
interface DifferingRange {
  readonly indexInActual: number;
  actual: string;
  expected: string;
}

/** Returns the index of the first character that differs. The index is never in the middle of a surrogate pair. */
export function firstDifferingIndex(left: string, right: string): number {
  let index = 0;
  while (index < left.length && left[index] === right[index]) index++;
  const isInsideSurrogatePair = TRAILING_HIGH_SURROGATE.test(left.charAt(index - 1));
  return isInsideSurrogatePair ? index - 1 : index;
}

/** Returns the part of `text` around `index`. Each end has a quote, or `…` if the text goes on there. */
export function excerpt(text: string, index: number): string {
  return excerptBefore(text, index) + excerptFrom(text, index);
}

function excerptBefore(text: string, index: number): string {
  const start = Math.max(index - CONTEXT_LENGTH, 0);
  const part = text.slice(start, index).replace(LEADING_LOW_SURROGATE, '');
  const opening = start > 0 ? '…' : "'";
  return opening + escapeControls(part);
}

function excerptFrom(text: string, index: number): string {
  const end = index + CONTEXT_LENGTH;
  const part = text.slice(index, end).replace(TRAILING_HIGH_SURROGATE, '');
  const closing = text.length > end ? '…' : "'";
  return escapeControls(part) + closing;
}

/** Marks the first difference, and lists the further ones. */
export function markDifferences(actual: string, expected: string): string {
  const index = firstDifferingIndex(actual, expected);
  const codePointNote = describeCodePoints(actual.codePointAt(index), expected.codePointAt(index));
  const padding = ' '.repeat(widthOf(excerptBefore(actual, index)));
  const furtherRanges = findDifferingRanges(actual, expected).slice(1);
  const lines = [
    `The strings differ at index ${formatNumber(index)}${codePointNote}:`,
    `  ${excerpt(actual, index)}`,
    `  ${excerpt(expected, index)}`,
    `  ${padding}^`,
    ...furtherRanges.slice(0, MAX_LISTED_RANGES).map(describeRange),
  ];
  const omittedCount = furtherRanges.length - MAX_LISTED_RANGES;
  if (omittedCount > 0) lines.push(`and at ${pluralize(omittedCount, 'more place')}`);
  return lines.join('\n');
}

/** Characters outside ASCII can look alike, so for those this returns a note such as ` (U+00A0 and U+0020)`. */
function describeCodePoints(actual: number | undefined, expected: number | undefined): string {
  if (actual === undefined || expected === undefined) return '';
  if (actual <= LAST_PRINTABLE_ASCII && expected <= LAST_PRINTABLE_ASCII) return '';
  return ` (${formatCodePoint(actual)} and ${formatCodePoint(expected)})`;
}

function formatCodePoint(codePoint: number): string {
  const digits = codePoint.toString(16).toUpperCase().padStart(4, '0');
  return `U+${digits}`;
}

function describeRange({ indexInActual, actual, expected }: DifferingRange): string {
  const actualText = show(actual, MAX_RANGE_LENGTH);
  const expectedText = show(expected, MAX_RANGE_LENGTH);
  return `and at index ${formatNumber(indexInActual)}: ${actualText}, not ${expectedText}`;
}

function findDifferingRanges(actual: string, expected: string): DifferingRange[] {
  if (actual.length + expected.length > MAX_TOTAL_LENGTH) return [];
  const chunks = withoutFakes(() => diff().diffChars(actual, expected, { maxEditLength: MAX_EDITS })) ?? [];

  const ranges: DifferingRange[] = [];
  let currentRange: DifferingRange | undefined;
  let indexInActual = 0;
  for (const chunk of chunks) {
    const isInActual = !chunk.added;
    const isInExpected = !chunk.removed;
    // A long enough chunk that both strings have ends the current range. A chunk that only one string has starts a range.
    if (isInActual && isInExpected) {
      const isCoincidence = chunk.value.length < MIN_EQUAL_LENGTH && chunk !== chunks.at(-1);
      if (!isCoincidence) currentRange = undefined;
    } else if (!currentRange) {
      currentRange = { indexInActual, actual: '', expected: '' };
      ranges.push(currentRange);
    }
    if (currentRange && isInActual) currentRange.actual += chunk.value;
    if (currentRange && isInExpected) currentRange.expected += chunk.value;
    if (isInActual) indexInActual += chunk.value.length;
  }
  return ranges;
}
