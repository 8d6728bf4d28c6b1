import type { DoubtName } from '../../model/doubt-names.js';

/** Why a comparison cannot tell. */
export type Unsure =
  /** Neither value has state that can be read. */
  | { readonly why: 'opaque' }
  /** Its `equals` says yes, though a field differs. */
  | { readonly why: 'equals' }
  | { readonly why: 'matcher threw'; readonly error: unknown };

export function doubtName({ why }: Unsure): DoubtName {
  return why === 'matcher threw' ? 'matcher-threw' : 'cannot-tell';
}

/** The first place where two values differ, or where a comparison cannot tell. */
export interface Difference {
  readonly path: readonly PropertyKey[];
  readonly expected: unknown;
  readonly actual: unknown;
  readonly reason: 'value' | 'class' | 'missing' | 'extra';
  readonly unsure?: Unsure | undefined;
  /** What more there is to say. It must be asked before the values can change. */
  readonly detail?: (() => string) | undefined;
  /** The other differences, if all were asked for. */
  readonly others?: readonly Difference[] | undefined;
}

export type Found = Difference | undefined;

export function differ(expected: unknown, actual: unknown, reason: Difference['reason'] = 'value'): Difference {
  return { path: [], expected, actual, reason };
}

export function cannotTell(expected: unknown, actual: unknown, unsure: Unsure = { why: 'opaque' }): Difference {
  return { path: [], expected, actual, reason: 'value', unsure };
}

export function under(key: PropertyKey, found: Found): Found {
  return (
    found && { ...found, path: [key, ...found.path], others: found.others?.flatMap((other) => under(key, other) ?? []) }
  );
}

export function allDifferences(found: Difference): Difference[] {
  return [found, ...(found.others ?? [])];
}

/** One side has `undefined` where the other has nothing, which few subjects tell apart. */
function isOnlyUndefined({ reason, expected, actual }: Difference): boolean {
  return (reason === 'missing' || reason === 'extra') && expected === undefined && actual === undefined;
}

/** Whether the values surely differ, in a way that matters. */
export function isClear(found: Found): boolean {
  return found !== undefined && !found.unsure && !isOnlyUndefined(found);
}

/** The first clear difference among the steps, or else the first of any kind. */
export function clearest<Step>(steps: Iterable<Step>, compare: (step: Step) => Found): Found {
  let first: Found;
  for (const step of steps) {
    const found = compare(step);
    if (isClear(found)) return found;
    first ??= found;
  }
  return first;
}

export function inTurn(...comparisons: (() => Found)[]): Found {
  return clearest(comparisons, (compare) => compare());
}

let isForAll = false;

/** Runs `compare` so that it goes on after the first difference. */
export function seekingAll(compare: () => Found): Found {
  const outer = isForAll;
  isForAll = true;
  try {
    return compare();
  } finally {
    isForAll = outer;
  }
}

export function isSeekingAll(): boolean {
  return isForAll;
}

/** Like `clearest`, with the other differences too if all are sought. */
export function gathered<Step>(steps: readonly Step[], compare: (step: Step) => Found): Found {
  if (!isForAll) return clearest(steps, compare);
  const all = steps.flatMap((step) => {
    const found = compare(step);
    return found ? allDifferences(found) : [];
  });
  const first = all.find(isClear) ?? all[0];
  return (
    first && {
      ...first,
      others: all.filter((other) => other !== first).map((other) => ({ ...other, others: undefined })),
    }
  );
}

/** A comparison that is under way, as its rules for one kind of value see it. */
export interface Comparer {
  /** How many getters in a row have made a new object. */
  freshDepth: number;
  /** How often private fields were read only to see if a doubt is due. */
  privateLooks: number;
  compare(expected: unknown, actual: unknown): Found;
  properties(expected: object, actual: object, keysOf?: (value: object) => (string | symbol)[]): Found;
}
