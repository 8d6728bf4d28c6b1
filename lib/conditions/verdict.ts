import { asPartOf, callingIteration, refuse } from '../context/current.js';
import { isDouble } from '../description/doubles.js';
import { kindOf } from '../model/errors.js';
import { types } from '../support/built-ins.js';
import { type AnyFunction, hasBrand, isFunction, isReference, isThenable } from '../support/kinds.js';
import type { Steps } from '../support/steps.js';
import { show } from '../text/print.js';
import { answersHold } from './answers.js';
import { doubtPromises, watchingPredicates } from './async-predicates.js';
import type { ConditionCall } from './condition-call.js';
import { explain, explainThrow } from './explain.js';
import { isRecordingEnabled, recorded } from './recording/recording.js';
import {
  discardedComparison,
  emptyCheck,
  endsAtExpect,
  givenComparison,
  givesPromisedAssertion,
  undefinedIsMissing,
} from './source/mistakes.js';
import { doubtCondition, doubtDeclarations } from './suspicious.js';
import { isTruthy, mistakeIn } from './truth.js';
import { doubtUnanswered } from './unanswered.js';

const EMPTY_CHECKS = {
  assertion: ['This assertion is unfinished, so it can never fail', 'End it with a call, such as .to.equal(1).'],
  callback: [
    'This async callback gives a promise, which is always truthy',
    'Use verifyEach(items, async (item) => ...).',
  ],
};

function thrownAway(comparison: string, fix: string): Error {
  return refuse(`This comparison's answer is thrown away, so it can never fail:\n\n  ${comparison}\n\n${fix}`);
}

export function callOf(condition: object, args: readonly unknown[], isMatcher: boolean = false): ConditionCall {
  return {
    condition,
    args,
    isMatcher,
    wasAsync: false,
    isJudged: false,
    recording: undefined,
    mismatches: undefined,
    unanswered: undefined,
  };
}

/** Calls a condition, once its text has passed, and gives what it gave. */
export function begin(call: ConditionCall): unknown {
  const { condition, args } = call;
  checkText(condition);
  const run = callingIteration();
  const apply = (): unknown =>
    isRecordingEnabled() ? recorded(call) : Reflect.apply(condition as AnyFunction, undefined, args);
  const given = watchingPredicates(condition, run ? () => asPartOf(run, call, apply) : apply);
  call.wasAsync = isThenable(given);
  return given;
}

/** Whether a condition passes. It gave `given`, and `value` is that or, for a promise, what it resolved to. */
export function passes(call: ConditionCall, given: unknown, value: unknown): boolean {
  call.isJudged = true;
  const isAssertion = call.wasAsync && passesByResolving(call.condition, given);
  if (!isAssertion && !holds(call.condition, value)) return false;
  for (const { ifIgnored } of call.mismatches ?? []) if (ifIgnored) throw refuse(ifIgnored);
  if (!isAssertion) doubtUnanswered(call, value);
  return true;
}

/** A failed condition whose diagram is not drawn yet, as helpers discard most failures. */
export type Unsatisfied = { readonly call: ConditionCall } & (
  { readonly value: unknown } | { readonly error: unknown }
);

/** Runs a condition for a helper. A misuse or a skip is not the condition's failure, and is thrown. */
export function* attempt(condition: object, args: readonly unknown[]): Steps<Unsatisfied | undefined> {
  const call = callOf(condition, args);
  try {
    const given = begin(call);
    const value: unknown = call.wasAsync ? yield given as PromiseLike<unknown> : given;
    return passes(call, given, value) ? undefined : { call, value };
  } catch (error) {
    if (kindOf(error) === 'misuse' || kindOf(error) === 'skip') throw error;
    return { call, error };
  }
}

export function errorOf(miss: Unsatisfied): unknown {
  if ('value' in miss) return explain(miss.call, miss.value);
  explainThrow(miss.call, miss.error);
  return miss.error;
}

/** Refuses a condition whose text shows that it could not fail. */
export function checkText(condition: object): void {
  const empty = emptyCheck(condition);
  if (empty) throw refuse(`${EMPTY_CHECKS[empty.kind][0]}:\n\n  ${empty.code}\n\n${EMPTY_CHECKS[empty.kind][1]}`);
  const discarded = discardedComparison(condition);
  if (discarded !== undefined) {
    throw thrownAway(
      discarded,
      'Return it, assert it, or check several with verifyAll(() => a === b, () => c === d) or verifyEach(items, ...).',
    );
  }
  doubtCondition(condition);
}

/** Refuses a callback of `interactions` that has a condition in it, which nothing would judge. */
export function checkDeclarations(declare: unknown): void {
  if (!isFunction(declare))
    throw refuse(`interactions() needs a function that declares calls with on(), but got ${show(declare)}.`);
  const comparison = discardedComparison(declare) ?? givenComparison(declare);
  if (comparison !== undefined) {
    throw thrownAway(
      comparison,
      'interactions(...) only declares calls. Move it to an .and(() => ...) after the clause, or in a that(), return it.',
    );
  }
  doubtDeclarations(declare);
}

/** Whether `promise`, which a condition gave, is an assertion, and so passes with whatever value it resolves to. */
function passesByResolving(condition: object, promise: unknown): boolean {
  return hasBrand(promise, '__flags') || givesPromisedAssertion(condition) === true;
}

/** Whether the value that a condition gave lets it pass. Throws for a value that can only be a mistake. */
export function holds(condition: object, value: unknown): boolean {
  if (value === undefined) return !undefinedIsMissing(condition);
  if (!isReference(value) || isDouble(value)) return Boolean(value);
  if (typeof value === 'object' && hasBrand(value, '__flags') && !types.isPromise(value)) {
    if (!endsAtExpect(condition)) return true;
    throw refuse('The condition ends at expect(...), which asserts nothing. Add an assertion, such as .to.equal(1).');
  }
  const mistake = mistakeIn(value);
  if (mistake) throw refuse(`The condition gave ${mistake}.`);
  if (!Array.isArray(value)) return isTruthy(value);
  doubtPromises(condition, value);
  return isTruthy(value) && answersHold(condition, value);
}
