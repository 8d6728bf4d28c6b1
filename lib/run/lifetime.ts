import type { Site } from '../support/site.js';
import type { Audience } from './audience.js';
import { announce } from './errand.js';
import type { Failure } from './failure.js';

/** One step of closing; it gives its failures and never throws. */
export type Closing = () => Promise<readonly Failure[]>;

export interface Subject {
  readonly kind: 'run' | 'feature';
  readonly info: unknown;
  readonly site: Site | undefined;
  readonly audience: () => Audience;
}

/**
 * The time for which a run or a feature is under way. It opens for the first test that runs in it, so that whatever is
 * filtered out costs nothing, and closes in reverse.
 */
export class Lifetime {
  readonly parent: Lifetime | undefined;
  /** What went wrong in opening this or an outer lifetime. It fails every test in it. */
  failures: readonly Failure[] = [];
  isOpen = false;
  readonly #subject: Subject;
  readonly #closings: Closing[] = [];
  #arrangeClose: (() => void) | undefined;

  /** `arrangeClose` is called once, when there first is something to close. */
  constructor(subject: Subject, parent: Lifetime | undefined, arrangeClose?: () => void) {
    this.#subject = subject;
    this.parent = parent;
    this.#arrangeClose = arrangeClose;
  }

  async open(timeout: number): Promise<void> {
    if (this.parent && !this.parent.isOpen) await this.parent.open(timeout);
    this.isOpen = true;
    this.failures = this.parent?.failures ?? [];
    const { kind, info, site, audience } = this.#subject;
    const { [`${kind}Started` as const]: starts, [`${kind}Finished` as const]: finishes } = audience();
    if (finishes.length > 0) this.onClose(() => announce(finishes, `${kind}Finished`, info, timeout, site));
    if (starts.length > 0)
      this.failures = [...this.failures, ...(await announce(starts, `${kind}Started`, info, timeout, site))];
  }

  onClose(closing: Closing): void {
    this.#closings.push(closing);
    this.#arrangeClose?.();
    this.#arrangeClose = undefined;
  }

  async close(): Promise<Failure[]> {
    const failures: Failure[] = [];
    for (let closing; (closing = this.#closings.pop());) failures.push(...(await closing()));
    this.isOpen = false;
    return failures;
  }
}
