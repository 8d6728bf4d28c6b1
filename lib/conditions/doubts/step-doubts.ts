// The doubts about a step that gave `false` or failed, in a condition that passed all the same.

import { raiseDoubt } from '../../context/doubts.js';
import { isAssertionFailure } from '../../values/printing/error-text.js';
import type { ConditionCall } from '../condition-call.js';
import { factsOf } from '../source/facts.js';

const STORED_STEP =
  'A step compared and gave false, but its value is stored, and so not judged. Write the step as a statement, or return it.';

/** Call this when a step has given `false`, and the source of `call` shows that nothing reads that answer. */
export function noteUnreadAnswer(call: ConditionCall, label: string): void {
  // The source has already raised a doubt about an answer that nothing reads.
  if (factsOf(call.condition).slips.some(({ kind }) => kind === 'unused-answer')) return;
  note(
    call,
    `The step "${label}" gave false, and nothing reads that answer. ` +
      'Return the answer or assert it, or assert inside the step. If that is meant, write void (await step(...)).',
  );
}

/** Call this when a step that `call` has started fails, also if the step is written in a helper. */
export function noteFailedStep(call: ConditionCall, label: string, error: unknown): void {
  if (!isAssertionFailure(error) || !factsOf(call.condition).ignoresSettledResults) return;
  note(
    call,
    `The step "${label}" failed, but Promise.allSettled took its failure, and nothing reads the results. ` +
      'Use Promise.all, or check the results. If that is meant, write void (await Promise.allSettled(...)).',
  );
}

/** A doubt is printed once for each place, so only the first message is kept. */
function note(call: ConditionCall, message: string): void {
  call.unreadStep ??= message;
  // A step that nothing awaits may end after the verdict.
  if (call.hasPassed) raiseUnreadStep(message);
}

/** Raises the doubts about the steps of a condition that has passed with `value`. */
export function doubtSteps(call: ConditionCall, value: unknown): void {
  const checksNothingElse = value === undefined && !factsOf(call.condition).hasAssertion;
  if (call.hasFalseStep && checksNothingElse) raiseDoubt({ name: 'unused-answer', message: () => STORED_STEP });
  else if (call.unreadStep) raiseUnreadStep(call.unreadStep);
}

function raiseUnreadStep(message: string): void {
  raiseDoubt({ name: 'unread-step', message: () => message });
}
