// Handles a call or an event while a plain test is running. It is counted as in an iteration, and is also logged.

import { countCall } from '../counting/count-call.js';
import { useLastingStub } from '../counting/stubs.js';
import { recordCall } from '../declaring/call-text.js';
import type { Answerer, Call } from '../declaring/double-state.js';
import { doubtAboutRule } from '../doubts/broken-rule.js';
import { doubtCountedCall } from '../doubts/counted-calls.js';
import { doubtIfWouldBeRejected } from '../doubts/uncounted-calls.js';
import { copyArguments } from './arguments-as-they-were.js';
import { endOfCallingTest, type PlainAttempt } from './attempt.js';
import { isStubbedForThisTest } from './test-span.js';

/** Returns what answers the call. It throws if the call is rejected. */
export function handleInPlainTest(call: Call, attempt: PlainAttempt): Answerer | undefined {
  if (isLeftoverCall(call)) {
    if (attempt.hasChecks) noteLeftoverCall(call, attempt);
    return useLastingStub(call);
  }
  if (!attempt.hasChecks || !attempt.declarations.isCountable(call)) {
    logCall(call, attempt, { wasTaken: false });
    return useLastingStub(call);
  }

  const result = countCall(call, {
    whenScope: undefined,
    iterationScope: attempt.scope,
    isStubbed: isStubbedForThisTest,
  });
  doubtCountedCall(call, result, attempt);
  const [violation] = result.violations;
  if (violation) {
    // The error is also recorded, so that a `catch` in the subject cannot hide it.
    attempt.fail(violation);
    throw violation;
  }
  logCall(call, attempt, { wasTaken: result.inIteration.taker !== undefined });
  return result.answerer;
}

function logCall(call: Call, attempt: PlainAttempt, { wasTaken }: { wasTaken: boolean }): void {
  const argsAsTheyWere = copyArguments(call.args);
  attempt.calls.push({ call, argsAsTheyWere, historyLength: attempt.history.length, wasTaken });
}

/** As in an iteration, a double that was made after the earlier test had ended was handed to its code on purpose. */
function isLeftoverCall(call: Call): boolean {
  const endOfCaller = endOfCallingTest();
  return endOfCaller !== undefined && call.double.madeAt < endOfCaller;
}

function noteLeftoverCall(call: Call, attempt: PlainAttempt): void {
  const { declarations, scope } = attempt;
  if (!declarations.mentions(call)) return;
  attempt.leftoverCalls++;
  const callText = recordCall(call);
  const createDoubt = doubtAboutRule(
    'leftover-call',
    (rule) =>
      `${callText()} was not counted, as it came from code that an earlier test left running, but would have broken ${rule}. ` +
      'Stop that code in its own test. If the tests share it, start it in a before hook.',
  );
  doubtIfWouldBeRejected(call, scope, declarations, createDoubt);
}
