import { counted, grouped, listed } from '../../text/words.js';
import { missingShards, type Outcome, type Report } from '../model.js';
import { type Child, disclosure, duration, element } from './dom.js';
import { allEntries, branchOf, filtered } from './entries.js';
import { SuitesView } from './suites.js';

const OUTCOMES = ['passed', 'failed', 'skipped'] as const;

const report = JSON.parse(document.getElementById('report')?.textContent ?? '') as Report;
const tree = branchOf(report);
const main = element('main', {});
const search = element('input', { type: 'search', placeholder: 'Search  ( / )', 'aria-label': 'Search' });
const tags = [...new Set(allEntries(tree).flatMap((entry) => entry.tags))].toSorted();
const tagChoice = element(
  'select',
  { 'aria-label': 'Tag' },
  element('option', { value: '' }, 'All tags'),
  ...tags.map((tag) => element('option', { value: tag }, tag)),
);
const announcement = element('p', { class: 'found', role: 'status' });
let status: Outcome | undefined;

const statusButtons = [undefined, ...OUTCOMES].map((choice) => {
  const count = choice ? report.totals[choice] : report.totals.tests;
  const button = element(
    'button',
    { type: 'button', class: choice ?? 'all' },
    element('b', {}, grouped(count)),
    ` ${choice ?? (count === 1 ? 'test' : 'tests')}`,
  );
  button.addEventListener('click', () => {
    status = status === choice ? undefined : choice;
    draw();
  });
  return { choice, button };
});

function draw(): void {
  const filter = { words: search.value.toLowerCase().split(/\s+/).filter(Boolean), status, tag: tagChoice.value };
  const shown = filtered(tree, filter);
  const isFiltered = filter.words.length > 0 || status !== undefined || filter.tag !== '';
  for (const { choice, button } of statusButtons) button.ariaPressed = String(choice === status);
  announcement.textContent = isFiltered ? counted(allEntries(shown).length, 'result') : '';
  main.replaceChildren(announcement, element('div', {}, ...new SuitesView().contentOf(shown, 0)));
}

function header(): HTMLElement {
  const { totals, startedAt } = report;
  const missing = missingShards(report);
  const verdict =
    totals.failed > 0 ? counted(totals.failed, 'failure') : totals.passed > 0 ? 'No failures' : 'Nothing ran';
  const bar = OUTCOMES.map((outcome) => {
    const share = element('span', { class: outcome });
    share.style.flexGrow = String(totals[outcome]);
    share.hidden = totals[outcome] === 0;
    return share;
  });
  document.title = `Specification: ${verdict}`;
  return element(
    'header',
    {},
    element(
      'div',
      { class: 'title' },
      element('h1', {}, 'Specification'),
      element(
        'span',
        { class: `verdict ${totals.failed > 0 ? 'failed' : totals.passed > 0 ? 'passed' : 'skipped'}` },
        verdict,
      ),
    ),
    element(
      'p',
      { class: 'run' },
      element('span', {}, new Date(startedAt).toLocaleString(undefined, { dateStyle: 'long', timeStyle: 'short' })),
      duration(report.duration),
    ),
    missing.length > 0 && element('p', { class: 'reason' }, `Incomplete: this report lacks shard ${listed(missing)}.`),
    element('div', { class: 'bar', 'aria-hidden': 'true' }, ...bar),
    doubts(),
  );
}

function doubts(): Child {
  const { doubts: all = [] } = report;
  const list = (): Child[] =>
    all.map(({ place, message }) => element('p', {}, element('code', {}, place), ` ${message}`));
  return all.length > 0 && disclosure('doubts', [counted(all.length, 'doubt')], true, list);
}

search.addEventListener('input', draw);
tagChoice.addEventListener('change', draw);
tagChoice.hidden = tags.length === 0;
document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target === search) return;
  event.preventDefault();
  search.focus();
});
const statuses = element(
  'div',
  { class: 'statuses', role: 'group', 'aria-label': 'Status' },
  ...statusButtons.map(({ button }) => button),
);
document.body.append(header(), element('nav', { 'aria-label': 'Filters' }, statuses, search, tagChoice), main);
draw();
