// A step that is written in a condition, as in `() => { step('is paid', () => due === 0); }`, has a body that is a
// condition too. This file runs such a body, so that every rule about conditions applies to it.

import type { AnyFunction } from '../../support/type-guards.js';
import { type ConditionCall, createConditionCall } from '../condition-call.js';
import { noteUnreadAnswer } from '../doubts/step-doubts.js';
import { explainThrow } from '../explaining/explain.js';
import { doubtByValues } from '../recording/value-rules.js';
import { runCondition } from '../run-condition.js';
import { factsOf } from '../source/facts.js';
import type { WrittenStep } from '../source/find-steps.js';
import { reachVerdict } from '../verdict.js';

/** A call of `step()` that is running. */
export interface StepCall {
  readonly label: string;
  readonly body: AnyFunction;
  /** True if the call is made in another step of the same condition. */
  readonly isInOtherStep: boolean;
}

export interface ConditionStep {
  /** False if the condition uses the step's value, as in `const id = step(…)`. Such a step may return `false`. */
  readonly isJudged: boolean;
  /** Runs the body of the step. */
  readonly run: () => unknown;
}

/**
 * How to run a step that the condition `outer` has started. Returns `undefined` if the step is written elsewhere, as in
 * a helper.
 */
export function asConditionStep(outer: ConditionCall, step: StepCall): ConditionStep | undefined {
  const written = findWrittenStep(factsOf(outer.condition).steps, step);
  if (!written) return undefined;
  // `outer` may itself be a step that is not judged. In that case, a step that `outer` returns is not judged either.
  const isReturnedForJudging = written.use === 'returned' && !outer.isValueKept;
  const isJudged = written.use === 'statement' || isReturnedForJudging;

  const call = createConditionCall(step.body, []);
  call.isBlock = outer.isBlock && isJudged;
  call.isValueKept = !isJudged;
  const onFalse = (): void => {
    if (written.isAnswerUnread()) noteUnreadAnswer(outer, step.label);
  };
  return { isJudged, run: () => runBody(call, outer, onFalse) };
}

/** Finds the running step among the steps in the condition's source, by comparing labels and bodies. */
function findWrittenStep(
  steps: readonly WrittenStep[],
  { label, body, isInOtherStep }: StepCall,
): WrittenStep | undefined {
  const withSameLabel = steps.filter(({ labelPattern }) => labelPattern.test(label));
  let candidates = withSameLabel.filter((step) => step.hasBody(body));
  if (candidates.length === 0 && !isInOtherStep) {
    // In `step('label', someFunction)`, the body could be any function, so the label alone must do. That guess is not
    // made for a step inside another step, because `steps` lists only the outermost steps.
    candidates = withSameLabel.filter(({ isBodyWrittenOut }) => !isBodyWrittenOut);
  }
  return candidates.toSorted(likeliestFirst)[0];
}

/** Prefers the step whose label has more fixed text, as opposed to `.*`. In a tie, it prefers a judged step. */
function likeliestFirst(a: WrittenStep, b: WrittenStep): number {
  const fixedLength = (step: WrittenStep): number => step.labelPattern.source.replaceAll('.*', '').length;
  const rank = (step: WrittenStep): number => (step.use === 'kept' ? 1 : 0);
  if (fixedLength(a) !== fixedLength(b)) return fixedLength(b) - fixedLength(a);
  return rank(a) - rank(b);
}

/** `onFalse` is called if the step is not judged, and gives `false`. */
function runBody(call: ConditionCall, outer: ConditionCall, onFalse: () => void): unknown {
  if (!call.isValueKept) outer.hasJudgedPart = true;

  function explainAndRethrow(error: unknown): never {
    explainThrow(call, error);
    outer.explainedError = error;
    throw error;
  }

  function finish(returned: unknown, value: unknown): unknown {
    if (call.isValueKept) {
      passNotesOutwards(call, outer, value);
      if (value === false) onFalse();
      return value;
    }
    const failure = reachVerdict(call, returned, value);
    if (failure) throw failure.explain();
    // The step has passed, but the outer condition may return the step's value and have it judged again. A falsy value
    // or a list could fail or raise a doubt there, so `true` takes its place.
    const couldBeJudgedOtherwise = !value || Array.isArray(value);
    return couldBeJudgedOtherwise ? true : value;
  }

  let returned: unknown;
  try {
    returned = runCondition(call);
  } catch (error) {
    explainAndRethrow(error);
  }
  if (!call.wasAsync) return finish(returned, returned);
  return Promise.resolve(returned).then((value) => finish(returned, value), explainAndRethrow);
}

/** A step that is not judged has no verdict, so its mismatches and doubts are moved to the outer condition. */
function passNotesOutwards(call: ConditionCall, outer: ConditionCall, value: unknown): void {
  if (call.recording) doubtByValues(call, call.recording);
  if (value === false && factsOf(call.condition, 'other').returnsOnlyComparisons) outer.hasFalseStep = true;
  outer.unreadStep ??= call.unreadStep;
  outer.mismatches = appended(outer.mismatches, call.mismatches);
  outer.doubts = appended(outer.doubts, call.doubts);
  outer.unanswered = appended(outer.unanswered, call.unanswered);
}

function appended<Item>(list: Item[] | undefined, more: readonly Item[] | undefined): Item[] | undefined {
  if (!more) return list;
  // The list is extended in place, as a copy for each of many steps would take quadratic time.
  const extended = list ?? [];
  for (const item of more) extended.push(item);
  return extended;
}
