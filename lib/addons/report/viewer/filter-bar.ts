import { formatNumber } from '../../../support/words.js';
import { countsOf, STATUSES } from './counts.js';
import { type Child, element } from './dom.js';
import { hasStatusOrBadge } from './filter.js';
import { type Badge, BADGES, type Entry } from './tree.js';
import { readUrlState, type UrlState } from './url-state.js';
import { cssClassOf } from './widgets.js';

/** What follows the count on the button of each badge, as in `2 known bugs`. */
const BADGE_LABELS: Record<Badge, { singular: string; plural: string }> = {
  flaky: { singular: 'flaky', plural: 'flaky' },
  'known bug': { singular: 'known bug', plural: 'known bugs' },
  doubt: { singular: 'in doubt', plural: 'in doubt' },
  'failed hook': { singular: 'failed hook', plural: 'failed hooks' },
  'not run': { singular: 'not run', plural: 'not run' },
};

/** The value of `only` that shows all tests. */
const ALL = '';

type OnChange = (changes: Partial<UrlState>) => void;

/** The bar at the top of the page. It has a button for each status and badge, a search box and a list of tags. */
export class FilterBar {
  readonly element: HTMLElement;
  readonly #entries: readonly Entry[];
  readonly #onChange: OnChange;
  readonly #searchBox: HTMLInputElement;
  readonly #tagList: HTMLSelectElement;
  /** The buttons, each keyed by the value that a click gives to `only`. */
  readonly #buttons = new Map<string, HTMLElement>();

  constructor(entries: readonly Entry[], onChange: OnChange) {
    this.#entries = entries;
    this.#onChange = onChange;
    this.#searchBox = this.#renderSearchBox();
    this.#tagList = this.#renderTagList();
    this.element = element(
      'nav',
      { 'aria-label': 'Filters' },
      this.#renderStatusButtons(),
      this.#searchBox,
      this.#tagList,
      this.#renderBadgeButtons(),
    );
  }

  /** Makes the controls show `state`. */
  show({ search, tag, only }: UrlState): void {
    // Setting the same text again could move the cursor while the reader types.
    if (this.#searchBox.value !== search) this.#searchBox.value = search;
    this.#tagList.value = tag;
    for (const [value, button] of this.#buttons) button.ariaPressed = String(value === only);
  }

  /**
   * Keeps the CSS variable `--bar` equal to the height that the bar covers. The style sheet uses it so that the target
   * of a link is not hidden behind the bar. Call this once the bar is in the document.
   */
  publishHeight(): void {
    const update = (): void => {
      const isSticky = getComputedStyle(this.element).position === 'sticky';
      const height = isSticky ? this.element.offsetHeight : 0;
      document.documentElement.style.setProperty('--bar', `${height}px`);
    };
    new ResizeObserver(update).observe(this.element);
    update();
  }

  #renderSearchBox(): HTMLInputElement {
    const box = element('input', { type: 'search', placeholder: 'Search  ( / )', 'aria-label': 'Search' });
    box.addEventListener('input', () => this.#onChange({ search: box.value }));
    document.addEventListener('keydown', (event) => {
      if (event.key !== '/' || event.target === box) return;
      event.preventDefault();
      box.focus();
    });
    return box;
  }

  #renderTagList(): HTMLSelectElement {
    const tags = new Set(this.#entries.flatMap((entry) => entry.tags));
    const options = [...tags].toSorted().map((tag) => element('option', { value: tag }, tag));
    const list = element('select', { 'aria-label': 'Tag' }, element('option', { value: '' }, 'All tags'), ...options);
    list.hidden = tags.size === 0;
    list.addEventListener('change', () => this.#onChange({ tag: list.value }));
    return list;
  }

  /**
   * "not run" is a badge, but its button goes with the statuses, so that the counts in that group add up to the total.
   */
  #renderStatusButtons(): HTMLElement {
    const counts = countsOf(this.#entries);
    return element(
      'div',
      { class: 'statuses', role: 'group', 'aria-label': 'Status' },
      this.#renderButton(ALL, counts.tests, counts.tests === 1 ? 'test' : 'tests'),
      ...STATUSES.map((status) => this.#renderButton(status, counts[status], status)),
      this.#renderBadgeButton('not run'),
    );
  }

  #renderBadgeButtons(): HTMLElement {
    const badges = BADGES.filter((badge) => badge !== 'not run');
    const buttons = badges.map((badge) => this.#renderBadgeButton(badge));
    return element('div', { class: 'marks', role: 'group', 'aria-label': 'Marks' }, ...buttons);
  }

  /** A badge that no entry has gets no button. */
  #renderBadgeButton(badge: Badge): Child {
    const { tests, hooks } = countsOf(this.#entries.filter((entry) => hasStatusOrBadge(entry, badge)));
    const count = tests + hooks;
    if (count === 0) return undefined;
    const { singular, plural } = BADGE_LABELS[badge];
    return this.#renderButton(badge, count, count === 1 ? singular : plural);
  }

  #renderButton(only: string, count: number, label: string): HTMLElement {
    const className = only === ALL ? 'all' : cssClassOf(only);
    const button = element(
      'button',
      { type: 'button', class: className },
      element('b', {}, formatNumber(count)),
      ` ${label}`,
    );
    button.addEventListener('click', () => {
      const isPressed = readUrlState().only === only;
      this.#onChange({ only: isPressed ? ALL : only });
    });
    this.#buttons.set(only, button);
    return button;
  }
}
