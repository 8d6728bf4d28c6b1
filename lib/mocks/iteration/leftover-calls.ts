// A leftover call comes from code that an earlier iteration left running, such as a timer. The running iteration does not count it.

import { callingIteration, type RunningIteration } from '../../context/current.js';
import { recordCall } from '../declaring/call-text.js';
import type { Call } from '../declaring/double-state.js';
import { type CreateDoubt, doubtAboutRule } from '../doubts/broken-rule.js';
import { doubtIfWouldBeRejected, wasMadeDuring } from '../doubts/uncounted-calls.js';
import type { Declarations } from './declarations.js';

/** If this is a leftover call, returns the earlier iteration that started the calling code. */
export function findLeftoverSource(call: Call, run: RunningIteration): RunningIteration | undefined {
  const caller = callingIteration();
  if (!caller?.ended || run.leftoverCalls === 'count') return undefined;
  // If the double was made after the earlier iteration had ended, the running iteration must have handed it to the old code on
  // purpose, for example to a queue that the tests share. Such a call is counted as usual.
  const isDoubleNewer = call.double.madeAt >= caller.endedAt;
  return isDoubleNewer ? undefined : caller;
}

/** Notes the call for the message of too few calls, and doubts the call if counting would have rejected it. */
export function noteLeftoverCall(call: Call, earlierIteration: RunningIteration, declarations: Declarations): void {
  const concernsOnlyEarlierIteration = wasMadeDuring(call.double, earlierIteration) && !declarations.mentions(call);
  if (concernsOnlyEarlierIteration) return;

  const isIgnoredOnPurpose = declarations.run.leftoverCalls === 'ignore';
  for (const scope of declarations.openScopes) {
    scope.leftoverCalls++;
    if (isIgnoredOnPurpose) continue;
    const createDoubt = leftoverCallDoubt(recordCall(call), earlierIteration.iteration.name);
    doubtIfWouldBeRejected(call, scope, declarations, createDoubt);
  }
}

function leftoverCallDoubt(callText: () => string, iterationName: string): CreateDoubt {
  return doubtAboutRule(
    'leftover-call',
    (rule) =>
      `${callText()} was not counted, as it came from code that "${iterationName}" left running, but would have broken ${rule}. ` +
      "To count such calls, add .leftoverCalls('count') to the feature or its spec; to leave them out, .leftoverCalls('ignore').",
  );
}
