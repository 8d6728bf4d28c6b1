import { getOrCreate } from '../../support/collections.js';

export interface Declaration {
  readonly pattern: { readonly clue: Clue | undefined };
}

/** An argument that a call must have to match: its position, and its value, which is a primitive. */
export type Clue = readonly [position: number, value: unknown];

const FEW = 20;

/** Declarations in their order, with an index, so that a call need not be held against each of thousands. */
export class DeclarationList<Item extends Declaration> {
  readonly all: Item[] = [];
  /** By the position of a clue and then by its value, where each item stands in `all`. */
  readonly #byClue: Map<unknown, number[]>[] = [];
  readonly #withoutClue: number[] = [];
  #indexed = 0;

  /** All but some that clearly do not match these arguments. */
  candidatesFor(args: readonly unknown[]): readonly Item[] {
    if (this.all.length <= FEW) return this.all;
    for (; this.#indexed < this.all.length; this.#indexed++) {
      const { clue } = (this.all[this.#indexed] as Item).pattern;
      (clue ? getOrCreate((this.#byClue[clue[0]] ??= new Map()), clue[1], () => []) : this.#withoutClue).push(
        this.#indexed,
      );
    }
    const found = this.#byClue.flatMap((byValue, position) => byValue.get(args[position]) ?? []);
    return [...found, ...this.#withoutClue].toSorted((a, b) => a - b).map((at) => this.all[at] as Item);
  }
}
