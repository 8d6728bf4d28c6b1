import { misuse } from '../../model/errors.js';
import type { TestFailure } from '../../runner/failures/failure-message.js';
import { counted, grouped, indent } from '../../support/words.js';
import { describeError, nameOf } from '../../values/printing/error-text.js';
import type { GeneratedRow } from './generated-rows.js';

export interface FailedRow {
  readonly row: GeneratedRow;
  readonly index: number;
  readonly failure: TestFailure;
}

/** How far the generated rows of a test have come. */
export class SearchSoFar {
  /** Set once rows are being generated. */
  seed: number | undefined;
  /** Those that ran to a verdict, up to the first that failed. */
  rows = 0;
  discarded = 0;
  /** How many smaller rows failed too. */
  shrinks = 0;
  first: FailedRow | undefined;
  smallest: FailedRow | undefined;
  /** Unless shrinking ran to its end, and its row failed again. */
  ending: 'at once' | 'out of time' | 'flaky' | 'changed' | undefined;
}

/** The paragraphs that follow the failure of the smallest row. */
export function describeSearch(
  search: SearchSoFar,
  shrinkTime: number,
  replay: (seed: number) => string | undefined,
): (string | undefined)[] {
  const { seed, rows, shrinks, first, smallest, ending } = search;
  const remarks = {
    'at once': undefined,
    'out of time': `Shrinking was stopped after ${grouped(shrinkTime)} ms, so a smaller row may fail too. The option shrinkTime allows more.`,
    flaky: 'This failure is flaky: it did not come back when the same row ran again.',
    changed:
      'The row could not be made again as it was, so it was not retried, and a smaller one may fail too. Let no block change an example or a constant.',
  };
  const shrunk = first && shrinks > 0 ? `, and shrunk ${counted(shrinks, 'time')} from ${first.row.describe(200)}` : '';
  return [
    first && `Found after ${counted(rows, 'generated row')}${shrunk}.`,
    first && smallest && !isAlike(first.failure, smallest.failure)
      ? `That row had failed in another way:\n${indent(describeError(first.failure.failures[0].error))}`
      : undefined,
    ending && remarks[ending],
    seed === undefined
      ? undefined
      : `The seed is ${seed}. To get the same rows again:\n${indent(replay(seed) ?? `Set BLOCKSPEC_SEED=${seed}, and run the test again.`)}`,
  ];
}

/** Shrinking may slip from one bug to another. */
function isAlike({ failures: [one] }: TestFailure, { failures: [other] }: TestFailure): boolean {
  return one.activity.site === other.activity.site && nameOf(one.error) === nameOf(other.error);
}

export function tooManyDiscards({ rows, discarded }: SearchSoFar, wanted: number): Error {
  return misuse(
    `Too many rows were discarded: ${grouped(discarded)}, while only ${grouped(rows)} of ${counted(wanted, 'row')} ran. ` +
      "Generate rows that fit, with an arbitrary's own limits or its .map().",
  );
}
