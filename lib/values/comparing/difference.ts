// The result of a comparison, and the functions that combine the results for the parts of a value.
//
// A comparison has three outcomes: the values are equal, they differ, or it cannot tell. "Cannot tell" is a `Difference`
// that has `unsure` set. So code that only asks whether there is a difference never treats "cannot tell" as "equal".

import type { DoubtName } from '../../model/doubt-names.js';

/** The first place where two values differ, or where a comparison cannot tell. */
export interface Difference {
  /** The keys that lead from the two whole values to `expected` and `actual`. */
  readonly path: readonly PropertyKey[];
  readonly expected: unknown;
  readonly actual: unknown;
  /** For `'kind'`, see `wrongKind`. */
  readonly reason: 'value' | 'kind' | 'class' | 'missing' | 'extra';
  readonly unsure?: Unsure | undefined;
  /** Returns more lines for the message. It reads the values again, so call it before they can change. */
  readonly detail?: (() => string) | undefined;
  /** The other differences. They are only collected inside `collectingAllDifferences`. */
  readonly others?: readonly Difference[] | undefined;
  /** The difference as it was first found, with no path. Shared references lead to one origin by several paths. */
  readonly origin?: Difference | undefined;
}

/** The result of a comparison. `undefined` means that the values are equal. */
export type ComparisonResult = Difference | undefined;

/** Why a comparison cannot tell. */
export type Unsure =
  /** Neither value has state that can be read. */
  | { readonly why: 'opaque' }
  /** The expected value's `equals()` method returns true, although a field differs. */
  | { readonly why: 'equals' }
  /** `not()` has a matcher that cannot read this kind of value. */
  | { readonly why: 'wrong kind' }
  | { readonly why: 'matcher threw'; readonly error: unknown };

export function doubtName({ why }: Unsure): DoubtName {
  return why === 'matcher threw' ? 'matcher-threw' : 'cannot-tell';
}

export function createDifference(
  expected: unknown,
  actual: unknown,
  reason: Difference['reason'] = 'value',
): Difference {
  return { path: [], expected, actual, reason };
}

export function cannotTell(expected: unknown, actual: unknown, unsure: Unsure = { why: 'opaque' }): Difference {
  return { path: [], expected, actual, reason: 'value', unsure };
}

/**
 * The matcher cannot read this kind of value, as `containing('a')` cannot read `undefined`. That is a definite miss, but
 * it is no reason for `not()` to match.
 */
export function wrongKind(matcher: unknown, actual: unknown, explanation: string): Difference {
  return { ...createDifference(matcher, actual, 'kind'), detail: () => explanation };
}

/** Whether the whole value, and not only a part of it, is of a kind that its matcher cannot read. */
export function isWrongKind(difference: ComparisonResult): boolean {
  return difference?.reason === 'kind' && difference.path.length === 0;
}

/** Turns the result for the property `key` into a result for the object that has the property. */
export function underKey(key: PropertyKey, difference: ComparisonResult): ComparisonResult {
  if (!difference) return undefined;
  return prependKey(key, difference);
}

function prependKey(key: PropertyKey, difference: Difference): Difference {
  const path = [key, ...difference.path];
  const others = difference.others?.map((other) => prependKey(key, other));
  return { ...difference, path, others, origin: originOf(difference) };
}

function originOf(difference: Difference): Difference {
  return difference.origin ?? difference;
}

export function allDifferences(difference: Difference): Difference[] {
  const { others = [] } = difference;
  return [difference, ...others];
}

/** Whether the difference is definite: the comparison is sure of it, and it is more than an `undefined` property. */
export function isDefinite(difference: ComparisonResult): boolean {
  return difference !== undefined && !difference.unsure && !isOnlyUndefinedProperty(difference);
}

/** `{ a: undefined }` differs from `{}`, but most code under test treats the two alike. */
function isOnlyUndefinedProperty({ reason, expected, actual }: Difference): boolean {
  const isOnOneSide = reason === 'missing' || reason === 'extra';
  return isOnOneSide && expected === undefined && actual === undefined;
}

/** Returns the first definite difference among the parts. If there is none, it returns the first difference of any kind. */
export function firstDefinite<Part>(
  parts: Iterable<Part>,
  compare: (part: Part) => ComparisonResult,
): ComparisonResult {
  let firstOfAnyKind: ComparisonResult;
  for (const part of parts) {
    const difference = compare(part);
    if (isDefinite(difference)) return difference;
    firstOfAnyKind ??= difference;
  }
  return firstOfAnyKind;
}

/** Runs the comparisons in order, and chooses among their results as `firstDefinite` does. */
export function firstDifference(...comparisons: (() => ComparisonResult)[]): ComparisonResult {
  return firstDefinite(comparisons, (compare) => compare());
}

/** This flag is not passed as a parameter, because it must also reach the comparisons that matchers such as `like()` start. */
let isCollecting = false;

/** While `compare` runs, comparisons go on after the first difference, and put the rest in `others`. */
export function collectingAllDifferences(compare: () => ComparisonResult): ComparisonResult {
  const wasCollecting = isCollecting;
  isCollecting = true;
  try {
    return compare();
  } finally {
    isCollecting = wasCollecting;
  }
}

export function isCollectingAllDifferences(): boolean {
  return isCollecting;
}

/** Returns what `firstDefinite` returns. Inside `collectingAllDifferences`, the result also has its `others`. */
export function compareEach<Part>(parts: readonly Part[], compare: (part: Part) => ComparisonResult): ComparisonResult {
  if (!isCollecting) return firstDefinite(parts, compare);
  const differences = parts
    .map((part) => compare(part))
    .filter((difference) => difference !== undefined)
    .flatMap(allDifferences);
  return combineDifferences(withoutRepeats(differences));
}

/** Keeps only the first path to each difference. */
function withoutRepeats(differences: readonly Difference[]): readonly Difference[] {
  if (differences.length < 2) return differences;
  const firstByOrigin = new Map<Difference, Difference>();
  for (const difference of differences) {
    const origin = originOf(difference);
    if (!firstByOrigin.has(origin)) firstByOrigin.set(origin, difference);
  }
  return [...firstByOrigin.values()];
}

function combineDifferences(differences: readonly Difference[]): ComparisonResult {
  const main = differences.find(isDefinite) ?? differences[0];
  if (!main) return undefined;
  // `differences` already includes the `others` of each difference, so those lists are cleared, or they would appear twice.
  const others = differences.filter((other) => other !== main).map((other) => ({ ...other, others: undefined }));
  return { ...main, others };
}
