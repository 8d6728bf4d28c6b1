import { errorKindOf } from '../../model/errors.js';
import type { Routine } from '../../support/routine.js';
import { createConditionCall } from '../condition-call.js';
import { explainedError } from '../explaining/explain.js';
import { runCondition } from '../run-condition.js';
import { type FailedCondition, reachVerdict } from '../verdict.js';

/**
 * The failure of a condition, which either returned a failing value or threw. `explain` returns the error to report.
 */
export type FailedAttempt = FailedCondition | { readonly error: unknown; explain(): unknown };

/** Runs a condition for a helper, and returns its failure. Returns `undefined` if it passes. */
export function* tryCondition(condition: object, args: readonly unknown[]): Routine<FailedAttempt | undefined> {
  const call = createConditionCall(condition, args);
  try {
    const returned = runCondition(call);
    const value: unknown = call.wasAsync ? yield returned as PromiseLike<unknown> : returned;
    return reachVerdict(call, returned, value);
  } catch (error) {
    // A misuse or a skip is not a failure of the condition, so a helper must not collect it or try again.
    const kind = errorKindOf(error);
    if (kind === 'misuse' || kind === 'skip') throw error;
    return { error, explain: () => explainedError({ call, error }) };
  }
}
