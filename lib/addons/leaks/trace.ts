// How one async resource came to be: its stack, its opener, and the resource whose callback created it.
//
// A library often opens its socket some promises after the user's call, when that call is no longer on the stack. The
// user's line is then found by going back along those causes.

import type { Site, SourcePosition } from '../../support/site.js';
import type { Opener } from './openers.js';

/** A call in the user's own code, and who made it. */
export interface UserCall {
  readonly position: SourcePosition;
  readonly opener: Opener | undefined;
}

/** A chain of causes is cut at this length, or a loop that polls would keep all its past timers in memory. */
const LONGEST_CHAIN = 100;

/** Matches the path of a file of blockspec or of another package. */
const PACKAGE_FILE = /blockspec\.cjs$|[\\/]node_modules[\\/]/;
/** Matches the path of a file of blockspec or of Mocha. */
const OWN_FILE = /blockspec\.cjs$|[\\/]node_modules[\\/]mocha[\\/]/;

export class Trace {
  readonly opener: Opener | undefined;
  readonly #site: Site;
  /** False for a mere step, such as a promise. */
  readonly #isHandle: boolean;
  #cause: Trace | undefined;
  #chainLength = 1;
  /** It is set once the search has been made. */
  #found: { readonly call: UserCall | undefined } | undefined;

  constructor(site: Site, opener: Opener | undefined, isHandle: boolean, cause: Trace | undefined) {
    this.#site = site;
    this.#isHandle = isHandle;
    this.opener = opener;
    // Mocha goes on to the next test from a callback of the last one, which does not make that test a cause.
    if (!cause || cause.opener?.owner !== opener?.owner) return;

    // A timer that sets the next one belongs to the block that set the first, whichever block is running by now.
    if (cause.#isHandle || opener?.isLate) this.opener = cause.opener;
    if (cause.#chainLength >= LONGEST_CHAIN) cause.userCall();
    this.#cause = cause;
    this.#chainLength = cause.#chainLength + 1;
  }

  /** The nearest call in the user's code that led to the resource. After this search, the causes are let go. */
  userCall(): UserCall | undefined {
    if (this.#found) return this.#found.call;
    const position = this.#callers().find(({ file }) => !PACKAGE_FILE.test(file));
    const call = position ? { position, opener: this.opener } : this.#cause?.userCall();
    this.#found = { call };
    this.#cause = undefined;
    this.#chainLength = 1;
    return call;
  }

  /** The code that asked Node for the resource. */
  directCaller(): SourcePosition | undefined {
    return this.#callers()[0];
  }

  /** Whether blockspec or Mocha created the resource for itself, and not on the way from a call of the user's. */
  isOwn(): boolean {
    const callers = this.#callers();
    return callers.length > 0 && callers.every(({ file }) => OWN_FILE.test(file));
  }

  /** Whether Node created the resource as a part of a worker thread. */
  isPartOfWorker(): boolean {
    return this.#site.positions.some((position) => position?.file === 'node:internal/worker');
  }

  /** The frames of the stack that are not Node's. */
  #callers(): SourcePosition[] {
    const positions = this.#site.positions.filter((position) => position !== undefined);
    return positions.filter(({ file }) => !file.startsWith('node:'));
  }
}
