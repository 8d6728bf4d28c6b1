import { kindOf, namedError } from '../../model/errors.js';
import type { Reasoned } from '../../model/modifiers.js';
import type { Failure } from '../failures/failure.js';
import type { IterationRun } from '../iteration/iteration-run.js';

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
  #hasPassed = false;

  constructor({ reason }: Reasoned, rows: number) {
    this.#reason = reason;
    this.#rows = rows;
  }

  get hasShown(): boolean {
    return this.#hasFailed;
  }

  restart(): void {
    this.#seen.clear();
    this.#hasFailed = this.#hasPassed = false;
  }

  /** Gives the failure that is due if this row is the last. */
  noteRow(index: number): Error | undefined {
    if (this.#rows < Infinity) this.#seen.add(index);
    return this.#hasFailed || !this.#hasPassed || this.#seen.size < this.#rows ? undefined : this.unexpectedPass();
  }

  unexpectedPass(): Error {
    const [why, outcome] = [this.#reason ? ` (${this.#reason})` : '', this.#rows > 1 ? 'no row fails' : 'it passes'];
    return namedError(
      'UnexpectedPass',
      `This is marked as failing${why}, but ${outcome}. If the bug is fixed, remove the mark.`,
    );
  }

  readonly conclude = (run: IterationRun): void => {
    this.#hasFailed ||= run.failed;
    this.#hasPassed ||= !run.outcome.stopped;
    const unexpectedPass = this.noteRow(run.attempt.row.index);
    if (unexpectedPass) run.fail(unexpectedPass);
    else if (run.failed && run.outcome.failures.every(couldBeTheBug))
      run.outcome.failedAsExpected(`Known to fail${this.#reason ? `: ${this.#reason}` : ''}`);
  };
}
