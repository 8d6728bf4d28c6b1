import { asPartOf, callingIteration } from '../context/current.js';
import { type AnyFunction, isThenable } from '../support/type-guards.js';
import { checkSlips } from './check-slips.js';
import type { ConditionCall } from './condition-call.js';
import { watchingPredicates } from './doubts/async-predicates.js';
import { withItemsAwaited } from './judging/await-items.js';
import { callAndRecord, isRecordingEnabled } from './recording/recording.js';

/**
 * Checks the source of a condition for slips, calls the condition, and returns what it returned. If that is a list with
 * promises among its answers, this returns a promise of the list with their values.
 */
export function runCondition(call: ConditionCall): unknown {
  const { condition } = call;
  checkSlips(condition);

  const run = callingIteration();
  const invoke = (): unknown => {
    if (isRecordingEnabled()) return callAndRecord(call);
    return Reflect.apply(condition as AnyFunction, undefined, call.args);
  };
  // Tracing lets `matches()` and the doubles find `call`, also after an `await`.
  const invokeTraced = run ? () => asPartOf(run, call, invoke) : invoke;
  const returned = watchingPredicates(condition, invokeTraced);

  const outcome = call.isValueKept ? returned : withItemsAwaited(condition, returned);
  call.wasAsync = isThenable(outcome);
  if (call.recording) call.recording.hasReturned = true;
  return outcome;
}
