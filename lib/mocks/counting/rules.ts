// The choices in "The rules" of docs/reference/mocks.md, as functions that change nothing. In each, `matches` are the interactions of one
// scope that match a call, in the order of their declaration.

import type { DeclaredInteraction } from '../declaring/interaction.js';

/** At most one member is set. If neither is set, the call is not counted, because it matches no interaction with a count. */
export interface Choice {
  /** The interaction that takes the call. */
  readonly taker?: DeclaredInteraction | undefined;
  /** The interaction for which the call is one too many. */
  readonly exceeded?: DeclaredInteraction | undefined;
}

/** Which interaction takes this call? */
export function chooseTaker(
  matches: readonly DeclaredInteraction[],
  callsSoFar: (interaction: DeclaredInteraction) => number,
): Choice {
  const withCount = matches.filter((match) => !match.isStub);

  // `.never()` rejects a call, whatever else matches it.
  const ban = withCount.find((match) => match.isBan);
  if (ban) return { exceeded: ban };

  // The call goes to the first declared match that has not reached its maximum number of calls.
  const firstBelowMaximum = withCount.find((match) => callsSoFar(match) < match.maxCalls);
  if (firstBelowMaximum) return { taker: firstBelowMaximum };

  // If every match has reached its maximum, the call is one too many for the last match.
  return { exceeded: withCount.at(-1) };
}

/** Calls within one `then` and its `and`s may come in any order. The calls of the next `then` must come later. */
export function belongsToEarlierThen(interaction: DeclaredInteraction, other: DeclaredInteraction): boolean {
  return interaction.origin.thenIndex < other.origin.thenIndex;
}

/** Which interaction of the `when` or of the iteration answers this call? */
export function chooseAnswerer(
  inWhen: Choice | undefined,
  inIteration: Choice & { readonly matches: readonly DeclaredInteraction[] },
): DeclaredInteraction | undefined {
  // The first choice is the interaction that took the call in the scope of the `when`.
  if (inWhen?.taker?.hasAnswer) return inWhen.taker;

  // The second choice is the matching stub that was declared last. If an interaction took the call in the scope of the
  // iteration, that interaction is treated as a stub too.
  const withAnswer = inIteration.matches.filter((match) => match.hasAnswer);
  const latestStub = withAnswer.findLast((match) => match.isStub || match === inIteration.taker);

  // The last resort is a match with a count that did not take the call.
  return latestStub ?? withAnswer.at(-1);
}
