import { chainsIn } from '../conditions/source/chains.js';
import { activeIteration, refuse } from '../context/current.js';
import { misuse } from '../model/errors.js';
import { hide, isFunction } from '../support/kinds.js';
import { orElse } from '../support/or-else.js';
import { Site } from '../support/site.js';
import { MODIFIERS } from './modifier-table.js';
import type { Blocks } from './types/blocks-types.js';
import type { Nothing } from './types/variable-types.js';

const AWAITED =
  'What blocks() gives was awaited, or given by a body, where none of its blocks would run. Pass it to .include() in a feature.';
const NOT_SHARED = ['cleanup', 'where', 'only', ...Object.keys(MODIFIERS)];

/** One call of a chain. It is checked when a feature includes the chain. */
export interface ChainCall {
  readonly method: string;
  readonly args: readonly unknown[];
  readonly site: Site;
}

/** A chain of blocks that belongs to no feature. Each call gives a new one. Its public face is `Blocks`. */
export class SharedBlocks {
  readonly #earlier: SharedBlocks | undefined;
  readonly #call: ChainCall | undefined;
  readonly #continuations: SharedBlocks[] = [];
  #isIncluded = false;

  constructor(earlier?: SharedBlocks, call?: ChainCall) {
    this.#earlier = earlier;
    this.#call = call;
  }

  static {
    for (const name of ['given', 'when', 'then', 'expect', 'and', 'as', 'include', ...NOT_SHARED]) {
      const method = function (this: SharedBlocks, ...args: unknown[]): SharedBlocks {
        const [first, reject] = args;
        if (name === 'then' && isFunction(first) && isFunction(reject))
          orElse(() => reject(misuse(AWAITED)), undefined);
        const next = new SharedBlocks(this, { method: name, args, site: new Site(method) });
        this.#continuations.push(next);
        return next;
      };
      hide(this.prototype, name, method);
    }
  }

  /** The calls that made `chain`, for a feature that includes it. */
  static callsOf(chain: SharedBlocks): ChainCall[] {
    chain.#isIncluded = true;
    return chain.#earlier && chain.#call ? [...SharedBlocks.callsOf(chain.#earlier), chain.#call] : [];
  }

  /** A call that went on from `chain` as a statement, as if that could change it. */
  static droppedFrom(chain: SharedBlocks): ChainCall | undefined {
    const dropped = chain.#continuations.find(
      (next) => !next.#isIncluded && next.#call && isStatement(next.#call.site),
    );
    return dropped ? dropped.#call : chain.#earlier && SharedBlocks.droppedFrom(chain.#earlier);
  }
}

function isStatement({ position }: Site): boolean {
  if (!position) return false;
  const distances = (chainsIn(position.file) ?? []).flatMap(({ links, isStatement: stands }) =>
    links.flatMap(({ line, column }) =>
      line === position.line ? { stands, by: Math.abs(column - position.column) } : [],
    ),
  );
  return distances.toSorted((a, b) => a.by - b.by)[0]?.stands === true;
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
  if (activeIteration())
    throw refuse(
      'blocks() was called inside a block, where none of its blocks would run. Pass it to .include() in a feature.',
    );
  return args.length === 0
    ? new SharedBlocks()
    : new SharedBlocks(new SharedBlocks(), { method: 'blocks', args, site: new Site(blocks) });
}
