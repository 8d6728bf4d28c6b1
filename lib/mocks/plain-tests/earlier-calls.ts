// In a plain test, people write the check after the act. So at the test's end, each call is also counted for the rules that were
// declared after it. It can break such a rule, but never meets a minimum: the call may have come from the test's set-up, and then
// the test would pass though its act did nothing.

import { getOrCreate } from '../../support/collections.js';
import { Scope, type ScopeResult } from '../counting/scope.js';
import type { Call } from '../declaring/double-state.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { doubtCountedCall } from '../doubts/counted-calls.js';
import { originalUnlessChanged } from './arguments-as-they-were.js';
import type { LoggedCall, PlainAttempt } from './attempt.js';
import { isStubbedForThisTest } from './test-span.js';

export interface EarlierCalls {
  /** The errors for the rules that they broke. */
  readonly violations: readonly Error[];
  /** The interactions that match at least one of them. */
  readonly matched: ReadonlySet<DeclaredInteraction>;
}

export function countEarlierCalls(attempt: PlainAttempt): EarlierCalls {
  const laterScopes = new Map<string, Scope>();
  const violationsByRule = new Map<DeclaredInteraction | 'noOtherCalls', Error>();
  const matched = new Set<DeclaredInteraction>();

  for (const logged of attempt.calls) {
    const key = `${logged.historyLength} ${logged.wasTaken}`;
    const scope = getOrCreate(laterScopes, key, () => scopeOfLaterRules(attempt, logged));
    const mayBeUnexpected = !logged.wasTaken && attempt.scope.noOtherCallsRules.length > 0;
    if (scope.size === 0 && !mayBeUnexpected) continue;
    const call = callAsItWas(logged, attempt);
    if (!attempt.declarations.isCountable(call)) continue;

    const result = scope.count(call);
    for (const match of result.matches) matched.add(match);
    const isOtherCall = mayBeUnexpected && !isDeclaredCall(call, logged, result);
    const violation = isOtherCall ? attempt.scope.checkNoOtherCalls(call, result.misses) : result.violation;
    if (violation) getOrCreate(violationsByRule, result.exceeded ?? 'noOtherCalls', () => violation);

    // The scope of the attempt has the rules of `noOtherCalls()`, and keeps the near misses of all calls together.
    const inIteration = { ...result, scope: attempt.scope };
    const violations = violation ? [violation] : [];
    const counted = { inWhen: undefined, inIteration, isDeclared: !isOtherCall, violations, answerer: undefined };
    if (!attempt.failed) doubtCountedCall(call, counted, attempt);
  }

  for (const scope of laterScopes.values()) scope.close();
  return { violations: [...violationsByRule.values()], matched };
}

/** A call that an interaction has taken can break no further limit but a `.never()`, which overrules all else. */
function scopeOfLaterRules(attempt: PlainAttempt, { historyLength, wasTaken }: LoggedCall): Scope {
  const scope = new Scope();
  for (const interaction of new Set(attempt.history.slice(historyLength))) {
    if (!wasTaken || interaction.isBan) scope.interactions.push(interaction);
  }
  return scope;
}

function callAsItWas({ call, argsAsTheyWere }: LoggedCall, attempt: PlainAttempt): Call {
  const { member, access, receiver, fallback } = call;
  // In `on(spy(cart)).add(_).never()`, the call of `spy()` replaces the spy that saw the earlier calls.
  const latestSpy = call.double.isEventSource ? undefined : attempt.latestSpies.get(call.double.self);
  const args = argsAsTheyWere.map(originalUnlessChanged);
  return { double: latestSpy ?? call.double, member, access, args, receiver, fallback };
}

function isDeclaredCall(call: Call, logged: LoggedCall, { matches }: ScopeResult): boolean {
  return matches.length > 0 || isStubbedForThisTest({ ...call, double: logged.call.double });
}
