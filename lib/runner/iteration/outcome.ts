import type { Attachment } from '../../model/events.js';
import type { Reasoned } from '../../model/modifiers.js';
import type { Failure } from '../failures/failure.js';

/** How an iteration is going: its failures, the first cause first, or why it is skipped. */
export class Outcome {
  readonly failures: Failure[] = [];
  readonly attachments: Attachment[] = [];
  skip: Reasoned | undefined;
  /** The failure that `.failing()` expected. */
  excused: Failure | undefined;
  /** True once its failure is the test's, with no further attempt to come. */
  isRed = false;
  /** An add-on clears this if the feature's `.retry()` is not to apply. */
  mayRetry = true;

  /** The first cause. */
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

  has(error: unknown): boolean {
    return this.failures.some((failure) => failure.error === error);
  }

  failedWith(failures: readonly Failure[]): void {
    for (const failure of failures) this.failures.push(failure);
  }

  skipped(reason: string | undefined): void {
    this.skip ??= { reason };
  }

  /** Makes a failed iteration a skipped one. */
  failedAsExpected(reason: string): void {
    [this.excused] = this.failures.splice(0);
    this.skip = { reason };
  }
}
