// The script of the HTML report, which runs in the browser. It reads the report's JSON from the page, and draws the
// report. The filters and the selected item are in the URL (url-state.ts), and the tests are drawn again whenever the
// URL changes.

import type { Report } from '../../../model/report.js';
import { buildTree } from './build-tree.js';
import { describeShown } from './counts.js';
import { element } from './dom.js';
import { FilterBar } from './filter-bar.js';
import { filterTree, hasFilter } from './filter.js';
import { documentTitleOf, renderHeader } from './header.js';
import { renderSidebar } from './sidebar.js';
import { TreeRenderer } from './tree-renderer.js';
import { allEntries, type Branch, containsId } from './tree.js';
import { hashWith, readUrlState, type UrlState } from './url-state.js';

/** What the page keeps in an entry of the browser's history. */
interface HistoryState {
  /** The scroll position. */
  readonly top?: number;
}

const report = JSON.parse(document.getElementById('report')?.textContent ?? '') as Report;
const tree = buildTree(report);
const entries = allEntries(tree);

const filterBar = new FilterBar(entries, changeFilters);
const sidebar = element('aside', { 'aria-label': 'Overview' });
const main = element('main', { tabindex: '-1' });
const statusLine = element('p', { class: 'found', role: 'status' });

document.title = documentTitleOf(report, entries);
document.body.append(renderSkipButton(), renderHeader(report, entries), filterBar.element, sidebar, main);
filterBar.publishHeight();
rememberScrollPositions();
addEventListener('hashchange', showCurrentUrl);
showCurrentUrl();

function renderSkipButton(): HTMLElement {
  const button = element('button', { type: 'button', class: 'skip more' }, 'Skip to the tests');
  button.addEventListener('click', () => main.focus());
  return button;
}

function changeFilters(changes: Partial<UrlState>): void {
  history.replaceState(null, '', hashWith({ ...changes, at: '' }));
  draw();
}

/**
 * Draws the page, and scrolls to the item that the URL names. After the Back button, it scrolls to where the reader
 * was.
 */
function showCurrentUrl(): void {
  draw();
  const { at: targetId } = readUrlState();
  const target = targetId ? document.getElementById(targetId) : null;
  if (target) highlight(target);

  const savedTop = (history.state as HistoryState | null)?.top;
  if (savedTop !== undefined) scrollTo(0, savedTop);
  else if (target) target.scrollIntoView();
  // The URL names an item that is not on the page, and the status line says why.
  else if (targetId) statusLine.scrollIntoView();
}

function highlight(target: HTMLElement): void {
  target.classList.add('target');
  target.setAttribute('tabindex', '-1');
  target.focus({ preventScroll: true });
}

function draw(): void {
  const state = readUrlState();
  const shownTree = filterTree(tree, state);
  filterBar.show(state);
  statusLine.textContent = statusTextFor(state, shownTree);

  // Drawing replaces the elements, and one of them may have the focus. In that case the focus moves to `main`.
  const focused = document.activeElement;
  const losesFocus = main.contains(focused) || sidebar.contains(focused);
  sidebar.replaceChildren(renderSidebar(shownTree));
  main.replaceChildren(statusLine, new TreeRenderer(state.at).render(shownTree));
  if (losesFocus) main.focus({ preventScroll: true });
}

function statusTextFor(state: UrlState, shownTree: Branch): string {
  const isTargetMissing = state.at !== '' && !containsId(shownTree, state.at);
  if (isTargetMissing) {
    if (containsId(tree, state.at)) return 'The filters hide what this link points to.';
    return 'What this link points to is not in this report.';
  }
  return hasFilter(state) ? describeShown(allEntries(shownTree), entries) : '';
}

/** The browser cannot restore the scroll position by itself, since the page is drawn again after each navigation. */
function rememberScrollPositions(): void {
  history.scrollRestoration = 'manual';
  addEventListener('pagehide', saveScrollPosition);
  addEventListener('click', ({ target }) => {
    const isLinkWithinPage = target instanceof Element && target.closest('a[href^="#"]') !== null;
    if (isLinkWithinPage) saveScrollPosition();
  });
}

function saveScrollPosition(): void {
  const state: HistoryState = { top: scrollY };
  history.replaceState(state, '');
}
