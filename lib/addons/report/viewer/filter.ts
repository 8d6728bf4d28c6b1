import { searchTextOfBranch, searchTextOfEntry } from './search-text.js';
import { type Branch, type Entry, isUnrun } from './tree.js';
import type { UrlState } from './url-state.js';

export function hasFilter({ search, only, tag }: UrlState): boolean {
  return search.trim() !== '' || only !== '' || tag !== '';
}

/** Returns a copy of the tree with only the entries that pass every filter, and with no empty branch. */
export function filterTree(root: Branch, { search, only, tag }: UrlState): Branch {
  const searchWords = search.toLowerCase().match(/\S+/g) ?? [];

  function passesFilters(entry: Entry, parent: Branch, words: readonly string[]): boolean {
    if (only && !hasStatusOrBadge(entry, only)) return false;
    if (tag && !entry.tags.includes(tag)) return false;
    return words.every((word) => searchTextOfEntry(entry, parent).includes(word));
  }

  /** `words` are the search words that neither this branch nor any branch around it has. */
  function filterBranch(branch: Branch, words: readonly string[]): Branch {
    const entries = branch.entries.filter((entry) => passesFilters(entry, branch, words));
    const branches = branch.branches.map((inner) => {
      const missingWords = words.filter((word) => !searchTextOfBranch(inner, branch).includes(word));
      return filterBranch(inner, missingWords);
    });
    return { ...branch, entries, branches: branches.filter((inner) => !isEmpty(inner)), unfiltered: branch };
  }

  return filterBranch(root, searchWords);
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
