import { getOrCreate } from '../../support/collections.js';

/** A primitive argument that a call must have to match. For `on(store).save(_, 7)` it is `{ position: 1, value: 7 }`. */
export interface IndexKey {
  readonly position: number;
  readonly value: unknown;
}

export interface Indexable {
  readonly pattern: { readonly indexKey: IndexKey | undefined };
}

/** A list of up to this many declarations is searched without the index. */
const MAX_UNINDEXED = 20;

/**
 * Declarations in the order in which they were made. A long list gets an index, so that a call is not compared with each of
 * thousands. The benchmark of 20,000 declarations on one double shows the need.
 */
export class DeclarationList<Declaration extends Indexable> {
  readonly all: Declaration[] = [];
  /** For each position of an argument, a map from the argument's value to indexes in `all`. */
  readonly #indexesByArgument: Map<unknown, number[]>[] = [];
  /** The indexes in `all` of the declarations that have no key, and so may match any call. */
  readonly #indexesWithoutKey: number[] = [];
  #indexedCount = 0;

  /** Returns the declarations that may match these arguments, in their order. Those that are left out cannot match. */
  candidatesFor(args: readonly unknown[]): readonly Declaration[] {
    if (this.all.length <= MAX_UNINDEXED) return this.all;
    this.#indexNewDeclarations();

    const withFittingKey = this.#indexesByArgument.flatMap((byValue, position) => byValue.get(args[position]) ?? []);
    const indexes = [...withFittingKey, ...this.#indexesWithoutKey].toSorted((a, b) => a - b);
    return indexes.map((index) => this.all[index] as Declaration);
  }

  #indexNewDeclarations(): void {
    for (let index = this.#indexedCount; index < this.all.length; index++) {
      const { pattern } = this.all[index] as Declaration;
      this.#indexesFor(pattern.indexKey).push(index);
    }
    this.#indexedCount = this.all.length;
  }

  #indexesFor(key: IndexKey | undefined): number[] {
    if (!key) return this.#indexesWithoutKey;
    const byValue = this.#indexesByArgument[key.position] ?? new Map<unknown, number[]>();
    this.#indexesByArgument[key.position] = byValue;
    return getOrCreate(byValue, key.value, () => []);
  }
}
