// Draws the main part of the page. A spec or suite is a section, a feature is a card that opens, and a plain test is a
// line.

import type { Status } from '../../../model/status.js';
import { statusOfBranch } from './counts.js';
import { openStates, renderDisclosure } from './disclosure.js';
import { type Child, drawAll, element } from './dom.js';
import { renderEntryDetails } from './entry-details.js';
import { FeatureCard } from './feature-card.js';
import { appendInPages } from './paging.js';
import { renderPlainLine, renderSectionTop } from './sections.js';
import { type Branch, containsId, type Entry, isEntry } from './tree.js';

const ITEMS_PER_PAGE = 200;
/**
 * The limit on cards that start open. It applies once to the failed cards, and once to all the others. Drawing the
 * content of every card would slow a large report.
 */
const MAX_OPEN_CARDS = 60;

type Item = Entry | Branch;

/** Use a new renderer each time that the page is drawn, since it counts the cards. */
export class TreeRenderer {
  readonly #cardCounts = { failed: 0, other: 0 };
  /** The id of the target, which is the item that the URL names. The target must be drawn, and must be open. */
  readonly #targetId: string;

  constructor(targetId: string) {
    this.#targetId = targetId;
  }

  render(root: Branch): HTMLElement {
    return element('div', {}, ...this.#renderChildren(root));
  }

  #renderChildren(parent: Branch): HTMLElement[] {
    const list = element('div', { class: 'list' });
    const moreButton = appendInPages<Item>(list, {
      key: parent.id,
      items: [...parent.entries, ...parent.branches],
      pageSize: ITEMS_PER_PAGE,
      hasFailed: (item) => statusOf(item) === 'failed',
      holdsTarget: (item) => containsId(item, this.#targetId),
      renderItem: (item) => {
        const rendered = this.#renderItem(item, parent);
        rendered.id = item.id;
        return [rendered];
      },
    });
    return [list, moreButton];
  }

  #renderItem(item: Item, parent: Branch): HTMLElement {
    if (isEntry(item)) return this.#renderPlainTest(item);
    if (item.suite?.kind !== 'feature') {
      return element('section', {}, ...renderSectionTop(item, parent), ...this.#renderChildren(item));
    }
    const card = new FeatureCard(item, item.suite);
    return this.#renderCard(item, card.renderSummary(parent.suite), () => card.renderContent(this.#targetId));
  }

  /** A plain test is a card only if it has an error to show. */
  #renderPlainTest(entry: Entry): HTMLElement {
    const { id, status, test } = entry;
    const line = renderPlainLine(entry);
    const hasError = test.error !== undefined || test.retried !== undefined;
    if (!hasError) return element('div', { class: `plain ${status}` }, ...line);
    return this.#renderCard(entry, line, () => drawAll(renderEntryDetails(entry), id));
  }

  #renderCard(item: Item, summary: Child[], renderContent: () => Child[]): HTMLElement {
    // Open the card that holds the target. Open the target too, as it may be a row inside the card.
    if (containsId(item, this.#targetId)) {
      openStates.set(item.id, true);
      openStates.set(this.#targetId, true);
    }
    const status = statusOf(item);
    const group = status === 'failed' ? 'failed' : 'other';
    this.#cardCounts[group]++;
    const startsOpen = this.#cardCounts[group] <= MAX_OPEN_CARDS;
    return renderDisclosure({ key: item.id, className: `card ${status}`, summary, startsOpen, renderContent });
  }
}

function statusOf(item: Item): Status {
  return isEntry(item) ? item.status : statusOfBranch(item);
}
