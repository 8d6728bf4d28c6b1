// `table`, `zip` and `combine` give plain arrays, which may be spread or filtered before any feature sees them. So while
// spec files load, their mistakes are kept here until a failing test has told each.

import { kindOf } from '../model/errors.js';
import type { Problem } from '../model/problem.js';
import { processWide } from '../support/process-wide.js';
import type { Site } from '../support/site.js';

export interface BadTable extends Problem {
  /** The function that was called. */
  readonly maker: string;
  /** Whether some test has been given the task of telling it. */
  hasTest: boolean;
}

const state = processWide('badTables', () => ({ isKeeping: false, count: 0, untold: new Map<BadTable, number>() }));

/** Outside that time there is a test or a source to fail, and mistakes are thrown. */
export function keepBadTables(isKeeping: boolean): void {
  state.isKeeping = isKeeping;
}

/** What `make` gives, or `fallback` if it has a mistake that can be kept. */
export function makingRows<T>(maker: string, site: Site, make: () => T, fallback: T): T {
  try {
    return make();
  } catch (error) {
    if (!state.isKeeping || kindOf(error) !== 'misuse') throw error;
    state.untold.set({ maker, error, site, hasTest: false }, state.count++);
    return fallback;
  }
}

/** A mark for `claimBadTable`. */
export function badTablesSoFar(): number {
  return state.count;
}

/** The mistake that a feature must report: one made inside its chain, which began at `mark`, or else one that explains its lack of rows. */
export function claimBadTable(mark: number, isEmpty: boolean, where: Site): Problem | undefined {
  if (state.untold.size === 0) return undefined;
  const all = [...state.untold];
  const [own] = all.find(([, number]) => number >= mark) ?? [];
  if (own) state.untold.delete(own);
  const [found] = own
    ? [own]
    : (isEmpty && all.findLast(([{ site }]) => site.position?.file === where.position?.file)) || [];
  if (found) found.hasTest = true;
  return found;
}

export function untoldBadTables(): BadTable[] {
  return [...state.untold.keys()];
}

export function markAsTold(problem: Problem): void {
  state.untold.delete(problem as BadTable);
}
