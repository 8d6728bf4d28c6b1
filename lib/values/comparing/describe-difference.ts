import { types } from '../../support/built-ins.js';
import { formatNumber, indent } from '../../support/words.js';
import { className } from '../describing/classes.js';
import { describeError } from '../printing/error-text.js';
import { clip, show } from '../printing/print.js';
import { excerpt, firstDifferingIndex } from '../printing/string-differences.js';
import { describeDifferentBytes } from './describe-bytes.js';
import { type Difference, isWrongKind } from './difference.js';

/** A longer string is cut off when it is printed, perhaps before the place where it differs. */
const MAX_WHOLE_STRING_LENGTH = 70;
const MAX_ERROR_LENGTH = 120;
/** Matches a key that can follow a dot, such as `total` or `#count`. */
const IDENTIFIER = /^#?[A-Za-z_$][\w$]*$/;
const ARRAY_INDEX = /^\d+$/;
const CANNOT_TELL = 'so there is no telling if it is equal: match it with that() or same()';

/** Returns a sentence such as `argument 1 at .total is 3, not 4`, where `argument 1` is the `valueName`. */
export function describeDifference(valueName: string, difference: Difference): string {
  const { path, expected, actual, unsure } = difference;
  const pathText = path.map(describeKey).join('');
  const place = path.length > 0 ? `${valueName} at ${pathText}` : valueName;
  switch (unsure?.why) {
    case 'opaque':
      return `${place} is another ${className(actual as object)}, whose state cannot be read, ${CANNOT_TELL}`;
    case 'equals':
      return `${place} ${describeMismatch(difference)}, though equals() says yes, ${CANNOT_TELL}`;
    case 'matcher threw': {
      const errorText = clip(describeError(unsure.error), MAX_ERROR_LENGTH);
      return `${place} made ${show(expected)} throw ${errorText}: let its condition answer false for such a value`;
    }
    default: {
      const sentence = `${place} ${describeMismatch(difference)}`;
      const detail = difference.detail?.() ?? adviceForRegExp(difference);
      if (detail && isWrongKind(difference)) return `${sentence}: ${detail}`;
      return detail ? `${sentence}\n${indent(detail)}` : sentence;
    }
  }
}

function adviceForRegExp({ expected, actual }: Difference): string | undefined {
  if (!types.isRegExp(expected) || typeof actual !== 'string') return undefined;
  return `a RegExp equals only a RegExp; to search a string, write matching(${show(expected)})`;
}

/** Returns the second half of a doubt's message, for two values that differ although `areLookalikes` accepts them. */
export function describeLookalike(valueName: string, difference: Difference): string {
  return (
    `but only because ${describeDifference(valueName, difference)}. ` +
    'The two have the same valueOf(), or are equal data from two realms. Say what counts with that().'
  );
}

/** Returns `.total`, `[0]` or `['first name']`. */
function describeKey(key: PropertyKey): string {
  if (typeof key === 'string' && IDENTIFIER.test(key)) return `.${key}`;
  if (typeof key === 'string' && ARRAY_INDEX.test(key)) return `[${key}]`;
  return `[${show(key)}]`;
}

/** Returns the part of the sentence that follows the place, such as `is 3, not 4`. */
function describeMismatch({ expected, actual, reason }: Difference): string {
  if (typeof expected === 'string' && typeof actual === 'string') {
    const isLong = Math.max(expected.length, actual.length) > MAX_WHOLE_STRING_LENGTH;
    if (isLong) return describeLongStrings(expected, actual);
  }
  const bytesText = reason === 'value' ? describeDifferentBytes(expected, actual) : undefined;
  if (bytesText) return bytesText;
  const expectedText = show(expected);
  const actualText = show(actual);
  if (reason === 'missing') return `is missing, but should be ${expectedText}`;
  if (reason === 'extra') return `is ${actualText}, but should not be there`;
  if (expectedText !== actualText) return `is ${actualText}, not ${expectedText}`;
  if (reason === 'class') return `prints as ${actualText}, but is of another class`;
  return `prints as ${actualText}, but is not the same value`;
}

function describeLongStrings(expected: string, actual: string): string {
  const index = firstDifferingIndex(actual, expected);
  return `is ${excerpt(actual, index)}, not ${excerpt(expected, index)} (from index ${formatNumber(index)})`;
}
