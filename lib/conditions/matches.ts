import { recordMisuse } from '../context/current.js';
import { raiseDoubt } from '../context/doubts.js';
import { types } from '../support/built-ins.js';
import { Site } from '../support/site.js';
import { counted, indent, paragraphs } from '../support/words.js';
import { comparedBy } from '../values/compared.js';
import { describeDifference, onlyLookalike } from '../values/comparing/describe-difference.js';
import { allDifferences, type Difference, doubtName } from '../values/comparing/difference.js';
import { areLookalikes, everyDifferenceOf } from '../values/comparing/equality.js';
import { withMatchersApplied } from '../values/comparing/expected-side.js';
import type { Arg } from '../values/matcher-types.js';
import { isOwnMatcher } from '../values/matcher.js';
import { callingCondition, type ConditionCall, type Mismatch } from './condition-call.js';
import { startsStatement } from './source/chains.js';
import { factsOf } from './source/facts.js';

const SHOWN_PATHS = 20;
const KEPT_MISMATCHES = 10;
const THROWN_AWAY =
  'The answer of matches() is thrown away, so it can never fail. Return it from the condition, or write assert(matches(...)).';

/**
 * Whether `actual` equals `expected`, as an argument would, with matchers anywhere in `expected`. If that makes a
 * condition fail, the message names each path that differs.
 *
 * @example .then(({ result }) => matches(result, { id: _, lines: inAnyOrder(['tea', 'jam']) }))
 */
export function matches<T>(actual: T, expected: NoInfer<Arg<T>>): boolean;
export function matches(...args: unknown[]): boolean {
  if (args.length !== 2)
    throw recordMisuse(
      `matches() needs the actual value and the expected one, but got ${counted(args.length, 'argument')}.`,
    );
  const [actual, expected] = args;
  if (types.isPromise(actual) && !types.isPromise(expected))
    throw recordMisuse('matches() got a promise as the actual value. Await it: matches(await promise, expected).');
  const call = callingCondition();
  const uses = call && factsOf(call.condition).matches;
  if (uses?.isDiscarded) throw recordMisuse(THROWN_AWAY);
  const difference = everyDifferenceOf(expected, actual);
  if (!difference) return true;

  if (allDifferences(difference).some((one) => isOwnMatcher(one.actual) && !isOwnMatcher(one.expected)))
    throw recordMisuse(
      'matches() got a matcher in the actual value, where it matches nothing. Swap the arguments: matches(actual, expected).',
    );
  // In a helper or a plain test there is no condition's text to ask, so the file is.
  if (!uses && startsStatement(new Site(matches), 'matches')) throw recordMisuse(THROWN_AWAY);
  if (uses?.isNegated && difference.unsure) {
    const message = (): string =>
      `!matches(...) passed, but only because ${describeDifference('the value', difference)}.`;
    raiseDoubt({ name: doubtName(difference.unsure), message });
  }
  if (uses?.isNegated && !difference.unsure && areLookalikes(expected, actual))
    raiseDoubt({ name: 'lookalike', message: () => `!matches(...) passed, ${onlyLookalike('the value', difference)}` });
  if (call && !uses?.isNegated && (call.mismatches ??= []).length < KEPT_MISMATCHES)
    call.mismatches.push(mismatchOf(actual, expected, difference));
  return false;
}

/** Put into words now, before a later part of the condition can change the value. */
function mismatchOf(actual: unknown, expected: unknown, difference: Difference): Mismatch {
  const all = allDifferences(difference);
  const lines = all.slice(0, SHOWN_PATHS).map((one) => describeDifference('the value', one));
  if (all.length > SHOWN_PATHS) lines.push(`… and ${counted(all.length - SHOWN_PATHS, 'more difference')}`);
  return {
    text: `matches() found ${counted(all.length, 'difference')}:\n${indent(lines.join('\n'))}`,
    compared: comparedBy({ actual, expected: withMatchersApplied(expected, actual) }),
  };
}

export function describeMismatches({ mismatches }: ConditionCall): Mismatch | undefined {
  const [first] = mismatches ?? [];
  return first && { ...first, text: paragraphs(...(mismatches ?? []).map(({ text }) => text)) };
}
