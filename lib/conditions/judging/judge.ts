// Decides whether the value of a condition passes. docs/reference/conditions.md lists the rules, under "What fails".

import { types } from '../../support/built-ins.js';
import { isObject } from '../../support/type-guards.js';
import { isDouble } from '../../values/describing/doubles.js';
import type { ConditionCall } from '../condition-call.js';
import { factsOf } from '../source/facts.js';
import { type ListReading, readList } from './read-list.js';
import { isChaiAssertion, isTruthy, mistakeIn } from './truth.js';

export interface Judgement {
  /** The value that was judged. */
  readonly value: unknown;
  readonly passed: boolean;
  /** If the condition can only be a mistake, this message explains the mistake, and `passed` is false. */
  readonly refusal?: string;
  /** The condition passed because its promise is an assertion and resolved. The value played no part. */
  readonly isResolvedAssertion?: boolean;
  /** Set if the value is a list that is not empty, and has no answer that certainly fails. */
  readonly acceptedList?: ListReading;
}

const ENDS_AT_EXPECT =
  'The condition ends at expect(...), which asserts nothing. Add an assertion, such as .to.equal(1).';

/** `returned` is what the condition returned. `value` is `await returned`. */
export function judgeCondition(call: ConditionCall, returned: unknown, value: unknown): Judgement {
  const judgement: Judgement = isAsyncAssertion(call, returned)
    ? { value, passed: true, isResolvedAssertion: true }
    : judgeValue(call.condition, value);
  if (!judgement.passed) return judgement;

  // A snapshot that differs must fail the condition, even if the condition ignores that `matchesSnapshot` returned
  // false.
  const refusal = call.mismatches?.find(({ ifIgnored }) => ifIgnored)?.ifIgnored;
  return refusal ? { ...judgement, passed: false, refusal } : judgement;
}

function isAsyncAssertion({ condition, wasAsync }: ConditionCall, returned: unknown): boolean {
  return wasAsync && (factsOf(condition).passesByResolving || isChaiAssertion(returned));
}

export function judgeValue(condition: object, value: unknown): Judgement {
  if (value === undefined) return { value, passed: !factsOf(condition).undefinedIsMissing };
  // Looking at the members of a double would count as a use of that double.
  if (!isObject(value) || isDouble(value)) return { value, passed: Boolean(value) };

  const isSyncChaiAssertion = typeof value === 'object' && isChaiAssertion(value) && !types.isPromise(value);
  if (isSyncChaiAssertion) {
    // chai would have thrown if the assertion had failed. So it has passed, unless it is a bare `expect(…)`.
    return factsOf(condition).endsAtExpect ? refused(value, ENDS_AT_EXPECT) : { value, passed: true };
  }

  const mistake = mistakeIn(value);
  if (mistake) return refused(value, `The condition gave ${mistake}.`);
  if (Array.isArray(value) && value.length > 0) return judgeList(condition, value);
  return { value, passed: isTruthy(value) };
}

function judgeList(condition: object, value: readonly unknown[]): Judgement {
  const list = readList(condition, value);
  if (!list.isListOfAnswers || list.failedItems.length === 0) return { value, passed: true, acceptedList: list };

  const mistakenItem = list.failedItems.find(({ mistake }) => mistake);
  if (!mistakenItem) return { value, passed: false };
  return refused(value, `Answer ${mistakenItem.index + 1} of this list is ${mistakenItem.mistake}.`);
}

function refused(value: unknown, refusal: string): Judgement {
  return { value, passed: false, refusal };
}
