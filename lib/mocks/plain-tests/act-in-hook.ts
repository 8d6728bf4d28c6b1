// Many suites act in a `before` hook, and only assert in their tests. sinon's assertions see the calls of that hook, but a count
// does not. So there a `.never()` could not fail.

import { hasOnlyChecks } from '../../conditions/source/only-checks.js';
import type { Call, DoubleState } from '../declaring/double-state.js';
import type { PlainAttempt } from './attempt.js';

const ACT_IS_IN_HOOK =
  'This test only declares and asserts, and a hook has called its double. The calls of a hook are not counted. Move the act into ' +
  'the test, below the declaration. Or check the calls that have been made, as with sinon.assert.notCalled(double.method).';

const calledInHooks = new WeakSet<DoubleState>();
let hasHookCalledAny = false;

export function noteCallInHook({ double }: Call): void {
  calledInHooks.add(double);
  hasHookCalledAny = true;
}

/** `fn` is the function of the test. Returns `undefined` unless its act seems to be in a hook. */
export function explainActInHook({ calls, scope }: PlainAttempt, fn: object | undefined): string | undefined {
  if (calls.length > 0 || !hasHookCalledAny || !fn) return undefined;
  const counted = scope.interactions.filter(({ isStub }) => !isStub).map(({ pattern }) => pattern.double);
  const named = [...counted, ...scope.noOtherCallsRules.flatMap(({ doubles }) => doubles)];
  const coversAll = scope.noOtherCallsRules.some(({ doubles }) => doubles.length === 0);
  const wasCalledInHook = coversAll || named.some((double) => calledInHooks.has(double));
  return wasCalledInHook && hasOnlyChecks(fn) ? ACT_IS_IN_HOOK : undefined;
}
