import { searchTextOf } from './search-text.js';
import { type Branch, type Entry, isUnrun } from './tree.js';
import type { UrlState } from './url-state.js';

export function hasFilter({ search, only, tag }: UrlState): boolean {
  return search.trim() !== '' || only !== '' || tag !== '';
}

/** Returns a copy of the tree with only the entries that pass every filter, and with no empty branch. */
export function filterTree(root: Branch, { search, only, tag }: UrlState): Branch {
  const searchWords = search.toLowerCase().match(/\S+/g) ?? [];

  function passesFilters(entry: Entry): boolean {
    if (only && !hasStatusOrBadge(entry, only)) return false;
    if (tag && !entry.tags.includes(tag)) return false;
    return searchWords.every((word) => searchTextOf(entry).includes(word));
  }

  function filterBranch(branch: Branch): Branch {
    const entries = branch.entries.filter(passesFilters);
    const branches = branch.branches.map(filterBranch).filter((inner) => !isEmpty(inner));
    return { ...branch, entries, branches, unfiltered: branch };
  }

  return filterBranch(root);
}

export function hasStatusOrBadge(entry: Entry, wanted: string): boolean {
  if (entry.badges.some((badge) => badge === wanted)) return true;
  // A test that a failed hook kept from running has no status of its own. In particular, it was not skipped.
  if (isUnrun(entry)) return false;
  // The filter buttons count tests, so the status of the test must match. A passing row of a failed rollup is thus not
  // shown under "passed".
  if (entry.test.status !== wanted) return false;
  // A rollup's row must have the status too, so that "failed" shows only the rows that failed.
  if (entry.isRollupRow) return entry.status === wanted;
  return true;
}

function isEmpty({ entries, branches }: Branch): boolean {
  return entries.length === 0 && branches.length === 0;
}
