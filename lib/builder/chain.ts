import { misuse } from '../model/errors.js';
import type { BlockModel } from '../model/feature-model.js';
import { type BlockKind, type ChainState, type Keyword, MAY_FOLLOW } from '../model/grammar.js';
import type { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { formatList, formatNumber } from '../support/words.js';
import { messageOf } from '../values/printing/error-text.js';
import { show } from '../values/printing/print.js';
import { parseBlockArguments, refuseGenerator } from './block-arguments.js';
import { type ChainCall, SharedBlocks } from './shared-blocks.js';

const IMMUTABLE_HINT =
  'A call of blocks() or its methods changes nothing, and gives a new chain. Include what the last call gave.';

/** Nested includes are added by recursion, which would overflow the stack if they went much deeper. */
const MAX_INCLUDE_DEPTH = 1000;

/** Collects the blocks of a feature, and checks their order against the grammar. Each method throws for a wrong call. */
export class Chain {
  readonly blocks: BlockModel[] = [];
  /** The kind of the last block, or `'start'` if there is none yet. */
  #state: ChainState = 'start';
  /** Whether `.where()` came before the first block or after the last. */
  #wherePosition: 'none' | 'first' | 'last' = 'none';
  /** Whether the last `when` already has a `thrown()` or a `notThrown()`. */
  #hasThrowClause = false;

  /**
   * This is set if the next block is the first one inside an `.include()`, or the first one after it. The grammar is looser
   * there, because the author of shared blocks cannot know which blocks are next to them.
   */
  #includeBoundary: 'entering' | 'leaving' | undefined;
  /** While shared blocks are being added, this is the place of the feature's own `.include()`, not of a nested one. */
  #includedAt: Site | undefined;
  readonly #includedChains: SharedBlocks[] = [];
  /** How many calls of `include` are under way. After an error, it keeps the depth at which the error was thrown. */
  #includeDepth = 0;

  /**
   * A block gets three similar names, which are often equal:
   * - `typedKeyword` is the method that the user called.
   * - `keyword` is the same, except where a repeated keyword becomes `and`. See `#keywordAtBoundary`.
   * - `kind` is never `and`. An `and` has the kind of the block that it continues.
   */
  addBlock(typedKeyword: Keyword, args: readonly unknown[], site: Site): void {
    if (this.#wherePosition === 'last') {
      throw misuse(`.${typedKeyword}() cannot come after .where(). Put where last, or before the first block.`);
    }
    const keyword = this.#includeBoundary ? this.#keywordAtBoundary(typedKeyword) : typedKeyword;
    this.#checkOrder(keyword);
    // The grammar allows no `and` at the start, so there is always a kind to continue.
    const kind = keyword === 'and' ? (this.#state as BlockKind) : keyword;
    this.#state = kind;
    this.#includeBoundary = undefined;
    const startsNewWhen = keyword === 'when';
    if (startsNewWhen) this.#hasThrowClause = false;

    const { label, body, clause } = parseBlockArguments(typedKeyword, args);
    if (body) refuseGenerator(keyword, body);
    if (clause) this.#checkClause(clause.type, kind);
    this.blocks.push({
      kind,
      keyword,
      index: this.blocks.length,
      label,
      body,
      clause,
      alias: undefined,
      site,
      typedKeyword,
      includedAt: this.#includedAt,
    });
  }

  /** Handles `.include()`, by adding the shared blocks as if they were typed here. */
  include(args: readonly unknown[], site: Site): void {
    const shared = checkIncludeArguments(args);
    this.#includeDepth++;
    if (this.#includeDepth > MAX_INCLUDE_DEPTH) {
      throw misuse(
        `.include() is nested more than ${formatNumber(MAX_INCLUDE_DEPTH)} deep at ${site.toString()}, which is the limit. ` +
          'Include the chains one after another, and not each inside the next.',
      );
    }
    const calls = SharedBlocks.includeCallsOf(shared);
    if (calls.length === 0) throw misuse(`.include() was given a chain with no blocks. ${IMMUTABLE_HINT}`);
    this.#includedChains.push(shared);

    const outerIncludedAt = this.#includedAt;
    this.#includedAt = outerIncludedAt ?? site;
    this.#includeBoundary = 'entering';
    for (const [index, call] of calls.entries()) {
      try {
        if (index === 0) checkFirstSharedCall(call);
        this.#replay(call);
      } catch (error) {
        // A line for each of so many levels would bury the message.
        if (this.#includeDepth > MAX_INCLUDE_DEPTH) throw error;
        throw misuse(`${messageOf(error)}\nThat is in the included blocks, at ${call.site.toString()}.`);
      }
    }
    this.#includeDepth--;
    this.#includedAt = outerIncludedAt;
    this.#includeBoundary = 'leaving';
  }

  /** Handles `.as()`, which names the value of the last block. */
  setAlias(name: unknown): void {
    if (typeof name !== 'string' || name === '') throw misuse(`.as() needs a variable's name, but got ${show(name)}.`);
    const lastBlock = this.blocks.at(-1);
    if (!lastBlock || !hasValue(lastBlock) || this.#wherePosition === 'last') {
      throw misuse(`.as('${name}') has no value to name. Put it after a block with a body, or after thrown().`);
    }
    if (lastBlock.alias !== undefined) {
      throw misuse(`.as('${name}') follows .as('${lastBlock.alias}'). A block's value takes one name.`);
    }
    this.blocks[lastBlock.index] = { ...lastBlock, alias: name };
  }

  /** Checks and notes the position of `.where()`. The caller keeps the rows. */
  addWhere(): void {
    if (this.#wherePosition !== 'none') {
      throw misuse('.where() comes once. Join the rows into one table, or use combine().');
    }
    if (this.#isIncomplete()) throw misuse(`.where() cannot come ${this.#describePlace()}. ${this.#describeAllowed()}`);
    this.#wherePosition = this.#state === 'start' ? 'first' : 'last';
  }

  /** Makes the checks that are possible only when no further call can come. */
  checkComplete(): void {
    for (const shared of this.#includedChains) {
      const droppedCall = SharedBlocks.describeDroppedCall(shared);
      if (droppedCall) throw misuse(`${droppedCall} ${IMMUTABLE_HINT}`);
    }
    if (this.#isIncomplete()) {
      throw misuse(
        `A feature cannot end ${this.#describePlace()}, as it would check nothing. ${this.#describeAllowed()}`,
      );
    }
  }

  /** Applies one of the calls that were made on shared blocks. */
  #replay({ method, args, site }: ChainCall): void {
    switch (method) {
      case 'given':
      case 'when':
      case 'then':
      case 'expect':
      case 'and':
        return this.addBlock(method, args, site);
      case 'as':
        return this.setAlias(args[0]);
      case 'include':
        return this.include(args, site);
      case 'blocks':
        throw misuse('blocks() takes no arguments. Go on from what it gives: blocks().given(...).');
      case 'cleanup':
        throw misuse('blocks() has no .cleanup(). Tidy up with iteration.defer().');
      default:
        throw misuse(`blocks() has no .${method}(). Put it on the feature.`);
    }
  }

  /** At the boundary of shared blocks, a `given` after a `given` becomes an `and`, and likewise an `expect`. */
  #keywordAtBoundary(keyword: Keyword): Keyword {
    const repeatsLastKind = keyword === this.#state;
    if (!repeatsLastKind) return keyword;
    if (keyword === 'given' || keyword === 'expect') return 'and';
    // A `then` may follow a `then` anywhere, so it needs no change.
    if (keyword === 'then') return keyword;
    // Shared blocks have no `cleanup`, so the repeated keyword is `when`.
    throw misuse(
      'A when cannot follow a when, as the clauses of the next then would cover both. ' +
        'Put a then between them, or make the first a given.',
    );
  }

  #checkOrder(keyword: Keyword): void {
    if (this.#allows(keyword)) return;
    // Shared blocks that start with a `given` may be included wherever a `when` could come.
    const isIncludedGiven = keyword === 'given' && this.#includeBoundary === 'entering';
    if (isIncludedGiven && this.#allows('when')) return;
    throw misuse(`.${keyword}() cannot come ${this.#describePlace()}. ${this.#describeAllowed()}`);
  }

  #checkClause(type: string, kind: BlockKind): void {
    if (kind !== 'then') {
      throw misuse(`${type}() wraps a when, so it cannot stand in ${kind}. Write .when(...).then(${type}(...)).`);
    }
    const isThrowClause = type === 'thrown' || type === 'notThrown';
    if (!isThrowClause) return;
    if (this.#hasThrowClause) {
      throw misuse('A when takes one thrown() or notThrown(). Check more about the error in .and(({ error }) => ...).');
    }
    this.#hasThrowClause = true;
  }

  /** Whether the feature may not end with its last block. A feature with no blocks at all is allowed, and is pending. */
  #isIncomplete(): boolean {
    return this.#state !== 'start' && !this.#allows('end');
  }

  #allows(next: Keyword | 'end'): boolean {
    return this.#allowedNext().includes(next);
  }

  #allowedNext(): readonly (Keyword | 'end')[] {
    return MAY_FOLLOW.get(this.#state) ?? [];
  }

  #describePlace(): string {
    return this.#state === 'start' ? 'first' : `after ${this.#state}`;
  }

  #describeAllowed(): string {
    const names = this.#allowedNext().map((next) => (next === 'end' ? 'the end' : `.${next}()`));
    return `What may come there: ${formatList(names, 'or')}.`;
  }
}

function hasValue({ body, clause }: BlockModel): boolean {
  return body !== undefined || clause?.type === 'thrown';
}

function checkIncludeArguments(args: readonly unknown[]): SharedBlocks {
  const [shared] = args;
  if (args.length === 1 && shared instanceof SharedBlocks) return shared;
  throw misuse(`.include() takes one chain that starts with blocks(). ${adviceForInclude(args)}`);
}

function adviceForInclude(args: readonly unknown[]): string {
  // The user may have passed several chains, as arguments or in an array.
  if (args.flat().some((arg) => arg instanceof SharedBlocks)) return 'Call it once for each.';
  if (isFunction(args[0])) return 'It got a function: if that gives one, call it.';
  return `It got ${show(args[0])}.`;
}

function checkFirstSharedCall({ method }: ChainCall): void {
  if (method === 'and' || method === 'as') {
    throw misuse(`blocks() cannot begin with .${method}(). Begin with given, when, then, expect or include.`);
  }
}
