import { kindOf, namedError } from '../model/errors.js';
import type { Reasoned } from '../model/modifiers.js';
import type { Failure } from './failure.js';
import type { IterationRun } from './iteration-run.js';

/** A failure of the subject, as opposed to one of the test's own machinery. */
function couldBeTheBug({ error, activity }: Failure): boolean {
  return !activity.isFixture && kindOf(error) !== 'misuse' && kindOf(error) !== 'listener';
}

/** What `.failing()` makes of the rows that it covers. */
export class KnownBug {
  readonly #reason: string | undefined;
  /** How many rows it covers. With fewer than that run, as under --grep, their passing proves nothing. */
  readonly #rows: number;
  readonly #seen = new Set<number>();
  #hasFailed = false;

  constructor({ reason }: Reasoned, rows: number) {
    this.#reason = reason;
    this.#rows = rows;
  }

  get hasShown(): boolean {
    return this.#hasFailed;
  }

  noteSkipped(index: number): void {
    this.#seen.add(index);
  }

  readonly conclude = (run: IterationRun): void => {
    const why = this.#reason ? `: ${this.#reason}` : '';
    this.#seen.add(run.trial.row.index);
    this.#hasFailed ||= run.failed;
    if (run.failed && run.failures.every(couldBeTheBug)) run.excuse(`Known to fail${why}`);
    else if (!this.#hasFailed && !run.skipped && this.#seen.size === this.#rows) {
      const subject = this.#rows > 1 ? 'no row fails' : 'it passes';
      run.fail(
        namedError(
          'UnexpectedPass',
          `This is marked as failing${why && ` (${this.#reason})`}, but ${subject}. If the bug is fixed, remove the mark.`,
        ),
      );
    }
  };
}
