import type { Report } from '../../../model/report.js';
import { grouped } from '../../../support/words.js';
import { addressOf, currentView, type View } from './address.js';
import { countsOf, describeShown, filtered, isOf } from './counts.js';
import { element } from './dom.js';
import { allEntries, holds, type Mark, MARKS, treeOf } from './entries.js';
import { header, OUTCOMES, overview } from './overview.js';
import { SuitesView } from './suites.js';

const PLURALS: Partial<Record<Mark, string>> = {
  'known bug': 'known bugs',
  doubt: 'in doubt',
  'failed hook': 'failed hooks',
};

const report = JSON.parse(document.getElementById('report')?.textContent ?? '') as Report;
const tree = treeOf(report);
const entries = allEntries(tree);
const [main, aside] = [element('main', { tabindex: '-1' }), element('aside', { 'aria-label': 'Overview' })];
const search = element('input', { type: 'search', placeholder: 'Search  ( / )', 'aria-label': 'Search' });
const tags = [...new Set(entries.flatMap((entry) => entry.tags))].toSorted();
const tagChoice = element(
  'select',
  { 'aria-label': 'Tag' },
  element('option', { value: '' }, 'All tags'),
  ...tags.map((tag) => element('option', { value: tag }, tag)),
);
const announcement = element('p', { class: 'found', role: 'status' });
const buttons = new Map<string, HTMLElement>();

function filterBy(changes: Partial<View>): void {
  history.replaceState(null, '', addressOf({ ...changes, at: '' }));
  draw();
}

function button(only: string, count: number, label: string): HTMLElement {
  const made = element(
    'button',
    { type: 'button', class: only.replace(' ', '-') || 'all' },
    element('b', {}, grouped(count)),
    ` ${label}`,
  );
  made.addEventListener('click', () => filterBy({ only: currentView().only === only ? '' : only }));
  buttons.set(only, made);
  return made;
}

function markButtons(marks: readonly Mark[]): HTMLElement[] {
  return marks.flatMap((mark) => {
    const { tests, hooks } = countsOf(entries.filter((entry) => isOf(entry, mark)));
    const count = tests + hooks;
    return count === 0 ? [] : button(mark, count, count === 1 && mark !== 'doubt' ? mark : (PLURALS[mark] ?? mark));
  });
}

function draw(): void {
  const view = currentView();
  const shown = filtered(tree, view);
  if (search.value !== view.search) search.value = view.search;
  tagChoice.value = view.tag;
  for (const [only, one] of buttons) one.ariaPressed = String(only === view.only);
  const lost = holds(tree, view.at)
    ? 'The filters hide what this link points to.'
    : 'What this link points to is not in this report.';
  const isFiltered = view.search.trim() || view.only || view.tag;
  announcement.textContent =
    view.at && !holds(shown, view.at) ? lost : isFiltered ? describeShown(allEntries(shown), entries) : '';
  const hadFocus = main.contains(document.activeElement) || aside.contains(document.activeElement);
  aside.replaceChildren(element('div', {}, ...overview(shown)));
  main.replaceChildren(announcement, element('div', {}, ...new SuitesView(view.at).contentOf(shown, 0)));
  if (hadFocus) main.focus({ preventScroll: true });
}

/** Goes to what the address names, or on the way back, to where the reader was. */
function arrive(): void {
  draw();
  const { at } = currentView();
  const target = at ? document.getElementById(at) : null;
  const top = (history.state as { top?: number } | null)?.top;
  target?.classList.add('target');
  target?.setAttribute('tabindex', '-1');
  target?.focus({ preventScroll: true });
  if (top !== undefined) scrollTo(0, top);
  else if (at) (target ?? announcement).scrollIntoView();
}

function keepBarClear(): void {
  const height = getComputedStyle(bar).position === 'sticky' ? bar.offsetHeight : 0;
  document.documentElement.style.setProperty('--bar', `${height}px`);
}

search.addEventListener('input', () => filterBy({ search: search.value }));
tagChoice.addEventListener('change', () => filterBy({ tag: tagChoice.value }));
tagChoice.hidden = tags.length === 0;
history.scrollRestoration = 'manual';
addEventListener('hashchange', arrive);
addEventListener('click', ({ target }) => {
  if (target instanceof Element && target.closest('a[href^="#"]')) history.replaceState({ top: scrollY }, '');
});
addEventListener('pagehide', () => history.replaceState({ top: scrollY }, ''));
document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target === search) return;
  event.preventDefault();
  search.focus();
});
const counts = countsOf(entries);
const statuses = element(
  'div',
  { class: 'statuses', role: 'group', 'aria-label': 'Status' },
  button('', counts.tests, counts.tests === 1 ? 'test' : 'tests'),
  ...OUTCOMES.map((outcome) => button(outcome, counts[outcome], outcome)),
  ...markButtons(['not run']),
);
const marks = element(
  'div',
  { class: 'marks', role: 'group', 'aria-label': 'Marks' },
  ...markButtons(MARKS.filter((mark) => mark !== 'not run')),
);
const bar = element('nav', { 'aria-label': 'Filters' }, statuses, search, tagChoice, marks);
const skip = element('button', { type: 'button', class: 'skip more' }, 'Skip to the tests');
skip.addEventListener('click', () => main.focus());
document.body.append(skip, header(report, entries), bar, aside, main);
new ResizeObserver(keepBarClear).observe(bar);
keepBarClear();
arrive();
