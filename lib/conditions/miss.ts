import { kindOf } from '../model/errors.js';
import { type AnyFunction, isThenable } from '../support/kinds.js';
import type { Steps } from '../support/steps.js';
import { explain, type Unsatisfied } from './diagram/explain.js';
import { callCondition, passes } from './verdict.js';

/** A failure that has not been explained yet, since most of a helper's never need to be. */
export type Miss = Unsatisfied | { readonly error: unknown };

/** Runs a condition for a helper. A misuse or a skip is not the condition's failure, and is thrown. */
export function* attempt(condition: AnyFunction, args: readonly unknown[]): Steps<Miss | undefined> {
  try {
    const given = callCondition(condition, args);
    const wasAsync = isThenable(given);
    const value = wasAsync ? yield given : given;
    return passes(condition, args, given, value) ? undefined : { condition, args, value, wasAsync };
  } catch (error) {
    if (kindOf(error) === 'misuse' || kindOf(error) === 'skip') throw error;
    return { error };
  }
}

export function errorOf(miss: Miss): unknown {
  return 'error' in miss ? miss.error : explain(miss);
}
