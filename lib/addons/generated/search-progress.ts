// How far a search for a failing row has come, and the messages that describe that.

import { misuse } from '../../model/errors.js';
import type { TestFailure } from '../../runner/failures/failure-message.js';
import { formatNumber, indent, pluralize } from '../../support/words.js';
import { describeError, nameOf } from '../../values/printing/error-text.js';
import type { GeneratedRow } from './generated-rows.js';

const MAX_SHOWN_VALUE_LENGTH = 200;

export interface FailedRow {
  readonly row: GeneratedRow;
  readonly index: number;
  readonly failure: TestFailure;
}

type Ending =
  /** The failure has nothing to do with the row, so the row was not shrunk. */
  | 'unshrinkable'
  /** Shrinking took longer than the option `shrinkTime`. */
  | 'out of time'
  /** The smallest row passed when it ran again. */
  | 'flaky'
  /** A block changed an example or a constant, so the row could not run again. */
  | 'changed';

export class SearchProgress {
  /** This is set once rows are being generated. */
  seed: number | undefined;
  /** How many rows ran to a verdict, up to and including the first that failed. */
  rows = 0;
  /** How many rows were skipped, as by `fc.pre()`. */
  discarded = 0;
  /** How many smaller rows failed too. */
  shrinks = 0;
  /** The first row that failed. */
  first: FailedRow | undefined;
  /** The smallest row that has failed so far. */
  smallest: FailedRow | undefined;
  /** This stays `undefined` in the usual case, where shrinking finishes and the smallest row fails again. */
  ending: Ending | undefined;
}

/** Returns the paragraphs that follow the failure of the smallest row. A paragraph that does not apply is `undefined`. */
export function describeSearch(
  search: SearchProgress,
  shrinkTime: number,
  replayCommand: (seed: number) => string | undefined,
): (string | undefined)[] {
  const { seed, ending } = search;
  return [
    describeDiscovery(search),
    describeFirstFailure(search),
    describeEnding(ending, shrinkTime),
    seed === undefined ? undefined : describeReplay(seed, replayCommand(seed)),
  ];
}

function describeDiscovery({ first, rows, shrinks }: SearchProgress): string | undefined {
  if (!first) return undefined;
  const found = `Found after ${pluralize(rows, 'generated row')}`;
  if (shrinks === 0) return `${found}.`;
  const firstRow = first.row.describe(MAX_SHOWN_VALUE_LENGTH);
  return `${found}, and shrunk ${pluralize(shrinks, 'time')} from ${firstRow}.`;
}

/** Shrinking may move from one bug to another. In that case the error of the first failing row is shown too. */
function describeFirstFailure({ first, smallest }: SearchProgress): string | undefined {
  if (!first || !smallest) return undefined;
  const [firstFailure] = first.failure.failures;
  const [smallestFailure] = smallest.failure.failures;
  const isSamePlace = firstFailure.activity.site === smallestFailure.activity.site;
  if (isSamePlace && nameOf(firstFailure.error) === nameOf(smallestFailure.error)) return undefined;

  const firstError = indent(describeError(firstFailure.error));
  return `That row had failed in another way:\n${firstError}`;
}

function describeEnding(ending: Ending | undefined, shrinkTime: number): string | undefined {
  switch (ending) {
    case 'out of time':
      return (
        `Shrinking was stopped after ${formatNumber(shrinkTime)} ms, so a smaller row may fail too. ` +
        'The option shrinkTime allows more.'
      );
    case 'flaky':
      return 'This failure is flaky: it did not come back when the same row ran again.';
    case 'changed':
      return (
        'The row could not be made again as it was, so it was not retried, and a smaller one may fail too. ' +
        'Let no block change an example or a constant.'
      );
    default:
      return undefined;
  }
}

function describeReplay(seed: number, command: string | undefined): string {
  const instruction = command ?? `Set BLOCKSPEC_SEED=${seed}, and run the test again.`;
  return `The seed is ${seed}. To get the same rows again:\n${indent(instruction)}`;
}

export function tooManyDiscardsError({ rows, discarded }: SearchProgress, wantedRows: number): Error {
  return misuse(
    `Too many rows were discarded: ${formatNumber(discarded)}, ` +
      `while only ${formatNumber(rows)} of ${pluralize(wantedRows, 'row')} ran. ` +
      "Generate rows that fit, with an arbitrary's own limits or its .map().",
  );
}
