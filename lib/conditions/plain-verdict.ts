// What `matches()` means for the verdict of a plain test. Mocha ignores what a test returns, so `it('…', () => matches(a, b))`
// would pass whatever the values are.

import type { PlainTest } from '../context/current.js';
import { errorKindOf, failedCheck } from '../model/errors.js';
import { excludedFromTimeout } from '../support/clock.js';
import { positionOf } from '../support/site.js';
import { paragraphs } from '../support/words.js';
import { isAssertionFailure } from '../values/printing/error-text.js';
import { isError } from '../values/printing/print.js';
import { tryExplaining } from './explaining/try-explaining.js';
import { type MismatchLog, mismatchLogOf, type PlainMismatch } from './helpers/plain-mismatches.js';
import { dropsCallOfMatches, returnsCallOfMatches } from './source/returned-matches.js';
import { isInSameStatement } from './source/same-statement.js';
import { syntaxTreeOf } from './source/syntax-tree.js';

const RETURNED = 'The test returned false from matches().';
const DROPPED = 'matches() gave false, and the test throws its answer away. Write assert(matches(...)).';

/** Returns an error if `fn`, which is the function of `test`, has returned or dropped a `false` from `matches()`. */
export function failureOfReturnValue(test: PlainTest, fn: object, value: unknown): Error | undefined {
  const log = mismatchLogOf(test);
  if (!log || log.count === 0) return undefined;
  const parsed = excludedFromTimeout(() => syntaxTreeOf(fn));
  if (!parsed) return undefined;

  const returned = mismatchesBehind(value, log);
  if (returned.length > 0 && returnsCallOfMatches(parsed.node)) return mismatchError(RETURNED, returned);
  return dropsCallOfMatches(parsed.node) ? mismatchError(DROPPED, log.latest(log.count)) : undefined;
}

function mismatchError(heading: string, mismatches: readonly PlainMismatch[]): Error {
  const described = mismatches.map((mismatch) => mismatch.describe());
  const message = paragraphs(heading, ...described.map(({ text }) => text));
  const error = failedCheck('condition', message);
  error.stack = [`${error.name}: ${message}`, mismatches[0]?.site.frame('matches')].join('\n');
  return Object.assign(error, described[0]?.compared?.forDiff);
}

function mismatchesBehind(value: unknown, log: MismatchLog): PlainMismatch[] {
  if (Array.isArray(value)) return log.latest(value.filter((item) => item === false).length);
  return value === false && log.ofLatestCall ? [log.ofLatestCall] : [];
}

/** If `error` is from a statement such as `assert(matches(a, b))`, this adds the differences to it. */
export function addDifferences(test: PlainTest, error: unknown): void {
  const mismatch = mismatchLogOf(test)?.ofLatestCall;
  const position = mismatch?.site.position;
  if (!position || !isError(error) || !isAssertionFailure(error) || errorKindOf(error)) return;

  tryExplaining(() => {
    const { message, stack = '' } = error;
    const frames = stack.replace(message, '').split('\n').map(positionOf);
    if (!frames.some((frame) => frame && isInSameStatement(position, frame))) return;

    const { text, compared } = mismatch.describe();
    const fullMessage = paragraphs(message.trimEnd(), text);
    // Mocha finds the message in the stack, to print what follows it. A diff of `false` and `true` would say nothing.
    Object.assign(error, { message: fullMessage, stack: stack.replace(message, () => fullMessage) }, compared?.forDiff);
  });
}
