import { callingIteration, recordMisuse } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { types } from '../../support/built-ins.js';
import { Site } from '../../support/site.js';
import { indent, pluralize } from '../../support/words.js';
import { copyForListeners, diffSidesOf } from '../../values/compared-values.js';
import { describeDifference, describeLookalike } from '../../values/comparing/describe-difference.js';
import { comparedParts, withWholeActual } from '../../values/comparing/diff-sides.js';
import { allDifferences, type Difference, doubtName, isWrongKind } from '../../values/comparing/difference.js';
import { areLookalikes, everyDifferenceOf } from '../../values/comparing/equality.js';
import type { Arg } from '../../values/matcher-types.js';
import { isOwnMatcher } from '../../values/matcher.js';
import { callingCondition, type ConditionCall, type Mismatch } from '../condition-call.js';
import { factsOf } from '../source/facts.js';
import { startsStatement } from '../source/statement-at-site.js';
import { callingMismatchLog } from './plain-mismatches.js';

/** A message lists at most this many differences for each mismatch. */
const MAX_SHOWN_DIFFERENCES = 20;
/** A condition keeps at most this many mismatches for its message. */
const MAX_KEPT_MISMATCHES = 10;

const THROWN_AWAY =
  'The answer of matches() is thrown away, so it can never fail. Return it from the condition, or write assert(matches(...)).';
const NOT_AWAITED = 'matches() got a promise as the actual value. Await it: matches(await promise, expected).';
const SWAPPED_ARGUMENTS =
  'matches() got a matcher in the actual value, where it matches nothing. Swap the arguments: matches(actual, expected).';

/**
 * Whether `actual` equals `expected`, by the rules for the arguments of an interaction. Matchers may be anywhere in
 * `expected`. If a mismatch makes a condition fail, the message names each path that differs.
 *
 * @example .then(({ result }) => matches(result, { id: _, lines: inAnyOrder(['tea', 'jam']) }))
 */
export function matches<T>(actual: T, expected: NoInfer<Arg<T>>): boolean;
export function matches(...args: unknown[]): boolean {
  checkArguments(args);
  const [actual, expected] = args;
  const call = callingCondition();
  const uses = call && factsOf(call.condition).matches;
  if (uses?.isDiscarded) throw recordMisuse(THROWN_AWAY);

  const difference = everyDifferenceOf(expected, actual);
  const plainLog = callingIteration() ? undefined : callingMismatchLog();
  if (plainLog) plainLog.ofLatestCall = undefined;
  if (!difference) return true;

  if (hasMatcherInActual(difference)) throw recordMisuse(SWAPPED_ARGUMENTS);
  // If this call is written in a helper function or a plain test, no condition's source shows whether the result is
  // used. In that case the line of the call is read from its file.
  const isWrittenInCondition = uses !== undefined;
  const site = isWrittenInCondition ? undefined : new Site(matches);
  if (site && startsStatement(site, 'matches')) throw recordMisuse(THROWN_AWAY);

  if (uses?.isNegated) doubtNegation(actual, expected, difference);
  else if (call) noteMismatch(call, actual, expected, difference);
  else if (site) plainLog?.add({ site, describe: () => describeMismatch(actual, expected, difference) });
  return false;
}

function checkArguments(args: readonly unknown[]): void {
  if (args.length !== 2) {
    const count = pluralize(args.length, 'argument');
    throw recordMisuse(`matches() needs the actual value and the expected one, but got ${count}.`);
  }
  const [actual, expected] = args;
  if (types.isPromise(actual) && !types.isPromise(expected)) throw recordMisuse(NOT_AWAITED);
}

function hasMatcherInActual(difference: Difference): boolean {
  return allDifferences(difference).some(({ actual, expected }) => isOwnMatcher(actual) && !isOwnMatcher(expected));
}

/** `!matches(…)` passes if there is any difference. This function doubts a difference that may not be real. */
function doubtNegation(actual: unknown, expected: unknown, difference: Difference): void {
  if (difference.unsure || isWrongKind(difference)) {
    raiseDoubt({
      name: difference.unsure ? doubtName(difference.unsure) : 'cannot-tell',
      message: () => `!matches(...) passed, but only because ${describeDifference('the value', difference)}.`,
    });
  } else if (areLookalikes(expected, actual)) {
    raiseDoubt({
      name: 'lookalike',
      message: () => `!matches(...) passed, ${describeLookalike('the value', difference)}`,
    });
  }
}

/** The mismatch is put into words at once, before a later part of the condition can change the value. */
function noteMismatch(call: ConditionCall, actual: unknown, expected: unknown, difference: Difference): void {
  call.mismatches ??= [];
  if (call.mismatches.length >= MAX_KEPT_MISMATCHES) return;
  call.mismatches.push(describeMismatch(actual, expected, difference));
}

function describeMismatch(actual: unknown, expected: unknown, difference: Difference): Mismatch {
  return {
    text: listDifferences(allDifferences(difference)),
    compared: {
      forListeners: copyForListeners(withWholeActual({ actual, expected })),
      forDiff: diffSidesOf(comparedParts({ actual, expected })),
    },
  };
}

function listDifferences(differences: readonly Difference[]): string {
  const shown = differences.slice(0, MAX_SHOWN_DIFFERENCES);
  const lines = shown.map((difference) => describeDifference('the value', difference));
  const hiddenCount = differences.length - shown.length;
  if (hiddenCount > 0) lines.push(`… and ${pluralize(hiddenCount, 'more difference')}`);
  const heading = `matches() found ${pluralize(differences.length, 'difference')}:`;
  return `${heading}\n${indent(lines.join('\n'))}`;
}
