// The text by which the search box finds an entry. It is the text of the very views that the page draws, so whatever the
// page can show is found, even if it is closed or on a later page.

import { getOrCreate } from '../../../support/collections.js';
import type { Content } from './dom.js';
import { renderEntryDetails } from './entry-details.js';
import { FeatureCard } from './feature-card.js';
import { renderPlainLine, renderSectionTop } from './sections.js';
import type { Branch, Entry } from './tree.js';
import { textOf } from './view.js';

/** The texts are in lower case. They are made at the first search, so that a large report opens quickly. */
const texts = new WeakMap<Entry | Branch, string>();
const cards = new WeakMap<Branch, FeatureCard>();

/** Returns the text that finds all the entries in `branch`. Both arguments are from the tree with no filter. */
export function searchTextOfBranch(branch: Branch, parent: Branch): string {
  return getOrCreate(texts, branch, () => {
    const views = cardOf(branch)?.sharedViews(parent.suite) ?? renderSectionTop(branch, parent);
    const { file, links = [] } = branch.suite ?? {};
    return searchText(views, [file, ...links.map(({ url }) => url)]);
  });
}

export function searchTextOfEntry(entry: Entry, parent: Branch): string {
  return getOrCreate(texts, entry, () => {
    const views = cardOf(parent)?.viewsOf(entry) ?? [...renderPlainLine(entry), ...renderEntryDetails(entry)];
    // A failure's message lists a row as `a: 7, b: 4`.
    const columns = entry.iteration?.data.map(({ column }) => `${column}:`) ?? [];
    return searchText(views, [entry.title, ...entry.tags, ...columns]);
  });
}

function cardOf(branch: Branch): FeatureCard | undefined {
  const { suite } = branch;
  if (suite?.kind !== 'feature') return undefined;
  return getOrCreate(cards, branch, () => new FeatureCard(branch, suite));
}

/** `otherNames` are not always on the page, but a reader may have them from elsewhere, as a row's title from a log. */
function searchText(views: readonly Content[], otherNames: readonly (string | undefined)[]): string {
  return [textOf(views), ...otherNames].join('\n').toLowerCase();
}
