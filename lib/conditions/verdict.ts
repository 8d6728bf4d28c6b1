// What a condition returns goes through three stages, and each has a folder:
//
//   judging/     decides whether the value passes. It raises no doubt, and fails no test.
//   doubts/      reads the judgement, and warns of a pass that is probably wrong.
//   explaining/  makes the message of a failure. It cannot change the judgement.
//
// All three ask source/ what the condition's code shows.

import { recordMisuse } from '../context/current.js';
import type { ConditionCall } from './condition-call.js';
import { doubtList } from './doubts/list-doubts.js';
import { raiseDoubts } from './doubts/raise-doubts.js';
import { explain } from './explaining/explain.js';
import { judgeCondition, judgeValue } from './judging/judge.js';

export interface FailedCondition {
  /** The value that did not pass. */
  readonly value: unknown;
  /** Makes the error, with its diagram. That is slow, and a helper such as `eventually` discards most failures. */
  explain(): Error;
}

/**
 * Returns `undefined` if the condition passes. Throws a misuse if its value can only be a mistake.
 * `returned` is what the condition returned, and `value` is `await returned`.
 */
export function reachVerdict(call: ConditionCall, returned: unknown, value: unknown): FailedCondition | undefined {
  call.isJudged = true;
  const judgement = judgeCondition(call, returned, value);
  call.hasPassed = judgement.passed;

  raiseDoubts(call, judgement);

  if (judgement.refusal) throw recordMisuse(judgement.refusal);
  if (judgement.passed) return undefined;
  return { value, explain: () => explain(call, value) };
}

/** The shorter verdict for the condition of a `that()` matcher. It raises only the doubts about a returned list. */
export function passesAsMatcher(condition: object, value: unknown): boolean {
  const judgement = judgeValue(condition, value);
  if (judgement.acceptedList) doubtList(condition, judgement.acceptedList);
  if (judgement.refusal) throw recordMisuse(judgement.refusal);
  return judgement.passed;
}
