import { kindOf } from '../model/errors.js';
import type { AnyFunction } from '../support/kinds.js';
import type { Steps } from '../support/steps.js';
import { explain, type Unsatisfied } from './diagram/explain.js';
import { judge } from './judge.js';

/** A failure that has not been explained yet, since most of a helper's never need to be. */
export type Miss = Unsatisfied | { readonly error: unknown };

/** Runs a condition for a helper. A misuse or a skip is not the condition's failure, and is thrown. */
export function* attempt(condition: AnyFunction, args: readonly unknown[]): Steps<Miss | undefined> {
  let miss: Miss | undefined;
  try {
    yield* judge(condition, args, (unsatisfied) => (miss = unsatisfied));
  } catch (error) {
    if (kindOf(error) === 'misuse' || kindOf(error) === 'skip') throw error;
    miss = { error };
  }
  return miss;
}

export function errorOf(miss: Miss): unknown {
  return 'error' in miss ? miss.error : explain(miss);
}
