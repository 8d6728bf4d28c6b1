// `table`, `zip` and `combine` give plain arrays, which may be spread or filtered before any feature sees them. So while
// spec files load, their mistakes are kept here until a failing test has told each.

import { kindOf, type Problem } from '../model/errors.js';
import type { Site } from '../support/site.js';
import { perRun } from './run.js';

export interface BadTable extends Problem {
  /** The function that was called. */
  readonly maker: string;
  /** Whether some test has been given the task of telling it. */
  hasTest: boolean;
  isTold: boolean;
}

const kept = perRun(() => ({ isKeeping: false, tables: [] as BadTable[] }));

/** Outside that time there is a test or a source to fail, and mistakes are thrown. */
export function keepBadTables(isKeeping: boolean): void {
  kept().isKeeping = isKeeping;
}

/** What `make` gives, or `fallback` if it has a mistake that can be kept. */
export function makingRows<T>(maker: string, site: Site, make: () => T, fallback: T): T {
  try {
    return make();
  } catch (error) {
    if (!kept().isKeeping || kindOf(error) !== 'misuse') throw error;
    kept().tables.push({ maker, error, site, hasTest: false, isTold: false });
    return fallback;
  }
}

/** A mark for `claimBadTable`. */
export function badTablesSoFar(): number {
  return kept().tables.length;
}

/** The mistake that a feature must report: one made inside its chain, which began at `mark`, or else one that explains its lack of rows. */
export function claimBadTable(mark: number, isEmpty: boolean, where: Site): Problem | undefined {
  const own = kept()
    .tables.slice(mark)
    .find(({ isTold }) => !isTold);
  if (own) own.isTold = true;
  const isInFile = ({ site }: BadTable): boolean => site.position?.file === where.position?.file;
  const found = own ?? (isEmpty ? untoldBadTables().findLast(isInFile) : undefined);
  if (found) found.hasTest = true;
  return found;
}

export function untoldBadTables(): BadTable[] {
  return kept().tables.filter(({ isTold }) => !isTold);
}

export function markAsTold(problem: Problem): void {
  if ('isTold' in problem) problem.isTold = true;
}
