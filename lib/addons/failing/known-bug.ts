import { perRun } from '../../context/run.js';
import { errorKindOf, namedError } from '../../model/errors.js';
import type { Reasoned } from '../../model/modifiers.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';

/** A failure of the subject, as opposed to one of the test's own machinery. */
function couldBeTheBug({ error, createActivity: activity }: Failure): boolean {
  return !activity.isFixture && errorKindOf(error) !== 'misuse' && errorKindOf(error) !== 'listener';
}

/** What `.failing()` makes of the rows that it covers. */
export class KnownBug {
  readonly #reason: string | undefined;
  /** How many rows it covers. With fewer than that run, as under --grep, their passing proves nothing. */
  readonly #rows: number;
  readonly #soFar = perRun(() => ({ seen: new Set<number>(), hasFailed: false, hasPassed: false }));

  constructor({ reason }: Reasoned, rows: number) {
    this.#reason = reason;
    this.#rows = rows;
  }

  get hasShown(): boolean {
    return this.#soFar().hasFailed;
  }

  /** Gives the failure that is due if this row is the last. */
  noteRow(index: number): Error | undefined {
    const { seen, hasFailed, hasPassed } = this.#soFar();
    if (this.#rows < Infinity) seen.add(index);
    return hasFailed || !hasPassed || seen.size < this.#rows ? undefined : this.unexpectedPass();
  }

  unexpectedPass(): Error {
    const [why, outcome] = [this.#reason ? ` (${this.#reason})` : '', this.#rows > 1 ? 'no row fails' : 'it passes'];
    return namedError(
      'UnexpectedPass',
      `This is marked as failing${why}, but ${outcome}. If the bug is fixed, remove the mark.`,
    );
  }

  readonly conclude = (run: IterationRun): void => {
    this.#soFar().hasFailed ||= run.failed;
    this.#soFar().hasPassed ||= !run.outcome.stopped;
    const unexpectedPass = this.noteRow(run.attempt.row.index);
    if (unexpectedPass) run.fail(unexpectedPass);
    else if (run.failed && run.outcome.failures.every(couldBeTheBug))
      run.outcome.failedAsExpected(`Known to fail${this.#reason ? `: ${this.#reason}` : ''}`);
  };
}
