// Remembers the result for each pair of objects in one comparison. So a cycle ends, and an object that many paths lead to is
// compared once. Without that, 27 objects that each refer twice to the next would need 2 ** 26 comparisons.

import { collectDoubts, raiseIfMatched } from '../../context/doubts.js';
import type { Doubt } from '../../model/doubt-names.js';
import { getOrCreate } from '../../support/collections.js';
import { type ComparisonResult, type Difference, isDefinite } from './difference.js';

/** Pairing the items of two large Sets may try millions of pairs that differ, which is too many to keep. */
const MAX_KEPT_RESULTS = 100_000;

/** A pair that is being compared, or that has no definite difference. */
interface Pair {
  readonly expected: object;
  readonly actual: object;
  /** A pair counts as equal while it is being compared, so that a cycle ends when it comes back to the pair. */
  difference: ComparisonResult;
  /** The doubts that come with the pair being equal. */
  doubts: Iterable<Doubt>;
  wasMetAgain: boolean;
}

export class PairResults {
  /** It is read as in `#pairs.get(expected).get(actual)`. */
  readonly #pairs = new Map<object, Map<object, Pair>>();
  readonly #pairsInOrder: Pair[] = [];
  /** A definite difference rests on no assumption about a cycle, so these are kept apart from `#pairs`. */
  readonly #differences = new Map<object, Map<object, Difference>>();
  #differenceCount = 0;

  /** Calls `compare`, unless the result for this pair is known. The doubts of `compare` count only if the pair is equal. */
  resultOf(expected: object, actual: object, compare: () => ComparisonResult): ComparisonResult {
    const knownDifference = this.#differences.get(expected)?.get(actual);
    if (knownDifference) return knownDifference;
    const knownPair = this.#pairs.get(expected)?.get(actual);
    if (!knownPair) return this.#compareNewPair(expected, actual, compare);

    knownPair.wasMetAgain = true;
    // The first time, the doubts may have been dropped, because a value around this pair differed.
    for (const doubt of knownPair.doubts) raiseIfMatched(doubt);
    return knownPair.difference;
  }

  #compareNewPair(expected: object, actual: object, compare: () => ComparisonResult): ComparisonResult {
    const pair: Pair = { expected, actual, difference: undefined, doubts: [], wasMetAgain: false };
    const position = this.#pairsInOrder.length;
    this.#pairsInOrder.push(pair);
    getOrCreate(this.#pairs, expected, () => new Map()).set(actual, pair);

    const [difference, doubts] = collectDoubts(compare);
    if (!difference) {
      if (doubts.length > 0) pair.doubts = new Set(doubts);
      for (const doubt of pair.doubts) raiseIfMatched(doubt);
      return undefined;
    }

    // The caller lists the `others` under this path. Under any further path, one difference is enough.
    const mainDifference = { ...difference, others: undefined };
    pair.difference = mainDifference;
    if (isDefinite(difference)) {
      this.#keepDifference(pair, mainDifference);
      // If a cycle came back to this pair, the results inside it rest on the wrong assumption that it is equal.
      const isAssumptionWrong = pair.wasMetAgain;
      const isTooMuchKept = this.#pairsInOrder.length > MAX_KEPT_RESULTS;
      if (isAssumptionWrong || isTooMuchKept) this.#forgetPairsFrom(position);
    }
    return difference;
  }

  #keepDifference({ expected, actual }: Pair, difference: Difference): void {
    if (this.#differenceCount === MAX_KEPT_RESULTS) {
      this.#differences.clear();
      this.#differenceCount = 0;
    }
    getOrCreate(this.#differences, expected, () => new Map()).set(actual, difference);
    this.#differenceCount++;
  }

  #forgetPairsFrom(position: number): void {
    for (const { expected, actual } of this.#pairsInOrder.splice(position)) this.#pairs.get(expected)?.delete(actual);
  }
}
