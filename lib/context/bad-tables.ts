// `table`, `zip` and `combine` return plain arrays, which may be spread or filtered before any feature sees them. If
// they threw for a mistake, the rest of the spec file would not load. So while spec files load, their mistakes are kept
// here until a failing test has reported each one.

import type { Doubt } from '../model/doubt-names.js';
import { errorKindOf, type Problem } from '../model/errors.js';
import type { Site } from '../support/site.js';
import { raiseDoubt } from './doubts.js';
import { perRun } from './run.js';

/** A mistake in making rows. */
export interface BadTable extends Problem {
  /** The function that was called, such as `table()`. */
  readonly maker: string;
  /** Whether a test has been made that will fail with this mistake. That test may yet be filtered out. */
  hasTest: boolean;
  /** Whether the user is sure to see the mistake. If not, the mistake fails the run at its end. */
  isReported: boolean;
}

type TableDoubt = Doubt & { readonly site: Site };

/** A doubt about a table is kept too, since the feature that takes the rows may allow it. */
interface KeptDoubt {
  readonly doubt: TableDoubt;
  /** The rows of the table. A feature that has one of these rows knows that the doubt is about its own data. */
  rows?: ReadonlySet<unknown>;
  /** Whether a feature has taken the doubt, and will raise it. */
  isClaimed: boolean;
}

/**
 * How many tables and doubts had been kept at some moment. The entries beyond these counts were made after that moment.
 */
interface Checkpoint {
  readonly tables: number;
  readonly doubts: number;
}

const kept = perRun(() => ({ isKeeping: false, tables: [] as BadTable[], doubts: [] as KeptDoubt[] }));

export function startKeepingBadTables(): void {
  kept().isKeeping = true;
}

/** From here on, mistakes are thrown, since there is a test or a source of rows that they can fail. */
export function stopKeepingBadTables(): void {
  kept().isKeeping = false;
  for (const { doubt, isClaimed } of kept().doubts.splice(0)) {
    if (isClaimed) continue;
    const problem = raiseTableDoubts([doubt]);
    if (problem) keepBadTable('table()', problem);
  }
}

function keepBadTable(maker: string, problem: Problem): void {
  kept().tables.push({ ...problem, maker, hasTest: false, isReported: false });
}

export function raiseOrKeep(doubt: TableDoubt): void {
  if (kept().isKeeping) kept().doubts.push({ doubt, isClaimed: false });
  else raiseDoubt(doubt);
}

/** Raises each doubt. If `strict` turns one into an error, it stops there and returns that error. */
export function raiseTableDoubts(doubts: readonly TableDoubt[]): Problem | undefined {
  for (const doubt of doubts) {
    try {
      raiseDoubt(doubt);
    } catch (error) {
      return { error, site: doubt.site };
    }
  }
  return undefined;
}

/**
 * Returns the rows that `make` returns. If `make` throws a misuse while files load, this keeps the error, and returns
 * `fallback`.
 */
export function makeRowsOrKeepError<T>(maker: string, site: Site, make: () => T, fallback: T): T {
  const doubtsBefore = kept().doubts.length;
  try {
    const rows = make();
    for (const newDoubt of kept().doubts.slice(doubtsBefore)) newDoubt.rows = new Set(rows as unknown[]);
    return rows;
  } catch (error) {
    if (!kept().isKeeping || errorKindOf(error) !== 'misuse') throw error;
    keepBadTable(maker, { error, site });
    return fallback;
  }
}

/** A feature takes a checkpoint as its chain begins, to learn later which tables were made inside the chain. */
export function badTablesCheckpoint(): Checkpoint {
  return { tables: kept().tables.length, doubts: kept().doubts.length };
}

/**
 * Returns the doubts that a feature must raise. They are about the tables that were made inside its chain, and about
 * any other table that its `rows` come from.
 */
export function claimDoubts(chainStart: Checkpoint, rows: unknown): TableDoubt[] {
  const claimed: TableDoubt[] = [];
  for (const [index, keptDoubt] of kept().doubts.entries()) {
    const isInChain = index >= chainStart.doubts;
    if (!isInChain && !isAboutRows(keptDoubt, rows)) continue;
    keptDoubt.isClaimed = true;
    claimed.push(keptDoubt.doubt);
  }
  return claimed;
}

function isAboutRows(keptDoubt: KeptDoubt, rows: unknown): boolean {
  return Array.isArray(rows) && rows.some((row) => keptDoubt.rows?.has(row));
}

/**
 * Returns the bad table that a feature must report, if any. A bad table that was made inside the feature's chain comes
 * first. Failing that, a feature with no rows gets the last bad table in the file of its `where`, since a bad table has
 * no rows and so is the likely cause.
 */
export function claimBadTable(chainStart: Checkpoint, hasNoRows: boolean, whereSite: Site): Problem | undefined {
  const tablesInChain = kept().tables.slice(chainStart.tables);
  const inChain = tablesInChain.find(({ isReported }) => !isReported);
  if (inChain) {
    inChain.isReported = true;
    inChain.hasTest = true;
    return inChain;
  }
  if (!hasNoRows) return undefined;
  const inSameFile = unreportedBadTables().findLast(({ site }) => site.position?.file === whereSite.position?.file);
  if (inSameFile) inSameFile.hasTest = true;
  return inSameFile;
}

export function unreportedBadTables(): BadTable[] {
  return kept().tables.filter(({ isReported }) => !isReported);
}

/** It does nothing for a problem that is not a bad table. */
export function markAsReported(problem: Problem): void {
  if (isBadTable(problem)) problem.isReported = true;
}

function isBadTable(problem: Problem): problem is BadTable {
  return 'isReported' in problem;
}
