import { describeFailure, type TestFailure } from '../../runner/failures/failure-message.js';
import { counted, grouped, indent, paragraphs } from '../../support/words.js';
import { describeError } from '../../values/printing/error-text.js';
import { clip } from '../../values/printing/print.js';

/** Past these, each failing row of a rollup gets one line. */
const ROWS_IN_FULL = 20;

/** Gathers the failing rows of a rollup into one failure. */
export class Rollup {
  readonly #inFull: string[] = [];
  readonly #inBrief: string[] = [];

  #first: TestFailure | undefined;

  add(name: string, failure: TestFailure): void {
    this.#first ??= failure;

    if (this.#inFull.length < ROWS_IN_FULL) this.#inFull.push(`${name}:\n${indent(describeFailure(failure))}`);
    else this.#inBrief.push(`${name}: ${clip(describeError(failure.failures[0].error).replace(/[\s|]+/g, ' '), 120)}`);
  }

  failure(rows: number): TestFailure | undefined {
    if (!this.#first) return undefined;
    const heading = `${grouped(this.#inFull.length + this.#inBrief.length)} of ${counted(rows, 'row')} failed:`;
    const [cause] = this.#first.failures;
    return {
      failures: [{ ...cause, compared: undefined }],
      context: [],

      message: paragraphs(heading, ...this.#inFull, this.#inBrief.join('\n')),
    };
  }
}
