// Compares the items of two collections in any order, for Sets, Maps, `inAnyOrder()` and `containing()`.

import { withoutCountingCalls } from '../../context/current.js';
import { collectDoubts } from '../../context/doubts.js';
import { types } from '../../support/built-ins.js';
import { show } from '../printing/print.js';
import { cannotTell, type ComparisonResult, createDifference, isDefinite } from './difference.js';
import { type CanPair, findUnpaired, type Unpaired } from './pairing.js';

const MAX_LISTED_ITEMS = 10;
/** The search for missing items is slow, so it stops when it has found this many. */
const MAX_MISSING_ITEMS = 100;

type Compare = (expected: unknown, actual: unknown) => ComparisonResult;

/** Two collections, and those of their items that must be paired. */
interface Collections {
  readonly expected: unknown;
  readonly expectedItems: unknown[];
  readonly actual: unknown;
  readonly actualItems: unknown[];
  /** Whether actual items may be left without a partner. */
  readonly allowsExtra?: boolean;
}

/**
 * The collections are equal if each expected item can be paired with an actual item of its own. A difference is reported
 * between the two collections, and its `detail` lists the missing and the extra items.
 */
export function compareUnordered(compare: Compare, collections: Collections): ComparisonResult {
  const { expected, expectedItems, actual, actualItems, allowsExtra } = collections;
  const areEqual: CanPair = (expectedItem, actualItem) => compare(expectedItem, actualItem) === undefined;
  if (canPairAll(collections, areEqual)) return undefined;

  const unsurePair = findUnsurePair(collections, compare);
  if (unsurePair) return cannotTell(unsurePair.expected, unsurePair.actual, unsurePair.unsure);

  const detail = (): string => {
    const search = (): Unpaired =>
      findUnpaired(expectedItems, actualItems, { canPair: areEqual, maxMissing: MAX_MISSING_ITEMS });
    // This search is only for the message, so its doubts are dropped.
    const [unpaired] = collectDoubts(() => withoutCountingCalls(search));
    const extra = allowsExtra ? [] : unpaired.extra;
    return describeUnpaired({ ...unpaired, extra }, types.isMap(expected) ? showMapEntry : show);
  };
  return { ...createDifference(expected, actual), detail };
}

function canPairAll({ expectedItems, actualItems, allowsExtra }: Collections, canPair: CanPair): boolean {
  if (!allowsExtra && expectedItems.length !== actualItems.length) return false;
  const { missing } = findUnpaired(expectedItems, actualItems, { canPair, maxMissing: 1 });
  return missing.length === 0;
}

/**
 * The collections might still be equal if all items can be paired once "cannot tell" counts as equal. In that case, this
 * returns the first "cannot tell" result.
 */
function findUnsurePair(collections: Collections, compare: Compare): ComparisonResult {
  let firstUnsure: ComparisonResult;
  const mightBeEqual: CanPair = (expectedItem, actualItem) => {
    const difference = compare(expectedItem, actualItem);
    if (difference?.unsure) firstUnsure ??= difference;
    return !isDefinite(difference);
  };
  if (!canPairAll(collections, mightBeEqual)) return undefined;
  return firstUnsure;
}

function describeUnpaired({ missing, extra }: Unpaired, showItem: (item: unknown) => string): string {
  const list = (items: unknown[]): string => {
    const texts = items.slice(0, MAX_LISTED_ITEMS).map((item) => showItem(item));
    if (items.length > MAX_LISTED_ITEMS) texts.push('…');
    return texts.join(', ');
  };
  const lines: string[] = [];
  if (missing.length > 0) lines.push(`missing: ${list(missing)}`);
  // A search that stopped early leaves actual items unpaired that are not really extra.
  const isSearchComplete = missing.length < MAX_MISSING_ITEMS;
  if (isSearchComplete && extra.length > 0) lines.push(`extra: ${list(extra)}`);
  return lines.join('\n');
}

function showMapEntry(entry: unknown): string {
  const [key, value] = entry as [unknown, unknown];
  return `${show(key)} => ${show(value)}`;
}
