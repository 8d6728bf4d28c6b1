// What the filters leave, and how much that is. Every count is of Mocha's tests, unless it names rows or hooks.

import type { Status } from '../../../model/status.js';
import { counted, grouped, listed } from '../../../support/words.js';
import type { View } from './address.js';
import type { Branch, Entry, Mark } from './entries.js';

/** A status is that of the test, so of a rollup it gives the rows that made it so. A test that a hook held up was not skipped. */
export function isOf({ status, marks, test, isRolledUp }: Entry, only: string): boolean {
  if (marks.includes('not run') || test.status !== only) return marks.includes(only as Mark);
  return !isRolledUp || status === only;
}

/** The tree without what the filters leave out. */
export function filtered(branch: Branch, view: View): Branch {
  const words = view.search.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (entry: Entry): boolean =>
    (!view.only || isOf(entry, view.only)) &&
    (!view.tag || entry.tags.includes(view.tag)) &&
    words.every((word) => entry.text().includes(word));
  const branches = branch.branches
    .map((inner) => filtered(inner, view))
    .filter((inner) => inner.entries.length + inner.branches.length > 0);
  return { ...branch, entries: branch.entries.filter(fits), branches, whole: branch };
}

/** A rollup is one test, and a hook is none. */
export function countsOf(entries: readonly Entry[]): Record<Status | 'tests' | 'hooks', number> {
  const run = entries.filter(({ marks }) => !marks.includes('not run'));
  const counts = { tests: entries.length - run.length, passed: 0, failed: 0, skipped: 0, hooks: 0 };
  for (const { kind, status } of new Set(run.map(({ test }) => test))) {
    counts[kind === 'test' ? 'tests' : 'hooks']++;
    if (kind === 'test') counts[status]++;
  }
  return counts;
}

export function statusOf(entries: readonly Entry[]): Status {
  return (
    (['failed', 'passed'] as const).find((status) => entries.some(({ test }) => test.status === status)) ?? 'skipped'
  );
}

export function describeFailures(entries: readonly Entry[]): string {
  const { failed, hooks } = countsOf(entries);
  const parts = [failed > 0 && counted(failed, 'test'), hooks > 0 && counted(hooks, 'hook')];
  return `${listed(parts.filter((part) => part !== false))} failed`;
}

export function describeShown(shown: readonly Entry[], all: readonly Entry[]): string {
  const { tests, hooks } = countsOf(shown);
  return `${grouped(tests)} of ${counted(countsOf(all).tests, 'test')}${hooks > 0 ? `, and ${counted(hooks, 'failed hook')}` : ''}`;
}

export function describeRows(shown: readonly Entry[], all: readonly Entry[]): string {
  const failures = all.filter(({ status }) => status === 'failed').length;
  return [
    failures > 0 ? `${grouped(failures)} of ${counted(all.length, 'row')} failed` : counted(all.length, 'row'),
    all[0]?.isRolledUp && 'in one test',
    shown.length < all.length && `${grouped(shown.length)} shown`,
  ]
    .filter(Boolean)
    .join(', ');
}
