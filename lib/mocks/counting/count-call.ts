// Counts one call, and returns the result. Counting needs only the scopes: it does not ask which iteration is running, fails
// no test and raises no doubt. iteration/dispatch.ts does those things with the result.

import type { Answerer, Call } from '../declaring/double-state.js';
import { chooseAnswerer } from './rules.js';
import type { Scope, ScopeResult } from './scope.js';
import { findLastingStub } from './stubs.js';

export interface OpenScopes {
  /** This is set only during a `when` that has `interactions(...)`. */
  readonly whenScope: Scope | undefined;
  /** In a plain test, this is the scope of the attempt. */
  readonly iterationScope: Scope;
  /** Whether a lasting stub lets the call pass `noOtherCalls()`. By default, any that matches does. */
  readonly isStubbed?: (call: Call) => boolean;
}

export interface CountResult {
  readonly inWhen: ScopeResult | undefined;
  readonly inIteration: ScopeResult;
  /** Whether any interaction or stub matches the call. */
  readonly isDeclared: boolean;
  /** An error for each rule that the call breaks. If there is one, the call is rejected. */
  readonly violations: readonly Error[];
  readonly answerer: Answerer | undefined;
}

export function countCall(call: Call, { whenScope, iterationScope, isStubbed }: OpenScopes): CountResult {
  // The `when` and the iteration count separately.
  const inWhen = whenScope?.count(call);
  const inIteration = iterationScope.count(call);
  const scopeResults = inWhen ? [inWhen, inIteration] : [inIteration];
  const violations = scopeResults.map(({ violation }) => violation).filter((error) => error !== undefined);

  // `noOtherCalls()` rejects a call that matches nothing anywhere.
  const lastingStub = findLastingStub(call);
  const hasStub = lastingStub !== undefined && (isStubbed?.(call) ?? true);
  const isDeclared = hasStub || scopeResults.some(({ matches }) => matches.length > 0);
  const innermostScope = whenScope ?? iterationScope;
  if (!isDeclared && innermostScope.noOtherCallsRules.length > 0) {
    const misses = scopeResults.flatMap((result) => result.misses);
    const violation = innermostScope.checkNoOtherCalls(call, misses);
    if (violation) violations.push(violation);
  }

  if (violations.length === 0) keepCaptured(call, scopeResults, lastingStub);
  const answerer = chooseAnswerer(inWhen, inIteration) ?? lastingStub;
  return { inWhen, inIteration, isDeclared, violations, answerer };
}

/** A `capture()` keeps its argument in two cases: it is in the interaction that took the call, or in a matching stub. */
function keepCaptured(call: Call, scopeResults: readonly ScopeResult[], lastingStub: Answerer | undefined): void {
  for (const { taker } of scopeResults) taker?.pattern.keepCaptured(call);
  for (const { matches } of scopeResults) {
    for (const match of matches) {
      if (match.isStub) match.pattern.keepCaptured(call);
    }
  }
  lastingStub?.pattern.keepCaptured(call);
}
