import { grouped, indent } from '../../support/words.js';
import { className } from '../describing/classes.js';
import { describeError } from '../printing/error-text.js';
import { clip, show } from '../printing/print.js';
import { excerpt, firstDifference } from '../printing/string-differences.js';
import type { Difference } from './difference.js';

/** The start of a longer text may not show where it differs. */
const LONG_TEXT = 70;

function pathText(path: readonly PropertyKey[]): string {
  const step = (key: PropertyKey): string =>
    typeof key === 'string' && /^#?[A-Za-z_$][\w$]*$/.test(key)
      ? `.${key}`
      : `[${typeof key === 'string' && /^\d+$/.test(key) ? key : show(key)}]`;
  return path.map(step).join('');
}

/** `argument 1 at .total is 3, not 4`. */
export function describeDifference(subject: string, difference: Difference): string {
  const { path, expected, actual, unsure } = difference;
  const place = path.length > 0 ? `${subject} at ${pathText(path)}` : subject;
  switch (unsure?.why) {
    case 'opaque':
      return `${place} is another ${className(actual as object)}, whose state cannot be read, so there is no telling if it is equal: match it with that() or same()`;
    case 'equals':
      return `${place} ${plainly(difference)}, though equals() says yes, so there is no telling if it is equal: match it with that() or same()`;
    case 'matcher threw':
      return `${place} made ${show(expected)} throw ${clip(describeError(unsure.error), 120)}: let its condition answer false for such a value`;
    default:
      return [`${place} ${plainly(difference)}`, indent(difference.detail?.() ?? '')].filter(Boolean).join('\n');
  }
}

function plainly({ expected, actual, reason }: Difference): string {
  const [wanted, got] = [show(expected), show(actual)];
  if (
    typeof expected === 'string' &&
    typeof actual === 'string' &&
    Math.max(expected.length, actual.length) > LONG_TEXT
  ) {
    const index = firstDifference(actual, expected);
    return `is ${excerpt(actual, index).line}, not ${excerpt(expected, index).line} (from index ${grouped(index)})`;
  }
  if (reason === 'missing') return `is missing, but should be ${wanted}`;
  if (reason === 'extra') return `is ${got}, but should not be there`;
  if (wanted !== got) return `is ${got}, not ${wanted}`;
  return `prints as ${got}, but is ${reason === 'class' ? 'of another class' : 'not the same value'}`;
}

/** Completes a message about a comparison that told two lookalikes apart. */
export function onlyLookalike(subject: string, difference: Difference): string {
  return (
    `but only because ${describeDifference(subject, difference)}. The two have the same valueOf(), or are equal data from ` +
    'two realms. Say what counts with that().'
  );
}
