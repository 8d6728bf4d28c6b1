// Decides how long `interactions(…, { within: ms })` keeps a `when` open for calls that come later.

import type { ClockWait } from '../../context/wait-clock.js';
import type { Origin } from '../declaring/interaction.js';
import type { Scope } from './scope.js';

/** An interaction, an expectation of sinon's, or a `noOtherCalls()`. */
interface Declared {
  readonly origin: Origin;
}

/**
 * Returns the milliseconds until the next `within` runs out, or 0 if the wait is over. The wait for a missing call ends as soon
 * as the call comes. A rule that forbids calls keeps the `when` open for all of the rule's `within`. In virtual time, which
 * costs nothing, any upper limit does so.
 */
export function timeLeftToWait(scope: Scope, wait: ClockWait): number {
  const elapsed = wait.elapsed();
  // A declaration with no `within`, or with `within: 0`, asks for no wait, and so does not cut short the wait of the others.
  const timesLeftOf = (all: readonly Declared[]): number[] =>
    all.flatMap(({ origin }) => (origin.within ? [origin.within - elapsed] : []));

  const timesOfUnmet = timesLeftOf(unmetIn(scope));
  // Once one call is overdue, the test fails whatever else comes.
  if (timesOfUnmet.some((time) => time <= 0)) return 0;
  const limits = wait.isVirtual ? limitingIn(scope) : forbiddingIn(scope);
  const timesOfLimits = timesLeftOf(limits.filter(({ origin }) => !wait.hasWaitedOut(origin.within ?? 0)));
  const times = [...timesOfUnmet, ...timesOfLimits].filter((time) => time > 0);
  return times.length > 0 ? times.reduce((shortest, time) => Math.min(shortest, time)) : 0;
}

/** The longest `within` of a rule that forbids calls, or 0 if there is none. */
export function longestBan(scope: Scope): number {
  return forbiddingIn(scope).reduce((longest, { origin }) => Math.max(longest, origin.within ?? 0), 0);
}

function unmetIn(scope: Scope): Declared[] {
  return [
    ...scope.interactions.filter((interaction) => interaction.hasTooFewCalls),
    ...scope.sandboxExpectations.filter((expectation) => !expectation.isMet()),
  ];
}

function forbiddingIn(scope: Scope): Declared[] {
  return [
    ...scope.interactions.filter((interaction) => interaction.isBan),
    ...scope.sandboxExpectations.filter((expectation) => expectation.isBan()),
    ...scope.noOtherCallsRules,
  ];
}

function limitingIn(scope: Scope): Declared[] {
  return [
    ...scope.interactions.filter((interaction) => interaction.maxCalls < Infinity),
    ...scope.sandboxExpectations.filter((expectation) => expectation.hasUpperLimit()),
    ...scope.noOtherCallsRules,
  ];
}
