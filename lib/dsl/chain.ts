import type { Body } from '../model/clause.js';
import { clauseOf } from '../model/clause.js';
import { misuse } from '../model/errors.js';
import type { BlockModel } from '../model/feature-model.js';
import { type BlockKind, type Keyword, MAY_FOLLOW, type Position } from '../model/grammar.js';
import { isFunction } from '../support/kinds.js';
import type { Site } from '../support/site.js';
import { show } from '../text/print.js';
import { listed } from '../text/words.js';
import { labelOf } from './label.js';

/** The blocks of a feature so far. Each method throws what is wrong with the call. */
export class Chain {
  readonly blocks: BlockModel[] = [];
  #position: Position = 'start';
  #where: 'none' | 'first' | 'last' = 'none';
  #hasThrowClause = false;

  add(keyword: Keyword, args: readonly unknown[], site: Site): void {
    if (this.#where === 'last')
      throw misuse(`.${keyword}() cannot come after .where(). Put where last, or before the first block.`);
    if (!this.#allows(keyword)) throw misuse(`.${keyword}() cannot come ${this.#here()}. ${this.#whatMayCome()}`);
    const kind = (this.#position = keyword === 'and' ? (this.#position as BlockKind) : keyword);
    if (keyword === 'when') this.#hasThrowClause = false;

    const label = labelOf(args[0]);
    const rest = label === undefined ? args : args.slice(1);
    const clause = clauseOf(rest[0]);
    const body = isFunction(rest[0]) ? (rest[0] as Body) : undefined;
    if (rest.length > 1 || (rest.length === 1 && !clause && !body)) throw wrongArguments(keyword, args);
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
    });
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
  return misuse(
    `.${keyword}() takes a label, a function, or a label and then a function, but got ${listed(args.map((arg) => show(arg)))}. ` +
      `Write .${keyword}('label', (vars) => ...).`,
  );
}
