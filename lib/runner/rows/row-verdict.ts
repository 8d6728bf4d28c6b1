import { describeUnanswered } from '../../mocks/counting/checks.js';
import { errorKindOf } from '../../model/errors.js';
import type { Status } from '../../model/status.js';
import { safeGet } from '../../support/objects.js';
import { indent } from '../../support/words.js';
import { describeError, messageOf } from '../../values/printing/error-text.js';
import { showResponse } from '../../values/printing/print.js';
import { allResults } from '../blocks/block.js';
import { describeRow, failedIn, failingSteps, type TestFailure, trailOf } from '../failures/failure-message.js';
import type { Failure } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';

const LONGEST_ATTACHMENT = 4000;

/** `'excused'` is for a failure that was expected. Its test is pending, like one that is skipped. */
export type Verdict = 'passed' | 'skipped' | 'excused' | TestFailure;

export function isFailure(verdict: Verdict): verdict is TestFailure {
  return typeof verdict === 'object';
}

export function statusOf(verdict: Verdict): Status {
  if (isFailure(verdict)) return 'failed';
  return verdict === 'passed' ? 'passed' : 'skipped';
}

/** A doubt under `strict` is a misuse too. */
export function hasMisuse(failures: readonly Failure[]): boolean {
  return failures.some(({ error }) => errorKindOf(error) === 'misuse');
}

/** Whether Mocha's own retries must not excuse the failure. */
export function forbidsRetry({ isFinal, failures }: TestFailure): boolean {
  return isFinal === true || hasMisuse(failures);
}

/** How an iteration went. `earlier` are the errors of the attempts before it. */
export function verdictOf(run: IterationRun, earlier: readonly unknown[]): Verdict {
  const [first, ...later] = run.outcome.failures;
  if (!first && run.outcome.excused) return 'excused';
  if (!first) return run.isSkipped ? 'skipped' : 'passed';
  const { plan, row } = run.attempt;
  const isElsewhere = !run.trail.failedBlock && first.activity !== plan.activity;
  const context = [
    errorKindOf(first.error) === 'interaction' || errorKindOf(first.error) === 'misuse'
      ? undefined
      : describeUnanswered(run, first.error),
    ...responsesBeside(first.error, run),
    isElsewhere ? failedIn(first) : undefined,
    trailOf(allResults(run), failingSteps(run.steps?.results ?? [], run.outcome.failures)),
    plan.feature.where && describeRow(row),
    ...earlier.map(
      (error, index) =>
        `Attempt ${run.attempt.number - earlier.length + index} had failed with:\n${indent(describeError(error))}`,
    ),
    ...run.outcome.attachments.map(({ name, content, mediaType }) =>
      typeof content === 'string' && mediaType === 'text/plain' ? `${name}:\n${indent(tail(content))}` : undefined,
    ),
  ];
  return { failures: [first, ...later], context };
}

/** An assertion on a status says nothing of the body, which says why. */
function responsesBeside(error: unknown, { variables }: IterationRun): string[] {
  const [message, last] = [
    messageOf(error),
    Object.getOwnPropertyDescriptor(variables.values, 'result')?.value as unknown,
  ];
  return Object.entries({ "The error's response": safeGet(error, 'response'), result: last }).flatMap(
    ([name, value]) => {
      const text = showResponse(value);
      return text && !message.includes(text) ? `${name} is ${text}` : [];
    },
  );
}

/** The end of a log is where the trouble is. */
function tail(text: string): string {
  return (text.length > LONGEST_ATTACHMENT ? `…${text.slice(-LONGEST_ATTACHMENT)}` : text).trimEnd();
}
