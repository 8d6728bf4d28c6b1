import { raiseDoubt } from '../../context/doubts.js';
import type { ConditionCall } from '../condition-call.js';
import type { Judgement } from '../judging/judge.js';
import { doubtByValues } from '../recording/value-rules.js';
import { factsOf } from '../source/facts.js';
import { doubtEmptyCollection } from './empty-collections.js';
import { doubtEmptyLookup } from './empty-lookups.js';
import { doubtList } from './list-doubts.js';
import { doubtSteps } from './step-doubts.js';
import { doubtUnanswered } from './unanswered-mocks.js';

const NO_ANSWER =
  'The condition gives an answer on one path, but it took another and gave nothing, which passes. End it with return false, or return true.';

/**
 * Raises the doubts about a condition that has been judged. The doubts about slips were raised before the condition
 * ran.
 */
export function raiseDoubts(call: ConditionCall, judgement: Judgement): void {
  const { value } = judgement;

  const isTrueOrUndefined = value === true || value === undefined;

  // These doubts are raised even if the condition failed, because a missing `await`, for example, may explain the
  // failure.
  if (call.recording) doubtByValues(call, call.recording, isTrueOrUndefined);
  if (judgement.acceptedList) doubtList(call.condition, judgement.acceptedList);
  if (!judgement.passed) return;

  for (const doubt of call.doubts ?? []) raiseDoubt(doubt);
  if (isTrueOrUndefined && !judgement.isResolvedAssertion) doubtUnanswered(call, value);
  doubtSteps(call, value);
  if (value === undefined) doubtMissingAnswer(call);
  if (judgement.isResolvedAssertion) return;
  if (value === undefined || judgement.acceptedList) doubtEmptyLookup(call, judgement);
  doubtEmptyCollection(call.condition, judgement);
}

/**
 * A condition that returns nothing passes, as if it had asserted. But the user may have forgotten a `return`.
 */
function doubtMissingAnswer(call: ConditionCall): void {
  const { mayLackAnswer } = factsOf(call.condition);
  if (mayLackAnswer) raiseDoubt({ name: 'missing-answer', message: () => NO_ANSWER });
}
