// A long list is drawn a page at a time, with a "Show more" button after it.

import { formatNumber } from '../../../support/words.js';
import { element } from './dom.js';

interface PagedList<Item> {
  readonly items: readonly Item[];
  readonly pageSize: number;
  /**
   * If the items need more than one page, they are reordered. The items that match the first predicate come first,
   * then those that match the second, and so on.
   */
  readonly priorities: readonly ((item: Item) => boolean)[];
  readonly renderItem: (item: Item) => HTMLElement[];
}

/** Appends the first page to `parent`. Returns the button that appends the next page, for the caller to place. */
export function appendInPages<Item>(parent: HTMLElement, list: PagedList<Item>): HTMLElement {
  const items = inPriorityOrder(list);
  const moreButton = element('button', { class: 'more', type: 'button' });
  let shownCount = 0;

  function appendPage(): HTMLElement[] {
    const page = items.slice(shownCount, shownCount + list.pageSize);
    const elements = page.flatMap(list.renderItem);
    parent.append(...elements);
    shownCount += page.length;
    const remainingCount = items.length - shownCount;
    moreButton.textContent = `Show more (${formatNumber(remainingCount)} left)`;
    moreButton.hidden = remainingCount === 0;
    return elements;
  }

  moreButton.addEventListener('click', () => {
    // A reader who uses the keyboard goes on from the first new item.
    const [firstNewElement] = appendPage();
    firstNewElement?.querySelector<HTMLElement>('button, summary')?.focus();
  });
  appendPage();
  return moreButton;
}

function inPriorityOrder<Item>({ items, pageSize, priorities }: PagedList<Item>): readonly Item[] {
  if (items.length <= pageSize) return items;
  const firstItems = priorities.flatMap((hasPriority) => items.filter(hasPriority));
  // A set keeps each item at the place where it first appears.
  return [...new Set([...firstItems, ...items])];
}
