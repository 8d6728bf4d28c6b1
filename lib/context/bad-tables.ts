// `table`, `zip` and `combine` give plain arrays, which may be spread or filtered before any feature sees them. So while
// spec files load, their mistakes are kept here until a failing test has told each.

import type { Doubt } from '../model/doubt-names.js';
import { errorKindOf, type Problem } from '../model/errors.js';
import type { Site } from '../support/site.js';
import { raiseDoubt } from './doubts.js';
import { perRun } from './run.js';

export interface BadTable extends Problem {
  /** The function that was called. */
  readonly maker: string;
  /** Whether some test has been given the task of telling it. */
  hasTest: boolean;
  isTold: boolean;
}

/** A doubt about a table waits too, since the feature that takes the rows may allow it. */
interface WaitingDoubt {
  readonly doubt: Doubt & { readonly site: Site };
  rows?: ReadonlySet<unknown>;
  isClaimed: boolean;
}

const kept = perRun(() => ({ isKeeping: false, tables: [] as BadTable[], doubts: [] as WaitingDoubt[] }));

/** Outside that time there is a test or a source to fail, and mistakes are thrown. */
export function keepBadTables(isKeeping: boolean): void {
  kept().isKeeping = isKeeping;
  for (const { doubt, isClaimed } of isKeeping ? [] : kept().doubts.splice(0)) {
    const problem = isClaimed ? undefined : raiseAll([doubt]);
    if (problem) kept().tables.push({ ...problem, maker: 'table()', hasTest: false, isTold: false });
  }
}

export function raiseOrKeep(doubt: WaitingDoubt['doubt']): void {
  if (kept().isKeeping) kept().doubts.push({ doubt, isClaimed: false });
  else raiseDoubt(doubt);
}

/** Gives the failure of the first that `strict` makes one. */
export function raiseAll(doubts: readonly WaitingDoubt['doubt'][]): Problem | undefined {
  for (const doubt of doubts) {
    try {
      raiseDoubt(doubt);
    } catch (error) {
      return { error, site: doubt.site };
    }
  }
  return undefined;
}

/** The doubts that came inside a chain, which began at `mark`, and those about the table that its `rows` are from. */
export function claimDoubts(mark: Mark, rows: unknown): WaitingDoubt['doubt'][] {
  const own = kept().doubts.filter(
    (one, index) => index >= mark.doubts || (Array.isArray(rows) && rows.some((row) => one.rows?.has(row))),
  );
  for (const one of own) one.isClaimed = true;
  return own.map(({ doubt }) => doubt);
}

/** What `make` gives, or `fallback` if it has a mistake that can be kept. */
export function makingRows<T>(maker: string, site: Site, make: () => T, fallback: T): T {
  const before = kept().doubts.length;
  try {
    const rows = make();
    for (const one of kept().doubts.slice(before)) one.rows = new Set(rows as unknown[]);
    return rows;
  } catch (error) {
    if (!kept().isKeeping || errorKindOf(error) !== 'misuse') throw error;
    kept().tables.push({ maker, error, site, hasTest: false, isTold: false });
    return fallback;
  }
}

type Mark = ReturnType<typeof badTablesSoFar>;

export function badTablesSoFar(): { readonly tables: number; readonly doubts: number } {
  return { tables: kept().tables.length, doubts: kept().doubts.length };
}

/** The mistake that a feature must report: one made inside its chain, which began at `mark`, or else one that explains its lack of rows. */
export function claimBadTable(mark: Mark, isEmpty: boolean, where: Site): Problem | undefined {
  const own = kept()
    .tables.slice(mark.tables)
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
