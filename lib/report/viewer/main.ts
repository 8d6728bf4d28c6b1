import { counted, grouped } from '../../text/words.js';
import type { Report } from '../model.js';
import { addressOf, currentView, type View } from './address.js';
import { element } from './dom.js';
import { allEntries, countsOf, filtered, isOf, type Mark, MARKS, treeOf } from './entries.js';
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
const [main, aside] = [element('main', {}), element('aside', { 'aria-label': 'Overview' })];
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
    const count = entries.filter((entry) => isOf(entry, mark)).length;
    return count === 0 ? [] : button(mark, count, count === 1 && mark !== 'doubt' ? mark : (PLURALS[mark] ?? mark));
  });
}

function draw(): void {
  const view = currentView();
  const shown = filtered(tree, view);
  if (search.value !== view.search) search.value = view.search;
  tagChoice.value = view.tag;
  for (const [only, one] of buttons) one.ariaPressed = String(only === view.only);
  announcement.textContent =
    view.search.trim() || view.only || view.tag ? counted(allEntries(shown).length, 'result') : '';
  aside.replaceChildren(element('div', {}, ...overview(shown)));
  main.replaceChildren(announcement, element('div', {}, ...new SuitesView(view.at).contentOf(shown, 0)));
  const target = view.at ? document.getElementById(view.at) : null;
  target?.classList.add('target');
  target?.scrollIntoView();
}

search.addEventListener('input', () => filterBy({ search: search.value }));
tagChoice.addEventListener('change', () => filterBy({ tag: tagChoice.value }));
tagChoice.hidden = tags.length === 0;
addEventListener('hashchange', draw);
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
document.body.append(
  header(report),
  element('nav', { 'aria-label': 'Filters' }, statuses, search, tagChoice, marks),
  aside,
  main,
);
draw();
