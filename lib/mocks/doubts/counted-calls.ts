// The doubts that are read from the result of counting a call.
//
// Most are about near misses. If a call only just fails to match `.once()`, the test fails with too few calls, and the user sees
// why. But `.never()` and `.atMost()` need no calls, so with them the same near miss would let the test pass.

import type { CountedTest } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { describeDifference, describeLookalike } from '../../values/comparing/describe-difference.js';
import { doubtName } from '../../values/comparing/difference.js';
import type { CountResult } from '../counting/count-call.js';
import type { Miss, ScopeResult } from '../counting/scope.js';
import { recordCall } from '../declaring/call-text.js';
import type { Call } from '../declaring/double-state.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import type { ArgumentDifference } from '../declaring/mismatch.js';
import type { Pattern } from '../declaring/pattern.js';
import { type CreateDoubt, doubtAboutRule } from './broken-rule.js';
import { addShadowCall } from './shadow-count.js';
import { doubtCallOnDoubleInData } from './unseen-calls.js';

export function doubtCountedCall(call: Call, result: CountResult, run: CountedTest): void {
  const { inWhen, inIteration, isDeclared, violations } = result;
  if (inWhen) doubtInScope(call, inWhen, run);
  doubtInScope(call, inIteration, run);

  const passedUndeclared = !isDeclared && violations.length === 0;
  if (passedUndeclared) doubtCallOnDoubleInData(call, (inWhen ?? inIteration).scope);
}

function doubtInScope(call: Call, result: ScopeResult, run: CountedTest): void {
  for (const doubt of result.matcherDoubts) raiseDoubt(doubt);
  // A call that is too many fails the test anyway.
  if (result.exceeded) return;

  for (const miss of result.misses) {
    if (!hasOnlyUpperLimit(miss.interaction)) continue;
    const createDoubt = nearMissDoubt(call, miss, result);
    if (createDoubt) addShadowCall(run, result.scope, miss.interaction, createDoubt);
  }
}

function hasOnlyUpperLimit({ count }: DeclaredInteraction): boolean {
  return count?.min === 0 && count.max < Infinity;
}

/** Returns `undefined` unless the user may have meant the interaction to match this call. */
function nearMissDoubt(call: Call, miss: Miss, { taker, matches }: ScopeResult): CreateDoubt | undefined {
  const { interaction } = miss;
  // If another interaction took the call, the user has thought of that call.
  const wasTaken = taker !== undefined;
  const { marginalDifference } = miss.mismatch;

  // The call clearly does not match. That gets a doubt only for two common mistakes.
  if (!marginalDifference) {
    if (wasTaken) return undefined;
    return missingArgumentsDoubt(call, interaction.pattern) ?? lookalikeDoubt(call, interaction.pattern);
  }

  // The call only just fails to match. A `.never()` matters even for a call that was taken, because it would have rejected it.
  if (wasTaken && !interaction.isBan) return undefined;
  if (isDeclaredOnPurpose(marginalDifference, matches)) return undefined;
  return marginalDifferenceDoubt(call, marginalDifference);
}

/** Whether the user has declared this exact form of the call too, such as `save(1, undefined)` beside a ban on `save(1)`. */
function isDeclaredOnPurpose(
  { index, difference }: ArgumentDifference,
  matches: readonly DeclaredInteraction[],
): boolean {
  return !difference.unsure && matches.some(({ pattern }) => pattern.args.isExactAt(index));
}

/** A user may expect `on(cache).clear().never()` to forbid `clear('all')` too, but it does not. */
function missingArgumentsDoubt(call: Call, pattern: Pattern): CreateDoubt | undefined {
  const hasNoArguments = pattern.access === 'call' && pattern.args.all.length === 0;
  if (!hasNoArguments || !pattern.isAbout(call)) return undefined;
  const callText = recordCall(call);
  return doubtAboutRule(
    'ban-without-arguments',
    (rule) =>
      `${callText()} got past ${rule}, which is only about a call with no arguments. For any call, pass anyArgs. If this one is ` +
      'allowed, declare it with .anyTimes().',
  );
}

function lookalikeDoubt(call: Call, pattern: Pattern): CreateDoubt | undefined {
  const lookalike = pattern.findLookalike(call);
  if (!lookalike) return undefined;
  const callText = recordCall(call);
  const reason = describeLookalike(lookalike.label, lookalike.difference);
  return doubtAboutRule('lookalike', (rule) => `${callText()} got past ${rule}, ${reason}`);
}

function marginalDifferenceDoubt(call: Call, { label, difference }: ArgumentDifference): CreateDoubt {
  const callText = recordCall(call);
  // The reason is written now, before the subject can change the argument.
  const reason = describeDifference(label, difference);
  if (difference.unsure) {
    return doubtAboutRule(doubtName(difference.unsure), (rule) => `${callText()} got past ${rule}, because ${reason}.`);
  }
  return doubtAboutRule(
    'undefined-argument',
    (rule) =>
      `${callText()} got past ${rule}, only because ${reason}. Declare that form too: with .never() to forbid it, or ` +
      '.anyTimes() to allow it.',
  );
}
