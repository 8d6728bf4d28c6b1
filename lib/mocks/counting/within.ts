// Decides how long `interactions(…, { within: ms })` keeps a `when` open for calls that come later.

import type { Origin } from '../declaring/interaction.js';
import type { Scope } from './scope.js';

interface Declared {
  readonly origin: Origin;
}

/**
 * A missing call is waited for until it comes. A rule that forbids calls is watched for its whole time. `elapsed` is the number of
 * milliseconds since the code of the `when` ended.
 */
export function shouldKeepWaiting(scope: Scope, elapsed: number): boolean {
  const hasTimeLeft = ({ origin }: Declared): boolean => elapsed < (origin.within ?? 0);
  const hasTimedOut = (declared: Declared): boolean => Boolean(declared.origin.within) && !hasTimeLeft(declared);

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
