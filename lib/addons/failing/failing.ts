// `.failing()`, and the mark `failing` of a `row()`, stand for a known bug. Its failure is excused, and its passing is
// a failure.

import type { AddOn } from '../../mocha/add-on.js';
import { errorKindOf, namedError } from '../../model/errors.js';
import type { RowModel } from '../../model/feature-model.js';
import type { Mark } from '../../model/modifiers.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import { reasonOfMark } from '../../runner/rows/test-cases.js';
import { getOrCreate } from '../../support/collections.js';
import { checkReason } from '../../values/check-options.js';

/**
 * The number of generated rows is not known here, so no row counts as the last. If none of them fails, the add-on
 * `generated` fails the test.
 */
const GENERATED_ROW_COUNT = Infinity;

export const failing: AddOn = {
  modifiers: {
    failing(modifiers, [reason]) {
      modifiers.failing = checkReason('.failing()', reason);
    },
  },

  attach: () => ({
    featureStarting({ plan, rows }) {
      const hasMarkedRow = rows?.some(({ marks }) => marks?.failing);
      if (!plan.failing && !hasMarkedRow) return undefined;
      // The feature's own mark covers the rows that have no mark.
      const unmarkedRows = rows?.filter(({ marks }) => !marks?.skip && !marks?.failing);
      const rowCount = unmarkedRows?.length ?? GENERATED_ROW_COUNT;
      const featureBug = plan.failing && new KnownBug(plan.failing, rowCount);
      const rowBugs = new Map<RowModel, KnownBug>();

      function bugOf(row: RowModel): KnownBug | undefined {
        const mark = reasonOfMark(row.marks?.failing);
        if (mark) return getOrCreate(rowBugs, row, () => new KnownBug(mark, 1));
        return row.marks?.skip ? undefined : featureBug;
      }

      return { beforeVerdict: (run) => bugOf(run.attempt.row)?.judge(run) };
    },
  }),
};

/** The error for a known bug that no longer fails. `hasManyRows` says whether the mark covers more than one row. */
export function unexpectedPass({ reason }: Mark, { hasManyRows }: { hasManyRows: boolean }): Error {
  const why = reason ? ` (${reason})` : '';
  const outcome = hasManyRows ? 'no row fails' : 'it passes';
  return namedError(
    'UnexpectedPass',
    `This is marked as failing${why}, but ${outcome}. If the bug is fixed, remove the mark.`,
  );
}

/** One mark, with what its rows have shown in this run. */
class KnownBug {
  readonly #mark: Mark;
  /** How many rows the mark covers. If fewer run, as under --grep, their passing proves nothing. */
  readonly #rowCount: number;
  readonly #seenRows = new Set<number>();
  #hasFailed = false;
  #hasPassed = false;

  constructor(mark: Mark, rowCount: number) {
    this.#mark = mark;
    this.#rowCount = rowCount;
  }

  /**
   * Excuses the iteration's failure. But if the last row has run and no row has failed, the bug seems to be fixed, and
   * this fails the iteration.
   */
  judge(run: IterationRun): void {
    const { outcome } = run;
    outcome.mayRetry = false;
    if (outcome.failed) this.#hasFailed = true;
    if (!outcome.stopped) this.#hasPassed = true;
    // Generated rows are not kept, as there may be millions.
    if (this.#rowCount !== GENERATED_ROW_COUNT) this.#seenRows.add(run.attempt.row.index);

    const isLastRow = this.#seenRows.size >= this.#rowCount;
    if (isLastRow && this.#hasPassed && !this.#hasFailed) {
      run.fail(unexpectedPass(this.#mark, { hasManyRows: this.#rowCount > 1 }));
    } else if (outcome.failed && outcome.failures.every(couldBeTheBug)) {
      const { reason } = this.#mark;
      outcome.excuseFailure(reason ? `Known to fail: ${reason}` : 'Known to fail');
    }
  }
}

/** Whether the failure comes from the code under test, and not from a fixture, a listener or a misuse. */
function couldBeTheBug({ error, activity }: Failure): boolean {
  const kind = errorKindOf(error);
  return !activity.isFixture && kind !== 'misuse' && kind !== 'listener';
}
