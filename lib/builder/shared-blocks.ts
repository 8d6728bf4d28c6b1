import { type Chain, chainsIn } from '../conditions/source/chains.js';
import { activeIteration, recordMisuse } from '../context/current.js';
import { misuse } from '../model/errors.js';
import { tryOr } from '../support/functions.js';
import { defineHidden } from '../support/objects.js';
import { shortPath, Site, type SourcePosition } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { MODIFIERS } from './modifier-table.js';
import type { Blocks } from './types/blocks-types.js';
import type { Nothing } from './types/variable-types.js';

const AWAITED =
  'What blocks() gives was awaited, or given by a body, where none of its blocks would run. Pass it to .include() in a feature.';
const NOT_SHARED = ['cleanup', 'where', 'only', ...Object.keys(MODIFIERS)];
const METHODS = ['given', 'when', 'then', 'expect', 'and', 'as', 'include', ...NOT_SHARED];
/** How many helpers a call's value is followed through, and one more. */
const DEPTH = 8;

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
    for (const name of METHODS) {
      const method = function (this: SharedBlocks, ...args: unknown[]): SharedBlocks {
        const [first, reject] = args;
        if (name === 'then' && isFunction(first) && isFunction(reject)) tryOr(() => reject(misuse(AWAITED)), undefined);
        const next = new SharedBlocks(this, { method: name, args, site: new Site(method, DEPTH) });
        this.#continuations.push(next);
        return next;
      };
      defineHidden(this.prototype, name, method);
    }
  }

  /** The calls that made `chain`, for a feature that includes it. */
  static callsOf(chain: SharedBlocks): ChainCall[] {
    chain.#isIncluded = true;
    return chain.#earlier && chain.#call ? [...SharedBlocks.callsOf(chain.#earlier), chain.#call] : [];
  }

  /** Names a call that went on from `chain` and whose value was dropped, as if it could change `chain`. */
  static droppedFrom(chain: SharedBlocks): string | undefined {
    for (const next of chain.#continuations) {
      const call = next.#isIncluded ? undefined : next.#call;
      const statement = call && whereDropped(call.site);
      if (!statement) continue;
      const [at, by] = [call.site.toString(), `${shortPath(statement.file)}:${statement.line}`];
      return `The .${call.method}() at ${at} would never run${at === by ? '' : `, as ${by} drops what it gives`}.`;
    }
    return chain.#earlier && SharedBlocks.droppedFrom(chain.#earlier);
  }
}

/** Follows a call's value up through the helpers that return it, to the statement that drops it, if one does. */
function whereDropped({ positions }: Site): SourcePosition | undefined {
  for (const position of positions) {
    const fate = position && fateAt(position);
    if (fate !== 'returned') return fate && position;
  }
  return undefined;
}

function fateAt({ file, line, column }: SourcePosition): Chain['fate'] {
  const onLine = (chainsIn(file) ?? []).flatMap(({ links, fate }) =>
    links.flatMap((link, index) => {
      // Any other method that is called on the value may keep it.
      const isPassedOn = links.slice(index + 1).every(({ name }) => METHODS.includes(name));
      return link.line === line ? { fate: isPassedOn ? fate : undefined, by: Math.abs(link.column - column) } : [];
    }),
  );
  return onLine.toSorted((a, b) => a.by - b.by)[0]?.fate;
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
    throw recordMisuse(
      'blocks() was called inside a block, where none of its blocks would run. Pass it to .include() in a feature.',
    );
  return args.length === 0
    ? new SharedBlocks()
    : new SharedBlocks(new SharedBlocks(), { method: 'blocks', args, site: new Site(blocks) });
}
