// `.failing()`, and a row's mark of that name, stand for a known bug. Its failure is excused, and its passing is a failure.

import type { AddOn } from '../../mocha/add-on.js';
import { errorKindOf, namedError } from '../../model/errors.js';
import type { RowModel } from '../../model/feature-model.js';
import type { Mark } from '../../model/modifiers.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import { reasonOfMark } from '../../runner/rows/test-cases.js';
import { getOrCreate } from '../../support/collections.js';
import { checkReason } from '../../values/check-options.js';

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
      // The feature's own mark covers the rows that have none. For generated rows there is no count, and so no last
      // row. Their own add-on fails a test in which none has failed.
      const unmarkedRows = rows?.filter(({ marks }) => !marks?.skip && !marks?.failing);
      const rowCount = unmarkedRows?.length ?? Infinity;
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

/** The error for a known bug that no longer fails. `rowCount` is how many rows the mark covers. */
export function unexpectedPass({ reason }: Mark, rowCount: number): Error {
  const why = reason ? ` (${reason})` : '';
  const outcome = rowCount > 1 ? 'no row fails' : 'it passes';
  return namedError(
    'UnexpectedPass',
    `This is marked as failing${why}, but ${outcome}. If the bug is fixed, remove the mark.`,
  );
}

/** One mark, with what its rows have shown in this run. */
class KnownBug {
  readonly #mark: Mark;
  /** How many rows it covers. If fewer run, as under --grep, their passing proves nothing. */
  readonly #rowCount: number;
  readonly #seenRows = new Set<number>();
  #hasFailed = false;
  #hasPassed = false;

  constructor(mark: Mark, rowCount: number) {
    this.#mark = mark;
    this.#rowCount = rowCount;
  }

  /** Excuses the iteration's failure. If it is the last row and none has failed, it fails the iteration instead. */
  judge(run: IterationRun): void {
    const { outcome } = run;
    outcome.mayRetry = false;
    if (outcome.failed) this.#hasFailed = true;
    if (!outcome.stopped) this.#hasPassed = true;
    // Generated rows are not kept, as there may be millions.
    if (this.#rowCount < Infinity) this.#seenRows.add(run.attempt.row.index);

    const isLastRow = this.#seenRows.size >= this.#rowCount;
    if (isLastRow && this.#hasPassed && !this.#hasFailed) {
      run.fail(unexpectedPass(this.#mark, this.#rowCount));
    } else if (outcome.failed && outcome.failures.every(couldBeTheBug)) {
      const { reason } = this.#mark;
      outcome.excuseFailure(reason ? `Known to fail: ${reason}` : 'Known to fail');
    }
  }
}

/** Whether it is a failure of the code under test, and not one of the test's own machinery. */
function couldBeTheBug({ error, activity }: Failure): boolean {
  const kind = errorKindOf(error);
  return !activity.isFixture && kind !== 'misuse' && kind !== 'listener';
}
