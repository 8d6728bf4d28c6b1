import { asPartOf, callingIteration, refuse } from '../context/current.js';
import { kindOf } from '../model/errors.js';
import { isThenable } from '../support/kinds.js';
import type { Steps } from '../support/steps.js';
import { watchingPredicates } from './async-predicates.js';
import type { ConditionCall } from './condition-call.js';
import { explain, explainThrow } from './explain.js';
import { recorded } from './recording/recording.js';
import { doubtUnanswered } from './unanswered.js';
import { checkText, holds, passesByResolving } from './verdict.js';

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
    recorded(
      (): unknown => Reflect.apply(condition as () => unknown, undefined, args),
      (recording) => (call.recording = recording),
    );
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

/** A failure that has not been explained yet, since most of a helper's never need to be. */
export type Miss = { readonly call: ConditionCall } & ({ readonly value: unknown } | { readonly error: unknown });

/** Runs a condition for a helper. A misuse or a skip is not the condition's failure, and is thrown. */
export function* attempt(condition: object, args: readonly unknown[]): Steps<Miss | undefined> {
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

export function errorOf(miss: Miss): unknown {
  if ('value' in miss) return explain(miss.call, miss.value);
  explainThrow(miss.call, miss.error);
  return miss.error;
}
