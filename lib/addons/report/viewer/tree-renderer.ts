// Draws the main part of the page. A spec or suite is a section, a feature is a card that opens, and a plain test is a
// line.

import type { SuiteReport } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { statusOfBranch } from './counts.js';
import { openStates, renderDisclosure } from './disclosure.js';
import { type Child, element } from './dom.js';
import { renderEntryDetails } from './entry-details.js';
import { FeatureCard } from './feature-card.js';
import { appendInPages } from './paging.js';
import { type Branch, containsId, type Entry, isEntry, isUnrun } from './tree.js';
import {
  renderBadges,
  renderDuration,
  renderLinksAndFile,
  renderOwnTags,
  renderPermalink,
  renderStatusIcon,
} from './widgets.js';

const ITEMS_PER_PAGE = 200;
/**
 * The limit on cards that start open. It applies once to the failed cards, and once to all the others. Drawing the
 * content of every card would slow a large report.
 */
const MAX_OPEN_CARDS = 60;
const INDENTATION = /^[ \t]+/gm;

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
    return element('div', {}, ...this.#renderChildren(root, 0));
  }

  #renderChildren(parent: Branch, depth: number): HTMLElement[] {
    const list = element('div', { class: 'list' });
    const moreButton = appendInPages<Item>(list, {
      items: [...parent.entries, ...parent.branches],
      pageSize: ITEMS_PER_PAGE,
      priorities: [(item) => containsId(item, this.#targetId), (item) => statusOf(item) === 'failed'],
      renderItem: (item) => {
        const rendered = this.#renderItem(item, parent.suite, depth);
        rendered.id = item.id;
        return [rendered];
      },
    });
    return [list, moreButton];
  }

  #renderItem(item: Item, parentSuite: SuiteReport | undefined, depth: number): HTMLElement {
    if (isEntry(item)) return this.#renderPlainTest(item);
    if (item.suite?.kind !== 'feature') return this.#renderSection(item, parentSuite, depth);
    const card = new FeatureCard(item, item.suite);
    return this.#renderCard(item, card.renderSummary(parentSuite), () => card.renderContent(this.#targetId));
  }

  #renderSection(branch: Branch, parentSuite: SuiteReport | undefined, depth: number): HTMLElement {
    const { id, name, suite } = branch;
    const tags = suite ? renderOwnTags(suite, parentSuite) : [];
    const heading = element(depth === 0 ? 'h2' : 'h3', {}, name, ...tags, renderPermalink(id, name));
    const section = element('section', {}, heading);
    if (suite?.narrative) section.append(renderNarrative(suite.narrative));
    if (suite && suite.links.length > 0) section.append(renderLinksAndFile(suite));
    section.append(...this.#renderChildren(branch, depth + 1));
    return section;
  }

  /** A plain test is a card only if it has an error to show. */
  #renderPlainTest(entry: Entry): HTMLElement {
    const { id, status, title, test, badges } = entry;
    const name = element('span', { class: 'name' }, title, ...renderBadges(badges), renderPermalink(id, title));
    const line = [renderStatusIcon(status), name];
    const hasRun = !isUnrun(entry);
    if (hasRun) line.push(renderDuration(test.duration));

    const hasError = hasRun && (test.error !== undefined || test.retried !== undefined);
    if (!hasError) return element('div', { class: `plain ${status}` }, ...line);
    return this.#renderCard(entry, line, () => renderEntryDetails(entry));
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
    return renderDisclosure({ id: item.id, className: `card ${status}`, summary, startsOpen, renderContent });
  }
}

function statusOf(item: Item): Status {
  return isEntry(item) ? item.status : statusOfBranch(item);
}

function renderNarrative(narrative: string): HTMLElement {
  return element('p', { class: 'narrative' }, narrative.trim().replace(INDENTATION, ''));
}
