import { activeIteration, recordMisuse } from '../context/current.js';
import { misuse } from '../model/errors.js';
import { defineHidden } from '../support/objects.js';
import { shortPath, Site, type SourcePosition } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { findDroppingStatement } from './dropped-calls.js';
import { MODIFIERS } from './modifier-table.js';
import type { Blocks } from './types/blocks-types.js';
import type { Nothing } from './types/variable-types.js';

const AWAITED_MESSAGE =
  'What blocks() gives was awaited, or given by a body, where none of its blocks would run. ' +
  'Pass it to .include() in a feature.';
/** Shared blocks do not support these methods. They exist so that a call gets a helpful message, and not a TypeError. */
const FEATURE_ONLY_METHODS = ['cleanup', 'where', 'only', ...Object.keys(MODIFIERS)];
const METHODS = ['given', 'when', 'then', 'expect', 'and', 'as', 'include', ...FEATURE_ONLY_METHODS];
/** A call's site has this many stack frames, so that a dropped result can be followed through seven helper functions. */
const STACK_DEPTH = 8;

/** One call of a method of shared blocks. It is only recorded here, and is checked when a feature includes it. */
export interface ChainCall {
  readonly method: string;
  readonly args: readonly unknown[];
  readonly site: Site;
}

/**
 * The object that `blocks()` returns, which users see as the type `Blocks`. It is an immutable linked list of calls: each
 * method returns a new chain that points to the previous one.
 */
export class SharedBlocks {
  /** The empty chain has no previous chain and no last call. */
  readonly #previous: SharedBlocks | undefined;
  readonly #lastCall: ChainCall | undefined;
  /** The chains that were made by calling a method of this one. */
  readonly #continuations: SharedBlocks[] = [];
  #isIncluded = false;

  constructor(previous?: SharedBlocks, lastCall?: ChainCall) {
    this.#previous = previous;
    this.#lastCall = lastCall;
  }

  static {
    for (const name of METHODS) {
      const method = function (this: SharedBlocks, ...args: unknown[]): SharedBlocks {
        if (name === 'then') rejectIfAwaited(args);
        const next = new SharedBlocks(this, { method: name, args, site: new Site(method, STACK_DEPTH) });
        this.#continuations.push(next);
        return next;
      };
      defineHidden(this.prototype, name, method);
    }
  }

  // The next two methods are static, so that users do not see them on a chain.

  /** Returns the calls that made `chain`, in order. It also marks `chain`, and each earlier part of it, as included. */
  static includeCallsOf(chain: SharedBlocks): ChainCall[] {
    const calls: ChainCall[] = [];
    for (let part: SharedBlocks | undefined = chain; part; part = part.#previous) {
      part.#isIncluded = true;
      if (part.#lastCall) calls.push(part.#lastCall);
    }
    return calls.toReversed();
  }

  /** Returns a message if a method was called on `chain`, or on an earlier part of it, and the result was dropped. */
  static describeDroppedCall(chain: SharedBlocks): string | undefined {
    for (let part: SharedBlocks | undefined = chain; part; part = part.#previous) {
      for (const continuation of part.#continuations) {
        const call = continuation.#lastCall;
        if (continuation.#isIncluded || !call) continue;
        const statement = findDroppingStatement(call.site, METHODS);
        if (statement) return droppedCallMessage(call, statement);
      }
    }
    return undefined;
  }
}

/** The method `then` makes a chain look like a promise, so an `await` calls it too, as `then(resolve, reject)`. */
function rejectIfAwaited([resolve, reject]: readonly unknown[]): void {
  if (!isFunction(resolve) || !isFunction(reject)) return;
  try {
    reject(misuse(AWAITED_MESSAGE));
  } catch {
    // This was no `await`: the user passed two bodies, and the second has thrown. `.include()` reports the mistake.
  }
}

function droppedCallMessage({ method, site }: ChainCall, statement: SourcePosition): string {
  const callPlace = site.toString();
  const statementPlace = `${shortPath(statement.file)}:${statement.line}`;
  if (callPlace === statementPlace) return `The .${method}() at ${callPlace} would never run.`;
  return `The .${method}() at ${callPlace} would never run, as ${statementPlace} drops what it gives.`;
}

/**
 * Starts a chain of blocks that features can `.include()`. `Needs` are the variables that it reads from them.
 *
 * @example
 * const loggedIn = blocks<{ http: Http }>().given('a user who is logged in', ({ http }) => logIn(http));
 * shop.feature('ordering').include(loggedIn).when(...).then(...);
 */
export function blocks<Needs extends object = Nothing>(): Blocks<Needs>;
export function blocks(...args: unknown[]): unknown {
  if (activeIteration()) {
    throw recordMisuse(
      'blocks() was called inside a block, where none of its blocks would run. Pass it to .include() in a feature.',
    );
  }
  const emptyChain = new SharedBlocks();
  if (args.length === 0) return emptyChain;
  // Arguments are a mistake. They are recorded as a call, so that a feature that includes the chain reports them.
  return new SharedBlocks(emptyChain, { method: 'blocks', args, site: new Site(blocks) });
}
