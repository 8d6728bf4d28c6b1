import { describeMockHints } from '../../mocks/iteration/failure-hints.js';
import { errorKindOf } from '../../model/errors.js';
import type { Attachment } from '../../model/events.js';
import type { Status } from '../../model/status.js';
import { safeGet } from '../../support/objects.js';
import { indent } from '../../support/words.js';
import { describeError, messageOf } from '../../values/printing/error-text.js';
import { showResponse } from '../../values/printing/print.js';
import { allResults } from '../blocks/block.js';
import { describeRow, describeTrail, failedIn, failingSteps, type TestFailure } from '../failures/failure-message.js';
import type { Failure } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';

/** The most characters of an attachment that a failure's message shows. */
const LONGEST_ATTACHMENT = 4000;

/** `'excused'` is for a failure that was expected. Its test is pending, like a skipped test. */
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

/** How an iteration went. `earlierErrors` are the errors of the attempts before it. */
export function verdictOf(run: IterationRun, earlierErrors: readonly unknown[]): Verdict {
  const [first, ...later] = run.outcome.failures;
  if (first) return { failures: [first, ...later], context: contextOfFailure(run, first, earlierErrors) };
  if (run.outcome.excused) return 'excused';
  return run.isSkipped ? 'skipped' : 'passed';
}

/** The paragraphs that follow the message of the iteration's first failure. */
function contextOfFailure(
  run: IterationRun,
  first: Failure,
  earlierErrors: readonly unknown[],
): (string | undefined)[] {
  const { plan, row } = run.attempt;
  const kind = errorKindOf(first.error);
  const explainsItself = kind === 'interaction' || kind === 'misuse';
  // The list of blocks shows where a block failed, but not where a fixture or a listener did.
  const isInBlock = run.trail.failedBlock !== undefined;
  // `plan.activity` is the feature in general, which is not worth naming.
  const needsPlace = !isInBlock && first.activity !== plan.activity;
  const steps = failingSteps(run.steps?.results ?? [], run.outcome.failures);
  return [
    explainsItself ? undefined : describeMockHints(run, first.error),
    ...describeResponses(run, first.error),
    kind === 'misuse' ? undefined : run.clockAtFailure,
    needsPlace ? failedIn(first) : undefined,
    describeTrail(allResults(run), steps),
    plan.feature.where ? describeRow(row) : undefined,
    ...describeEarlierAttempts(run, earlierErrors),
    ...run.outcome.attachments.map(describeAttachment),
  ];
}

/**
 * Shows an HTTP response that is on the error or in `result`. A failed assertion on the status does not show the
 * response's body, which often holds the reason.
 */
function describeResponses({ variables }: IterationRun, error: unknown): string[] {
  const message = messageOf(error);
  // The value comes from the descriptor, so that no getter runs while a message is made.
  const result: unknown = Object.getOwnPropertyDescriptor(variables.values, 'result')?.value;
  const candidates = [
    { name: "The error's response", value: safeGet(error, 'response') },
    { name: 'result', value: result },
  ];
  const descriptions: string[] = [];
  for (const { name, value } of candidates) {
    const text = showResponse(value);
    if (text && !message.includes(text)) descriptions.push(`${name} is ${text}`);
  }
  return descriptions;
}

function describeEarlierAttempts(run: IterationRun, errors: readonly unknown[]): string[] {
  const firstNumber = run.attempt.number - errors.length;
  return errors.map((error, index) => {
    const text = indent(describeError(error));
    return `Attempt ${firstNumber + index} had failed with:\n${text}`;
  });
}

/** Only plain text is shown. A long text loses its start, as the trouble is usually at the end of a log. */
function describeAttachment({ name, content, mediaType }: Attachment): string | undefined {
  if (typeof content !== 'string' || mediaType !== 'text/plain') return undefined;
  const shown = content.length > LONGEST_ATTACHMENT ? `…${content.slice(-LONGEST_ATTACHMENT)}` : content;
  return `${name}:\n${indent(shown.trimEnd())}`;
}
