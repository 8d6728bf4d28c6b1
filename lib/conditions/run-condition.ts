import { asPartOf, callingIteration } from '../context/current.js';
import { type AnyFunction, isThenable } from '../support/type-guards.js';
import { checkSlips } from './check-slips.js';
import type { ConditionCall } from './condition-call.js';
import { watchingPredicates } from './doubts/async-predicates.js';
import { withItemsAwaited } from './judging/await-items.js';
import { callAndRecord, isRecordingEnabled } from './recording/recording.js';

/**
 * Checks the source of a condition for slips, calls the condition, and returns what the condition returned. For a list
 * such as `[repo.exists(1), total === 2]` that holds a promise, it returns a promise of the list of resolved values.
 */
export function runCondition(call: ConditionCall): unknown {
  const { condition } = call;
  checkSlips(condition);

  const run = callingIteration();
  const invoke = (): unknown => {
    if (isRecordingEnabled()) return callAndRecord(call);
    return Reflect.apply(condition as AnyFunction, undefined, call.args);
  };
  // `asPartOf` lets `matches()` and the doubles find `call` with `callingCondition()`, even after an `await`.
  const invokeTraced = run ? () => asPartOf(run, call, invoke) : invoke;
  const returned = watchingPredicates(condition, invokeTraced);

  // A value that is not judged must reach the user's code unchanged.
  const outcome = call.isValueKept ? returned : withItemsAwaited(condition, returned);
  call.wasAsync = isThenable(outcome);
  if (call.recording) call.recording.hasReturned = true;
  return outcome;
}
