// A long list is drawn a page at a time, with a "Show more" button after it.

import { formatNumber } from '../../../support/words.js';
import { element } from './dom.js';

interface PagedList<Item> {
  /** When a list is drawn again with this key, it has as many pages as the reader had asked for. */
  readonly key: string;
  readonly items: readonly Item[];
  readonly pageSize: number;
  /** If the items need more than one page, the failed ones come first. */
  readonly hasFailed: (item: Item) => boolean;
  /** Whether the URL names the item, or something in it. If such an item is on a later page, it is moved to the top. */
  readonly holdsTarget: (item: Item) => boolean;
  readonly renderItem: (item: Item) => HTMLElement[];
}

const pageCounts = new Map<string, number>();

/** Appends the first page to `parent`. Returns the button that appends the next page, for the caller to place. */
export function appendInPages<Item>(parent: HTMLElement, list: PagedList<Item>): HTMLElement {
  const { key, pageSize } = list;
  const initialCount = (pageCounts.get(key) ?? 1) * pageSize;
  const items = inDisplayOrder(list, initialCount);
  const moreButton = element('button', { class: 'more', type: 'button' });
  let shownCount = 0;

  function appendItems(count: number): HTMLElement[] {
    const page = items.slice(shownCount, shownCount + count);
    const elements = page.flatMap(list.renderItem);
    parent.append(...elements);
    shownCount += page.length;
    const remainingCount = items.length - shownCount;
    moreButton.textContent = `Show more (${formatNumber(remainingCount)} left)`;
    moreButton.hidden = remainingCount === 0;
    return elements;
  }

  moreButton.addEventListener('click', () => {
    const [firstNewElement] = appendItems(pageSize);
    pageCounts.set(key, Math.ceil(shownCount / pageSize));
    // A reader who uses the keyboard goes on from the first new item. Every kind of item has at least its link.
    firstNewElement?.querySelector<HTMLElement>('button, summary, a')?.focus();
  });
  appendItems(initialCount);
  return moreButton;
}

function inDisplayOrder<Item>(list: PagedList<Item>, shownCount: number): readonly Item[] {
  const { items, pageSize, hasFailed, holdsTarget } = list;
  if (items.length <= pageSize) return items;
  const failedFirst = withFirst(items.filter(hasFailed), items);
  const hiddenTargets = failedFirst.slice(shownCount).filter(holdsTarget);
  return withFirst(hiddenTargets, failedFirst);
}

function withFirst<Item>(firstItems: readonly Item[], allItems: readonly Item[]): Item[] {
  // A set keeps each item at the place where it first appears.
  return [...new Set([...firstItems, ...allItems])];
}
