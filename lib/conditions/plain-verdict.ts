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
import { returnsCallOfMatches } from './source/returned-matches.js';
import { isInSameStatement } from './source/same-statement.js';
import { syntaxTreeOf } from './source/syntax-tree.js';

/** Returns an error if `fn`, which is the function of `test`, has returned a `false` from `matches()`. */
export function failureOfReturnValue(test: PlainTest, fn: object, value: unknown): Error | undefined {
  const mismatches = mismatchesBehind(value, mismatchLogOf(test));
  const [first] = mismatches;
  if (!first) return undefined;
  const parsed = excludedFromTimeout(() => syntaxTreeOf(fn));
  if (!parsed || !returnsCallOfMatches(parsed.node)) return undefined;

  const described = mismatches.map((mismatch) => mismatch.describe());
  const message = paragraphs('The test returned false from matches().', ...described.map(({ text }) => text));
  const error = failedCheck('condition', message);
  error.stack = [`${error.name}: ${message}`, first.site.frame('matches')].join('\n');
  return Object.assign(error, described[0]?.compared?.forDiff);
}

function mismatchesBehind(value: unknown, log: MismatchLog | undefined): PlainMismatch[] {
  if (!log) return [];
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
