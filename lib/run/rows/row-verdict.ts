import { describeError } from '../../text/error-text.js';
import { clip } from '../../text/print.js';
import { counted, grouped, indent, paragraphs } from '../../text/words.js';
import { allResults } from '../blocks/block.js';
import { describeFailure, describeRow, failedIn, type TestFailure, trailOf } from '../failures/failure-message.js';
import type { IterationRun } from '../iteration/iteration-run.js';

const LONGEST_ATTACHMENT = 4000;
/** Past these, each failing row of a rollup gets one line. */
const ROWS_IN_FULL = 20;

export type Verdict = 'passed' | 'skipped' | TestFailure;

/** How an iteration went. `earlier` are the errors of the attempts before it. */
export function verdictOf(run: IterationRun, earlier: readonly unknown[]): Verdict {
  const [first, ...later] = run.failures;
  if (!first) return run.skipped ? 'skipped' : 'passed';
  const { plan, row } = run.attempt;
  const isElsewhere = !run.failedBlock && first.activity !== plan.activity;
  const context = [
    isElsewhere ? failedIn(first) : undefined,
    trailOf(allResults(run)),
    plan.feature.where && describeRow(row),
    ...earlier.map(
      (error, index) =>
        `Attempt ${run.attempt.attempt - earlier.length + index} had failed with:\n${indent(describeError(error))}`,
    ),
    ...run.attachments.map(({ name, content, mediaType }) =>
      typeof content === 'string' && mediaType === 'text/plain' ? `${name}:\n${indent(tail(content))}` : undefined,
    ),
  ];
  return { failures: [first, ...later], context };
}

/** The end of a log is where the trouble is. */
function tail(text: string): string {
  return (text.length > LONGEST_ATTACHMENT ? `…${text.slice(-LONGEST_ATTACHMENT)}` : text).trimEnd();
}

/** Gathers the failing rows of a rollup into one account. */
export class Rollup {
  readonly #inFull: string[] = [];
  readonly #inBrief: string[] = [];
  #first: TestFailure | undefined;

  add(name: string, account: TestFailure): void {
    this.#first ??= account;
    if (this.#inFull.length < ROWS_IN_FULL) this.#inFull.push(`${name}:\n${indent(describeFailure(account))}`);
    else this.#inBrief.push(`${name}: ${clip(describeError(account.failures[0].error).replace(/[\s|]+/g, ' '), 120)}`);
  }

  account(rows: number): TestFailure | undefined {
    if (!this.#first) return undefined;
    const heading = `${grouped(this.#inFull.length + this.#inBrief.length)} of ${counted(rows, 'row')} failed:`;
    const [failure] = this.#first.failures;
    return {
      failures: [{ ...failure, compared: undefined }],
      context: [],
      message: paragraphs(heading, ...this.#inFull, this.#inBrief.join('\n')),
    };
  }
}
