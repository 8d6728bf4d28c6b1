// Counts entries, and puts the counts into words. The unit is Mocha's test, so a rollup counts once, except where a
// text says "rows" or "hooks".

import type { Status } from '../../../model/status.js';
import { formatList, formatNumber, pluralize } from '../../../support/words.js';
import { allEntries, type Branch, type Entry, isUnrun } from './tree.js';

export const STATUSES = ['passed', 'failed', 'skipped'] as const;

export interface Counts extends Record<Status, number> {
  /** This includes the tests that did not run. */
  tests: number;
  /** The tests that a failed hook kept from running. They have no status. */
  unrun: number;
  /** Failed hooks are counted only here, and not in `tests` or `failed`. */
  hooks: number;
}

export function countsOf(entries: readonly Entry[]): Counts {
  const counts = { tests: 0, passed: 0, failed: 0, skipped: 0, unrun: 0, hooks: 0 };
  // The rows of a rollup share one test, which the map holds once.
  const entriesByTest = new Map(entries.map((entry) => [entry.test, entry]));
  for (const [{ kind, status }, entry] of entriesByTest) {
    if (kind === 'hook') {
      counts.hooks++;
    } else {
      counts.tests++;
      counts[isUnrun(entry) ? 'unrun' : status]++;
    }
  }
  return counts;
}

/** The status of a branch does not depend on the filters. */
export function statusOfBranch(branch: Branch): Status {
  const entries = allEntries(branch.unfiltered ?? branch);
  if (entries.some(({ test }) => test.status === 'failed')) return 'failed';
  if (entries.some(({ test }) => test.status === 'passed')) return 'passed';
  return 'skipped';
}

/** Returns a text such as `6 tests and 1 hook failed`. */
export function describeFailures(entries: readonly Entry[]): string {
  const { failed, hooks } = countsOf(entries);
  const parts: string[] = [];
  if (failed > 0) parts.push(pluralize(failed, 'test'));
  if (hooks > 0) parts.push(pluralize(hooks, 'hook'));
  return `${formatList(parts)} failed`;
}

/** Returns a text such as `3 of 10 tests, and 1 failed hook`. */
export function describeShown(shownEntries: readonly Entry[], entriesOfReport: readonly Entry[]): string {
  const shown = countsOf(shownEntries);
  const total = countsOf(entriesOfReport);
  const text = `${formatNumber(shown.tests)} of ${pluralize(total.tests, 'test')}`;
  return shown.hooks > 0 ? `${text}, and ${pluralize(shown.hooks, 'failed hook')}` : text;
}

/** Returns a text such as `1 of 3 rows failed, 2 shown`. */
export function describeRows(shownRows: readonly Entry[], allRows: readonly Entry[]): string {
  const failedCount = allRows.filter(({ status }) => status === 'failed').length;
  const total = pluralize(allRows.length, 'row');
  const parts = [failedCount > 0 ? `${formatNumber(failedCount)} of ${total} failed` : total];
  const unrunCount = allRows.filter(isUnrun).length;
  if (unrunCount > 0) parts.push(`${formatNumber(unrunCount)} not run`);
  if (allRows[0]?.isRollupRow) parts.push('in one test');
  if (shownRows.length < allRows.length) parts.push(`${formatNumber(shownRows.length)} shown`);
  return parts.join(', ');
}
