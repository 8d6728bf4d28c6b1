// The tree that the page shows. Its branches are suites and its leaves are entries. build-tree.ts makes it from a
// report.

import type { DoubtReport, ErrorReport, IterationReport, SuiteReport, TestReport } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';

/** The labels that an entry can have besides its status. The page has a filter for each. */
export const BADGES = ['flaky', 'known bug', 'doubt', 'failed hook', 'not run'] as const;
export type Badge = (typeof BADGES)[number];

/** A plain test, a row of a feature, a failed hook, or a test that a failed hook kept from running. */
export interface Entry {
  readonly id: string;
  readonly title: string;
  readonly status: Status;
  /** All the rows of a rollup share one test. */
  readonly test: TestReport;
  /** The failed hook that kept the test from running, if one did. */
  readonly heldUpBy: TestReport | undefined;
  readonly suite: SuiteReport | undefined;
  /** The last attempt at the row. For a row that a hook kept from starting, it is the attempt that was planned. */
  readonly iteration: IterationReport | undefined;
  readonly earlierAttempts: readonly IterationReport[];
  readonly isRollupRow: boolean;
  readonly badges: readonly Badge[];
  readonly doubts: readonly DoubtReport[];
  readonly tags: readonly string[];
}

export interface Branch {
  readonly id: string;
  readonly name: string;
  /** Absent for the root, and for the branch that holds a file's top-level features and tests. */
  readonly suite: SuiteReport | undefined;
  readonly entries: readonly Entry[];
  readonly branches: readonly Branch[];
  /** In a filtered tree, the same branch with nothing left out. */
  readonly unfiltered?: Branch;
}

export function isEntry(item: Entry | Branch): item is Entry {
  return 'test' in item;
}

export function isUnrun(entry: Entry): boolean {
  return entry.heldUpBy !== undefined;
}

/** Returns why an entry did not run, if that is known. */
export function reasonOf({ heldUpBy, iteration }: Entry): string | undefined {
  return heldUpBy ? `Held up by ${heldUpBy.title}` : iteration?.reason;
}

/** Returns the error to show for an entry. */
export function errorOf({ test, iteration, isRollupRow }: Entry): ErrorReport | undefined {
  // A rollup's test has one error for all its rows, so each row shows its own failure instead.
  if (isRollupRow) return iteration?.failure;
  // A known bug's test has no error, as it counts as skipped. Its failure is on the iteration.
  return test.error ?? iteration?.failure;
}

/** Returns the entries of a branch and of all the branches inside it. */
export function allEntries({ entries, branches }: Branch): Entry[] {
  return [...entries, ...branches.flatMap(allEntries)];
}

/** Whether `item` itself, or anything inside it, has this id. */
export function containsId(item: Entry | Branch, id: string): boolean {
  if (item.id === id) return true;
  if (isEntry(item)) return false;
  return [...item.entries, ...item.branches].some((child) => containsId(child, id));
}
