// Decides how long `interactions(…, { within: ms })` keeps a `when` open for calls that come later.

import type { Origin } from '../declaring/interaction.js';
import type { Scope } from './scope.js';

/** An interaction, an expectation of sinon's, or a `noOtherCalls()`. */
interface Declared {
  readonly origin: Origin;
}

/**
 * The wait for a missing call ends as soon as the call comes. A rule that forbids calls keeps the `when` open for all of the
 * rule's `within`. `elapsed` is the number of milliseconds since the code of the `when` ended.
 */
export function shouldKeepWaiting(scope: Scope, elapsed: number): boolean {
  const hasTimeLeft = ({ origin }: Declared): boolean => elapsed < (origin.within ?? 0);
  // A declaration with no `within`, or with `within: 0`, asks for no wait, and so does not cut short the wait of the others.
  const asksToWait = ({ origin }: Declared): boolean => Boolean(origin.within);
  const hasTimedOut = (declared: Declared): boolean => asksToWait(declared) && !hasTimeLeft(declared);

  const unmet = unmetIn(scope);
  // Once one call is overdue, the test fails whatever else comes.
  if (unmet.some(hasTimedOut)) return false;
  return unmet.some(hasTimeLeft) || forbiddingIn(scope).some(hasTimeLeft);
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
