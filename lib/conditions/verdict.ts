import { asPartOf, callingIteration, recordMisuse } from '../context/current.js';
import { raiseDoubt } from '../context/doubts.js';
import { errorKindOf } from '../model/errors.js';
import { types } from '../support/built-ins.js';
import type { Routine } from '../support/routine.js';
import { type AnyFunction, hasBrand, isObject, isThenable } from '../support/type-guards.js';
import { isDouble } from '../values/describing/doubles.js';
import { answersHold, withItemsAwaited } from './answers.js';
import { watchingPredicates } from './async-predicates.js';
import type { ConditionCall } from './condition-call.js';
import { explain, explainThrow } from './explain.js';
import { isRecordingEnabled, recorded } from './recording/recording.js';
import { doubtByValues } from './recording/value-rules.js';
import { factsOf } from './source/facts.js';
import { checkText } from './text-rules.js';
import { isTruthy, mistakeIn } from './truth.js';
import { doubtUnanswered } from './unanswered.js';

const FALSE_STEP =
  'A step compared and gave false, but its value is stored, and so not judged. Write the step as a statement, or return it.';
const NO_ANSWER =
  'The condition gives an answer on one path, but it took another and gave nothing, which passes. End it with return false, or return true.';

export function callOf(condition: object, args: readonly unknown[], isMatcher: boolean = false): ConditionCall {
  return {
    condition,
    args,
    isMatcher,
    isBlock: false,
    wasAsync: false,
    isJudged: false,
    recording: undefined,
    mismatches: undefined,
    unanswered: undefined,
    doubts: undefined,
  };
}

/** Calls a condition, once its text has passed, and gives what it gave. */
export function begin(call: ConditionCall, givesAnswers: boolean = true): unknown {
  const { condition, args } = call;
  checkText(condition);
  const run = callingIteration();
  const apply = (): unknown =>
    isRecordingEnabled() ? recorded(call) : Reflect.apply(condition as AnyFunction, undefined, args);
  const given = watchingPredicates(condition, run ? () => asPartOf(run, call, apply) : apply);
  const whole = givesAnswers ? withItemsAwaited(condition, given) : given;
  call.wasAsync = isThenable(whole);
  if (call.recording) call.recording.hasReturned = true;
  return whole;
}

/** Whether a condition passes. It gave `given`, and `value` is that or, for a promise, what it resolved to. */
export function passes(call: ConditionCall, given: unknown, value: unknown): boolean {
  call.isJudged = true;
  const facts = factsOf(call.condition);
  const isAssertion = call.wasAsync && (facts.passesByResolving === true || hasBrand(given, '__flags'));
  if (call.recording) doubtByValues(call, call.recording, value === undefined || value === true);
  if (!isAssertion && !holds(call.condition, value)) return false;
  for (const { ifIgnored } of call.mismatches ?? []) if (ifIgnored) throw recordMisuse(ifIgnored);
  for (const doubt of call.doubts ?? []) raiseDoubt(doubt);
  if (!isAssertion) doubtUnanswered(call, value);
  if (value === undefined && call.hasFalseStep && !facts.asserts)
    raiseDoubt({ name: 'unused-answer', message: () => FALSE_STEP });
  if (value === undefined && facts.mayLackAnswer) raiseDoubt({ name: 'missing-answer', message: () => NO_ANSWER });
  return true;
}

/** A failed condition whose diagram is not drawn yet, as helpers discard most failures. */
export type Unsatisfied = { readonly call: ConditionCall } & (
  { readonly value: unknown } | { readonly error: unknown }
);

/** Runs a condition for a helper. A misuse or a skip is not the condition's failure, and is thrown. */
export function* attempt(condition: object, args: readonly unknown[]): Routine<Unsatisfied | undefined> {
  const call = callOf(condition, args);
  try {
    const given = begin(call);
    const value: unknown = call.wasAsync ? yield given as PromiseLike<unknown> : given;
    return passes(call, given, value) ? undefined : { call, value };
  } catch (error) {
    if (errorKindOf(error) === 'misuse' || errorKindOf(error) === 'skip') throw error;
    return { call, error };
  }
}

export function errorOf(miss: Unsatisfied): unknown {
  if ('value' in miss) return explain(miss.call, miss.value);
  explainThrow(miss.call, miss.error);
  return miss.error;
}

/** Whether the value that a condition gave lets it pass. Throws for a value that can only be a mistake. */
export function holds(condition: object, value: unknown): boolean {
  if (value === undefined) return !factsOf(condition).undefinedIsMissing;
  if (!isObject(value) || isDouble(value)) return Boolean(value);
  if (typeof value === 'object' && hasBrand(value, '__flags') && !types.isPromise(value)) {
    if (!factsOf(condition).endsAtExpect) return true;
    throw recordMisuse(
      'The condition ends at expect(...), which asserts nothing. Add an assertion, such as .to.equal(1).',
    );
  }
  const mistake = mistakeIn(value);
  if (mistake) throw recordMisuse(`The condition gave ${mistake}.`);
  if (!Array.isArray(value)) return isTruthy(value);
  return isTruthy(value) && answersHold(condition, value);
}
