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
 * thousands. The benchmark of 20,000 declarations on one double shows the need. An "offset" is a place in `all`.
 */
export class DeclarationList<Declaration extends Indexable> {
  readonly all: Declaration[] = [];
  /** The index. `#offsetsByArgument[1].get(7)` has the offsets of the declarations whose key is a 7 at position 1. */
  readonly #offsetsByArgument: Map<unknown, number[]>[] = [];
  /** The offsets of the declarations that have no key, and so may match any call. */
  readonly #offsetsWithoutKey: number[] = [];
  /** How many declarations, from the start of `all`, have been added to the index. */
  #indexedCount = 0;

  /** Returns the declarations that may match these arguments, in their order. The other declarations cannot match. */
  candidatesFor(args: readonly unknown[]): readonly Declaration[] {
    if (this.all.length <= MAX_UNINDEXED) return this.all;
    this.#indexNewDeclarations();

    const withFittingKey = this.#offsetsByArgument.flatMap((byValue, position) => byValue.get(args[position]) ?? []);
    const offsets = [...withFittingKey, ...this.#offsetsWithoutKey].toSorted((a, b) => a - b);
    return offsets.map((offset) => this.all[offset] as Declaration);
  }

  remove(declaration: Declaration): void {
    const offset = this.all.lastIndexOf(declaration);
    if (offset === -1) return;
    this.all.splice(offset, 1);
    if (offset >= this.#indexedCount) return;
    // The later offsets have moved, so the index is built again when it is next needed.
    this.#offsetsByArgument.length = 0;
    this.#offsetsWithoutKey.length = 0;
    this.#indexedCount = 0;
  }

  #indexNewDeclarations(): void {
    for (let offset = this.#indexedCount; offset < this.all.length; offset++) {
      const { pattern } = this.all[offset] as Declaration;
      this.#offsetsFor(pattern.indexKey).push(offset);
    }
    this.#indexedCount = this.all.length;
  }

  #offsetsFor(key: IndexKey | undefined): number[] {
    if (!key) return this.#offsetsWithoutKey;
    const byValue = this.#offsetsByArgument[key.position] ?? new Map<unknown, number[]>();
    this.#offsetsByArgument[key.position] = byValue;
    return getOrCreate(byValue, key.value, () => []);
  }
}
