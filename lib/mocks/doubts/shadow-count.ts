// A shadow count is kept beside the real count of an interaction. It has the calls that the interaction did not take, but perhaps
// should have: they came too late, or only just failed to match. If both counts together exceed the limit, that is a doubt.
//
// For example, `.atMost(2)` with two real calls and one late call passes, but gets a doubt.

import type { CountedTest } from '../../context/current.js';
import { getOrCreate } from '../../support/collections.js';
import type { Scope } from '../counting/scope.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { countRuleOf, type CreateDoubt, raiseUnlessFailed } from './broken-rule.js';

interface ShadowCount {
  readonly calls: number;
  /** Creates the doubt about the last of those calls. */
  readonly createDoubt: CreateDoubt;
  readonly run: CountedTest;
}

const countsByScope = new WeakMap<Scope, Map<DeclaredInteraction, ShadowCount>>();

/** The number of calls that the interaction would have, if its shadow calls had been counted too. */
export function realAndShadowCalls(scope: Scope, interaction: DeclaredInteraction): number {
  const shadowCalls = countsByScope.get(scope)?.get(interaction)?.calls ?? 0;
  return interaction.takenCalls.total + shadowCalls;
}

export function addShadowCall(
  run: CountedTest,
  scope: Scope,
  interaction: DeclaredInteraction,
  createDoubt: CreateDoubt,
): void {
  const counts = getOrCreate(countsByScope, scope, () => new Map());
  const callsBefore = counts.get(interaction)?.calls ?? 0;
  const shadowCount = { calls: callsBefore + 1, createDoubt, run };
  counts.set(interaction, shadowCount);
  doubtIfOverLimit(interaction, shadowCount);
}

/** Called when the scope closes, because real calls may have come after the last shadow call. */
export function recheckShadowCounts(scope: Scope): void {
  const counts = countsByScope.get(scope);
  if (!counts) return;
  for (const [interaction, shadowCount] of counts) doubtIfOverLimit(interaction, shadowCount);
}

function doubtIfOverLimit(interaction: DeclaredInteraction, { calls, createDoubt, run }: ShadowCount): void {
  const isOverLimit = interaction.takenCalls.total + calls > interaction.maxCalls;
  if (isOverLimit) raiseUnlessFailed(run, createDoubt, countRuleOf(interaction));
}
