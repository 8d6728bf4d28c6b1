import type { Attachment } from '../../model/events.js';
import type { Reasoned } from '../../model/modifiers.js';
import type { Failure } from '../failures/failure.js';

/** How an iteration is going: its failures, the first cause first, or why it is skipped. */
export class Outcome {
  readonly #failures: Failure[] = [];
  readonly #attachments: Attachment[] = [];
  #skip: Reasoned | undefined;
  #excused: Failure | undefined;
  #isRed = false;

  get failures(): readonly Failure[] {
    return this.#failures;
  }

  get attachments(): readonly Attachment[] {
    return this.#attachments;
  }

  /** The first cause. */
  get error(): unknown {
    return this.#failures[0]?.error;
  }

  get failed(): boolean {
    return this.#failures.length > 0;
  }

  get skip(): Reasoned | undefined {
    return this.#skip;
  }

  /** True once no further block but cleanup may start. */
  get stopped(): boolean {
    return this.#failures.length > 0 || this.#skip !== undefined;
  }

  /** The failure that `.failing()` expected. */
  get excused(): Failure | undefined {
    return this.#excused;
  }

  /** True once its failure is the test's, with no further attempt to come. */
  get isRed(): boolean {
    return this.#isRed;
  }

  has(error: unknown): boolean {
    return this.#failures.some((failure) => failure.error === error);
  }

  failedWith(failures: readonly Failure[]): void {
    for (const failure of failures) this.#failures.push(failure);
  }

  skipped(reason: string | undefined): void {
    this.#skip ??= { reason };
  }

  attached(attachment: Attachment): void {
    this.#attachments.push(attachment);
  }

  /** Makes a failed iteration a skipped one. */
  failedAsExpected(reason: string): void {
    [this.#excused] = this.#failures.splice(0);
    this.#skip = { reason };
  }

  wasLastAttempt(): void {
    this.#isRed = this.failed;
  }
}
