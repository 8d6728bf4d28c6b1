import type { Attachment } from '../../model/events.js';
import type { Mark } from '../../model/modifiers.js';
import type { Status } from '../../model/status.js';
import type { Failure } from '../failures/failure.js';

/** How an iteration is going: its failures in the order in which they happened, or why it is skipped. */
export class Outcome {
  readonly failures: Failure[] = [];
  readonly attachments: Attachment[] = [];
  skip: Mark | undefined;
  /** The failure that `.failing()` expected. */
  excused: Failure | undefined;
  /** True once the iteration has failed its test, with no retry to come. */
  isFinalFailure = false;
  /** An add-on clears this if the feature's `.retry()` is not to apply. */
  mayRetry = true;

  /** The error of the first failure. */
  get error(): unknown {
    return this.failures[0]?.error;
  }

  get failed(): boolean {
    return this.failures.length > 0;
  }

  /** True once no further block but cleanup may start. */
  get stopped(): boolean {
    return this.failures.length > 0 || this.skip !== undefined;
  }

  get status(): Status {
    if (this.failed) return 'failed';
    return this.skip ? 'skipped' : 'passed';
  }

  has(error: unknown): boolean {
    return this.failures.some((failure) => failure.error === error);
  }

  addFailures(failures: readonly Failure[]): void {
    for (const failure of failures) this.failures.push(failure);
  }

  markSkipped(reason: string | undefined): void {
    this.skip ??= { reason };
  }

  /** Turns a failed iteration into a skipped one, and keeps its first failure as `excused`. */
  excuseFailure(reason: string): void {
    this.excused = this.failures[0];
    this.failures.length = 0;
    this.skip = { reason };
  }
}
