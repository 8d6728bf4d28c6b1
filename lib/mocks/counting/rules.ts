// The choices in "The rules" of docs/mocks.md, as functions that change nothing. In each, `matches` are the interactions of one
// scope that match a call, in the order of their declaration.

import type { DeclaredInteraction } from '../declaring/interaction.js';

/** At most one of the two is set. If neither is, the call matches only stubs or nothing, and is not counted. */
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

  // The first declared match that has room takes the call.
  const firstWithRoom = withCount.find((match) => callsSoFar(match) < match.maxCalls);
  if (firstWithRoom) return { taker: firstWithRoom };

  // If all are full, the call is one too many for the last of them.
  return { exceeded: withCount.at(-1) };
}

/** Calls within one `then` and its `and`s may come in any order. Those of a further `then` must come later. */
export function belongsToEarlierThen(interaction: DeclaredInteraction, other: DeclaredInteraction): boolean {
  return interaction.origin.thenIndex < other.origin.thenIndex;
}

/** Which interaction of the `when` or of the iteration answers this call? */
export function chooseAnswerer(
  inWhen: Choice | undefined,
  inIteration: Choice & { readonly matches: readonly DeclaredInteraction[] },
): DeclaredInteraction | undefined {
  // The interaction of the `when` that took the call answers it.
  if (inWhen?.taker?.hasAnswer) return inWhen.taker;

  // Otherwise the latest matching stub does. The iteration's interaction that took the call ranks as one of the stubs.
  const withAnswer = inIteration.matches.filter((match) => match.hasAnswer);
  const latestStub = withAnswer.findLast((match) => match.isStub || match === inIteration.taker);

  // The last resort is a match with a count that did not take the call.
  return latestStub ?? withAnswer.at(-1);
}
