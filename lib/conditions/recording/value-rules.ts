// Raises the doubts that only the values of a recorded condition can show. suspects.ts has chosen the places to look at,
// and describes each kind.

import { callingIteration, withoutCountingCalls } from '../../context/current.js';
import { types } from '../../support/built-ins.js';
import { isObject, isThenable } from '../../support/type-guards.js';
import type { ConditionCall } from '../condition-call.js';
import { doubtPredicate, isNamedIn } from '../doubts/async-predicates.js';
import { raiseDoubtAboutCode } from '../doubts/slip-doubts.js';
import { withoutAwait } from '../source/expressions.js';
import { calledName } from '../source/names.js';
import { syntaxTreeOf } from '../source/syntax-tree.js';
import { numberingOf } from './recorded-values.js';
import type { AsyncPredicate, Recording, SuspectEntry } from './recording.js';
import { type Suspect, suspectsOf } from './suspects.js';

type DoubtName = Parameters<typeof raiseDoubtAboutCode>[0];

/**
 * The keys are the promises of steps and helpers. The block waits for those promises, so the user may drop them.
 *
 * The value says whether blockspec also judges the promise's result. If it does, a missing `await` hides no failure,
 * even in a test such as `if (promise)`.
 */
export const awaitedByBlock = new WeakMap<object, boolean>();

/**
 * `isTrueOrUndefined` describes the condition's value. Only with such a value can a condition pass with nothing
 * checked.
 */
export function doubtByValues(call: ConditionCall, recording: Recording, isTrueOrUndefined: boolean = false): void {
  const mayBeEmptyPass = isTrueOrUndefined && isOnlyCheck(call);
  for (const [index, entry] of recording.suspects.entries()) {
    const asyncPredicate = recording.asyncPredicates?.get(index);
    if (asyncPredicate) {
      doubtAsyncPredicate(call, asyncPredicate, findSuspect(call, recording, index));
      continue;
    }

    let name = findMisusedValue(call, recording, entry, index);
    if (mayBeEmptyPass) name ??= findEmptyPass(recording, entry);
    if (name) doubtSuspect(call, name, findSuspect(call, recording, index));
  }
}

/**
 * Whether this call is the only thing that can do the checking. It must be the body of a block, with no step or helper
 * that has a verdict. The feature must have no table, because in a table another row may reach the check.
 */
function isOnlyCheck(call: ConditionCall): boolean {
  if (!call.isBlock || call.hasJudgedPart) return false;
  const rowData = callingIteration()?.iteration.data ?? {};
  return Object.keys(rowData).length === 0;
}

/** Returns the doubt for an answer or a promise that is dropped, or for a promise that lacks an `await`. */
function findMisusedValue(
  call: ConditionCall,
  recording: Recording,
  [kind, part, relatedPart]: SuspectEntry,
  index: number,
): DoubtName | undefined {
  const { latestValues } = recording;
  const wasReached = part in latestValues;
  if (!wasReached) return undefined;
  const value = latestValues[part];

  switch (kind) {
    case 'question':
      if (isAnswer(value)) return 'dropped-answer';
      return isUnansweredQuestion(call, findSuspect(call, recording, index)) ? 'dropped-answer' : undefined;
    case 'last-call':
      if (typeof value === 'boolean' && !call.hasJudgedPart) return 'unused-answer';
      return isAbandonedPromise(value) ? 'dropped-promise' : undefined;
    case 'dropped-call':
      return isAbandonedPromise(value) ? 'dropped-promise' : undefined;
    case 'truth-test':
      return isUnjudgedPromise(value) ? 'missing-await' : undefined;
    case 'compared':
      // A comparison with an object may be meant to check that both are the same promise.
      return isUnjudgedPromise(value) && !isObject(latestValues[relatedPart]) ? 'missing-await' : undefined;
    default:
      return undefined;
  }
}

/** Returns the doubt for a condition that has passed only because there was nothing to check. */
function findEmptyPass(recording: Recording, [kind, part, relatedPart]: SuspectEntry): DoubtName | undefined {
  const { latestValues } = recording;
  switch (kind) {
    case 'skippable-assertion':
      return hasReachedAssertion(recording) ? undefined : 'nothing-checked';
    case 'array-of-every': {
      const array = latestValues[part];
      return Array.isArray(array) && array.length === 0 ? 'nothing-checked' : undefined;
    }
    case 'equal-members':
      return wasUndefined(recording, part) && wasUndefined(recording, relatedPart) ? 'both-undefined' : undefined;
    default:
      return undefined;
  }
}

function hasReachedAssertion({ suspects, latestValues }: Recording): boolean {
  return suspects.some(([kind, part]) => kind === 'skippable-assertion' && part in latestValues);
}

/** False for a part that was never reached. */
function wasUndefined({ latestValues }: Recording, part: number): boolean {
  return part in latestValues && latestValues[part] === undefined;
}

/** An answer is a primitive or a promise. An assertion, in contrast, returns `undefined` or an object for chaining. */
function isAnswer(value: unknown): boolean {
  return isObject(value) ? isUnjudgedPromise(value) : value !== undefined;
}

/**
 * A statement that looks like a question but produced no answer is usually an assertion. It is still a question if it
 * only reads a member, which may be misspelt, or if it calls a mock that has no answer.
 */
function isUnansweredQuestion(call: ConditionCall, suspect: Suspect | undefined): boolean {
  if (!suspect) return false;
  const { node } = suspect;
  const lastLink = node.type === 'ChainExpression' ? node.expression : node;
  const method = calledName(withoutAwait(lastLink));
  const isCall = method !== '';
  return !isCall || call.unanswered?.some(({ name }) => name === method) === true;
}

function isUnjudgedPromise(value: unknown): value is object {
  // Reading `then` from a Proxy, such as a mock, would run its trap.
  if (!isObject(value) || types.isProxy(value)) return false;
  const isJudged = awaitedByBlock.get(value) === true;
  return !isJudged && withoutCountingCalls(() => isThenable(value));
}

function isAbandonedPromise(value: unknown): boolean {
  return isUnjudgedPromise(value) && !awaitedByBlock.has(value);
}

/** Returns the suspect with its nodes. That means searching the condition again, so it is done only when it is needed. */
function findSuspect({ condition }: ConditionCall, recording: Recording, index: number): Suspect | undefined {
  const belongsToCondition = numberingOf(condition, recording) !== undefined;
  const parsed = belongsToCondition ? syntaxTreeOf(condition) : undefined;
  return parsed && suspectsOf(parsed.node)[index];
}

function doubtSuspect({ condition }: ConditionCall, name: DoubtName, suspect: Suspect | undefined): void {
  if (suspect) raiseDoubtAboutCode(name, condition, suspect.node);
}

function doubtAsyncPredicate(call: ConditionCall, predicate: AsyncPredicate, suspect: Suspect | undefined): void {
  // Without the plugin, async-predicates.ts finds some of these mistakes and names them `async-predicate`. The doubt
  // must have the same name whether or not the plugin is used.
  const showsWithoutPlugin = predicate.ranSynchronously && isNamedIn(call.condition, predicate.callback);
  const name = showsWithoutPlugin ? 'async-predicate' : 'promise-as-answer';
  doubtPredicate(name, suspect?.method ?? 'every');
}
