// Pairs each expected item with an actual item of its own. This is bipartite matching, by augmenting paths.
//
// Taking the first item that fits is not enough, because matchers overlap. If `[_, 1]` is expected and `[1, 2]` is actual,
// `_` takes the 1 at first, and must move to the 2 so that the expected 1 gets a partner.

import { types } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { isObject } from '../../support/type-guards.js';
import { dataPropertyOf, Description } from '../describing/description.js';
import { isOwnMatcher, isSinonMatcher } from '../matcher.js';

/** A larger collection gets a lookup table, so that not every pair must be tried. The `inAnyOrder` benchmark measures this. */
const MAX_ITEMS_WITHOUT_TABLE = 20;
const MAX_LEAF_DEPTH = 3;
const MAX_KEYS_PER_OBJECT = 20;

export type CanPair = (expectedItem: unknown, actualItem: unknown) => boolean;

export interface Unpaired {
  /** The expected items that have no partner. */
  readonly missing: unknown[];
  /** The actual items that have no partner. */
  readonly extra: unknown[];
}

/** Makes as many pairs as possible, and returns the items that are left. It stops after `maxMissing` missing items. */
export function findUnpaired(
  expected: readonly unknown[],
  actual: readonly unknown[],
  { canPair, maxMissing }: { canPair: CanPair; maxMissing: number },
): Unpaired {
  const pairing = new Pairing(expected, actual, canPair);
  const missing: unknown[] = [];
  for (const [expectedIndex, item] of expected.entries()) {
    if (missing.length >= maxMissing) break;
    if (!pairing.findPartner(expectedIndex, new Set())) missing.push(item);
  }
  const extra = actual.filter((_item, actualIndex) => !pairing.isTaken(actualIndex));
  return { missing, extra };
}

class Pairing {
  readonly #expected: readonly unknown[];
  readonly #actual: readonly unknown[];
  readonly #canPair: CanPair;
  /** Maps the index of an actual item to the index of the expected item that has taken it. */
  readonly #takenBy = new Map<number, number>();
  /** This is built on first use. See `#similarItems`. */
  #actualIndexesByLeaf: Map<string, number[]> | undefined;

  constructor(expected: readonly unknown[], actual: readonly unknown[], canPair: CanPair) {
    this.#expected = expected;
    this.#actual = actual;
    this.#canPair = canPair;
  }

  isTaken(actualIndex: number): boolean {
    return this.#takenBy.has(actualIndex);
  }

  /** Returns whether the expected item got a partner. `tried` has the actual items that this search has already claimed. */
  findPartner(expectedIndex: number, tried: Set<number>): boolean {
    for (const actualIndex of this.#candidatesFor(expectedIndex)) {
      if (tried.has(actualIndex)) continue;
      if (!this.#canPair(this.#expected[expectedIndex], this.#actual[actualIndex])) continue;
      tried.add(actualIndex);
      // An item that is taken becomes available if its partner can move to another item.
      const currentPartner = this.#takenBy.get(actualIndex);
      if (currentPartner === undefined || this.findPartner(currentPartner, tried)) {
        this.#takenBy.set(actualIndex, expectedIndex);
        return true;
      }
    }
    return false;
  }

  /**
   * Yields the indexes of the likely partners first, and then the index of every actual item. The order affects only
   * the speed.
   */
  *#candidatesFor(expectedIndex: number): Generator<number> {
    // Equal collections are usually in the same order.
    if (expectedIndex < this.#actual.length && !this.isTaken(expectedIndex)) yield expectedIndex;
    if (this.#actual.length > MAX_ITEMS_WITHOUT_TABLE) yield* this.#similarItems(this.#expected[expectedIndex]);
    yield* this.#actual.keys();
  }

  /**
   * Yields the indexes of the actual items that share a primitive with `expectedItem`, such as `id: 7`, from last to first.
   * Such a primitive is called a leaf (see `leavesOf`). The leaf that the fewest actual items have is used.
   */
  *#similarItems(expectedItem: unknown): Generator<number> {
    this.#actualIndexesByLeaf ??= indexByLeaf(this.#actual);
    const indexesByLeaf = this.#actualIndexesByLeaf;
    const lists = leavesOf(expectedItem).map((leaf) => indexesByLeaf.get(leaf) ?? []);
    const [shortestList = []] = lists.toSorted((a, b) => a.length - b.length);
    // Taken items are permanently removed from the end of the list. Otherwise each of many equal items would first try the
    // partners of all the earlier ones.
    while (shortestList.length > 1 && this.isTaken(shortestList.at(-1) as number)) shortestList.pop();
    for (let position = shortestList.length - 1; position >= 0; position--) yield shortestList[position] as number;
  }
}

function indexByLeaf(items: readonly unknown[]): Map<string, number[]> {
  const indexesByLeaf = new Map<string, number[]>();
  for (const [index, item] of items.entries()) {
    for (const leaf of leavesOf(item)) getOrCreate(indexesByLeaf, leaf, () => []).push(index);
  }
  return indexesByLeaf;
}

/**
 * A leaf is a primitive inside a value, written with its path: `{ user: { id: 7 } }` has the leaf `.user.id=7`. Leaves only
 * say where to look first, so it does no harm that some are left out.
 */
function leavesOf(value: unknown, path: string = '', depth: number = 0): string[] {
  if (!isObject(value)) return [`${path}=${String(value)}`];
  if (isOwnMatcher(value)) return value.partial ? leavesOf(value.partial, path, depth) : [];
  if (depth === MAX_LEAF_DEPTH || types.isProxy(value) || isSinonMatcher(value)) return [];
  const { kind, internalValue, keys } = new Description(value);
  if (kind === 'primitive') return leavesOf(internalValue, path);
  return keys.slice(0, MAX_KEYS_PER_OBJECT).flatMap((key) => {
    return leavesOf(dataPropertyOf(value, key), `${path}.${String(key)}`, depth + 1);
  });
}
