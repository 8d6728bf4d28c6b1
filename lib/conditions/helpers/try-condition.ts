import { callingIteration } from '../../context/current.js';
import { errorKindOf } from '../../model/errors.js';
import type { Routine } from '../../support/routine.js';
import { type ConditionCall, createConditionCall } from '../condition-call.js';
import { explainedError } from '../explaining/explain.js';
import { runCondition } from '../run-condition.js';
import { type FailedCondition, reachVerdict } from '../verdict.js';
import { callingMismatchLog, type MismatchLog } from './plain-mismatches.js';

/**
 * The failure of a condition, which either returned a failing value or threw. `explain` returns the error to report.
 */
export type FailedAttempt = FailedCondition | { readonly error: unknown; explain(): unknown };

/** Runs a condition for a helper, and returns its failure. Returns `undefined` if it passes. */
export function* tryCondition(condition: object, args: readonly unknown[]): Routine<FailedAttempt | undefined> {
  const call = createConditionCall(condition, args);
  const plainLog = callingIteration() ? undefined : callingMismatchLog();
  const countBefore = plainLog?.count ?? 0;
  try {
    const returned = runCondition(call);
    const value: unknown = call.wasAsync ? yield returned as PromiseLike<unknown> : returned;
    const failure = reachVerdict(call, returned, value);
    if (failure) takeMismatches(call, plainLog, countBefore);
    return failure;
  } catch (error) {
    // A misuse or a skip is not a failure of the condition, so a helper must not collect it or try again.
    const kind = errorKindOf(error);
    if (kind === 'misuse' || kind === 'skip') throw error;
    takeMismatches(call, plainLog, countBefore);
    return { error, explain: () => explainedError({ call, error }) };
  }
}

/** Outside an iteration, `matches()` cannot find the condition that called it. So the condition takes what was logged meanwhile. */
function takeMismatches(call: ConditionCall, log: MismatchLog | undefined, countBefore: number): void {
  if (!log || log.count === countBefore) return;
  call.mismatches = log.latest(log.count - countBefore).map((mismatch) => mismatch.describe());
}
