// What the doubts about late calls and leftover calls have in common. Neither kind is counted, so this file applies the rules of
// counting to such a call as a trial, without changing any real count.

import type { CountedTest, RunningIteration } from '../../context/current.js';
import { chooseTaker } from '../counting/rules.js';
import type { Scope } from '../counting/scope.js';
import type { Call, DoubleState } from '../declaring/double-state.js';
import type { Declarations } from '../iteration/declarations.js';
import { type CreateDoubt, noOtherCallsRuleOf, orderRuleOf, raiseUnlessFailed } from './broken-rule.js';
import { addShadowCall, realAndShadowCalls } from './shadow-count.js';

/** Raises a doubt if the scope would have rejected the call: as one too many, as out of order, or by `noOtherCalls()`. */
export function doubtIfWouldBeRejected(
  call: Call,
  scope: Scope,
  declarations: Declarations<CountedTest>,
  createDoubt: CreateDoubt,
): void {
  if (!declarations.isCountable(call)) return;
  const { run } = declarations;
  const matches = scope.interactions.filter((interaction) => interaction.matches(call));
  const { taker, exceeded } = chooseTaker(matches, (match) => realAndShadowCalls(scope, match));

  // The shadow count raises the doubt about too many calls.
  const countedFor = taker ?? exceeded;
  if (countedFor) addShadowCall(run, scope, countedFor, createDoubt);

  if (taker && scope.isOutOfOrder(taker)) raiseUnlessFailed(run, createDoubt, orderRuleOf(taker));

  // `noOtherCalls()` rejects only a call that matches no interaction and no stub.
  if (matches.length > 0) return;
  const rule = scope.findNoOtherCallsRule(call);
  if (rule && !declarations.findStub(call)) raiseUnlessFailed(run, createDoubt, noOtherCallsRuleOf(rule));
}

/** Whether the iteration made the double, as opposed to a double that several tests share. */
export function wasMadeDuring({ madeAt }: DoubleState, { startedAt, endedAt }: RunningIteration): boolean {
  return madeAt >= startedAt && madeAt < endedAt;
}
