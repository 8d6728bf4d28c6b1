/** Why a comparison cannot tell. */
export type Unsure =
  /** Neither value has state that can be read. */
  | { readonly why: 'opaque' }
  /** Its `equals` says yes, though a field differs. */
  | { readonly why: 'equals' }
  | { readonly why: 'matcher threw'; readonly error: unknown };

/** The first place where two values differ, or where a comparison cannot tell. */
export interface Difference {
  readonly path: readonly PropertyKey[];
  readonly expected: unknown;
  readonly actual: unknown;
  readonly reason: 'value' | 'class' | 'missing' | 'extra';
  readonly unsure?: Unsure | undefined;
}

export type Found = Difference | undefined;

export function differ(expected: unknown, actual: unknown, reason: Difference['reason'] = 'value'): Difference {
  return { path: [], expected, actual, reason };
}

export function cannotTell(expected: unknown, actual: unknown, unsure: Unsure = { why: 'opaque' }): Difference {
  return { path: [], expected, actual, reason: 'value', unsure };
}

export function under(key: PropertyKey, found: Found): Found {
  return found && { ...found, path: [key, ...found.path] };
}

/** One side has `undefined` where the other has nothing, which few subjects tell apart. */
export function isOnlyUndefined({ reason, expected, actual }: Difference): boolean {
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
