import { misuse } from '../model/errors.js';
import { type BlockBody, type BlockModel, clauseOf } from '../model/feature-model.js';
import { type BlockKind, type ChainState, type Keyword, MAY_FOLLOW } from '../model/grammar.js';
import type { Site } from '../support/site.js';
import { isFunction } from '../support/type-guards.js';
import { listed } from '../support/words.js';
import { messageOf } from '../values/printing/error-text.js';
import { show } from '../values/printing/print.js';
import { labelOf } from './label.js';
import { type ChainCall, SharedBlocks } from './shared-blocks.js';

const IMMUTABLE =
  'A call of blocks() or its methods changes nothing, and gives a new chain. Include what the last call gave.';
const KEYWORDS: readonly string[] = ['given', 'when', 'then', 'expect', 'and'];

/** The blocks of a feature so far. Each method throws what is wrong with the call. */
export class Chain {
  readonly blocks: BlockModel[] = [];
  #position: ChainState = 'start';
  #where: 'none' | 'first' | 'last' = 'none';
  #hasThrowClause = false;

  /** Set between a block of one chain and a block of another. `'start'` is before included ones. */
  #seam: 'start' | 'end' | undefined;
  /** The feature's own call of `.include()`, while that lasts. */
  #includedAt: Site | undefined;
  #included: SharedBlocks[] | undefined;

  add(typed: Keyword, args: readonly unknown[], site: Site): void {
    if (this.#where === 'last')
      throw misuse(`.${typed}() cannot come after .where(). Put where last, or before the first block.`);
    const keyword = this.#seam ? this.#joined(typed) : typed;
    const setsScene = this.#seam === 'start' && keyword === 'given' && this.#allows('when');
    if (!setsScene && !this.#allows(keyword))
      throw misuse(`.${keyword}() cannot come ${this.#here()}. ${this.#whatMayCome()}`);
    this.#seam = undefined;

    const kind = (this.#position = keyword === 'and' ? (this.#position as BlockKind) : keyword);
    if (keyword === 'when') this.#hasThrowClause = false;

    const label = labelOf(args[0]);
    const rest = label === undefined ? args : args.slice(1);
    const clause = clauseOf(rest[0]);
    const body = isFunction(rest[0]) ? (rest[0] as BlockBody) : undefined;
    if (rest.length > 1 || (rest.length === 1 && !clause && !body)) throw wrongArguments(typed, args);
    if (body && Object.prototype.toString.call(body).includes('Generator')) {
      throw misuse(
        `.${keyword}() was given a generator function, whose code would never run. Use a plain or async function.`,
      );
    }
    if (clause) this.#checkClause(clause.type, kind);
    this.blocks.push({
      kind,
      keyword,
      index: this.blocks.length,
      label: label ?? '',
      body,
      clause,
      alias: undefined,
      site,
      typed,
      includedAt: this.#includedAt,
    });
  }

  /** Adds shared blocks, as if they were typed here. */
  include(args: readonly unknown[], site: Site): void {
    const [shared] = args;
    if (args.length !== 1 || !(shared instanceof SharedBlocks)) {
      const isMany = args.flat().some((arg) => arg instanceof SharedBlocks);
      const fix = isMany
        ? 'Call it once for each.'
        : isFunction(shared)
          ? 'It got a function: if that gives one, call it.'
          : `It got ${show(shared)}.`;
      throw misuse(`.include() takes one chain that starts with blocks(). ${fix}`);
    }
    const [calls, outer] = [SharedBlocks.callsOf(shared), this.#includedAt];
    if (calls.length === 0) throw misuse(`.include() was given a chain with no blocks. ${IMMUTABLE}`);
    (this.#included ??= []).push(shared);
    [this.#includedAt, this.#seam] = [outer ?? site, 'start'];
    for (const call of calls) {
      try {
        this.#replay(call, call === calls[0]);
      } catch (error) {
        throw misuse(`${messageOf(error)}\nThat is in the included blocks, at ${call.site.toString()}.`);
      }
    }
    [this.#includedAt, this.#seam] = [outer, 'end'];
  }

  #replay({ method, args, site }: ChainCall, isFirst: boolean): void {
    if (isFirst && (method === 'and' || method === 'as'))
      throw misuse(`blocks() cannot begin with .${method}(). Begin with given, when, then, expect or include.`);
    if (KEYWORDS.includes(method)) this.add(method as Keyword, args, site);
    else if (method === 'as') this.alias(args[0]);
    else if (method === 'include') this.include(args, site);
    else if (method === 'blocks')
      throw misuse('blocks() takes no arguments. Go on from what it gives: blocks().given(...).');
    else
      throw misuse(
        `blocks() has no .${method}(). ${method === 'cleanup' ? 'Tidy up with iteration.defer()' : 'Put it on the feature'}.`,
      );
  }

  #joined(keyword: Keyword): Keyword {
    if (keyword !== this.#position || keyword === 'then') return keyword;
    if (keyword === 'given' || keyword === 'expect') return 'and';
    throw misuse(
      'A when cannot follow a when, as the clauses of the next then would cover both. Put a then between them, or make the first a given.',
    );
  }

  alias(name: unknown): void {
    const last = this.#where === 'last' ? undefined : this.blocks.at(-1);
    if (typeof name !== 'string' || name === '') throw misuse(`.as() needs a variable's name, but got ${show(name)}.`);
    if (!last || !(last.body ?? last.clause?.type === 'thrown')) {
      throw misuse(`.as('${name}') has no value to name. Put it after a block with a body, or after thrown().`);
    }
    if (last.alias !== undefined)
      throw misuse(`.as('${name}') follows .as('${last.alias}'). A block's value takes one name.`);
    this.blocks[last.index] = { ...last, alias: name };
  }

  addWhere(): void {
    if (this.#where !== 'none') throw misuse('.where() comes once. Join the rows into one table, or use combine().');
    if (this.#position !== 'start' && !this.#allows('end'))
      throw misuse(`.where() cannot come ${this.#here()}. ${this.#whatMayCome()}`);
    this.#where = this.#position === 'start' ? 'first' : 'last';
  }

  end(): void {
    for (const shared of this.#included ?? []) {
      const dropped = SharedBlocks.droppedFrom(shared);
      if (dropped) throw misuse(`${dropped} ${IMMUTABLE}`);
    }
    if (this.#position !== 'start' && !this.#allows('end')) {
      throw misuse(`A feature cannot end ${this.#here()}, as it would check nothing. ${this.#whatMayCome()}`);
    }
  }

  #checkClause(type: string, kind: BlockKind): void {
    if (kind !== 'then')
      throw misuse(`${type}() wraps a when, so it cannot stand in ${kind}. Write .when(...).then(${type}(...)).`);
    if (type !== 'thrown' && type !== 'notThrown') return;
    if (this.#hasThrowClause) {
      throw misuse('A when takes one thrown() or notThrown(). Check more about the error in .and(({ error }) => ...).');
    }
    this.#hasThrowClause = true;
  }

  #allows(next: Keyword | 'end'): boolean {
    return MAY_FOLLOW.get(this.#position)?.includes(next) === true;
  }

  #here(): string {
    return this.#position === 'start' ? 'first' : `after ${this.#position}`;
  }

  #whatMayCome(): string {
    const names = (MAY_FOLLOW.get(this.#position) ?? []).map((next) => (next === 'end' ? 'the end' : `.${next}()`));
    return `What may come there: ${listed(names, 'or')}.`;
  }
}

function wrongArguments(keyword: Keyword, args: readonly unknown[]): Error {
  if (args.some((arg) => arg instanceof SharedBlocks))
    return misuse(`.${keyword}() was given what blocks() gives. Pass that to .include() instead.`);
  return misuse(
    `.${keyword}() takes a label, a function, or a label and then a function, but got ${listed(args.map((arg) => show(arg)))}. ` +
      `Write .${keyword}('label', (vars) => ...).`,
  );
}
