// The script of the HTML report, which runs in the browser. It reads the report's JSON from the page, and draws the
// report. The filters and the selected item are in the URL (url-state.ts), and the tests are drawn again whenever the
// filters change.

import type { Report } from '../../../model/report.js';
import { buildTree } from './build-tree.js';
import { describeShown } from './counts.js';
import { element } from './dom.js';
import { FilterBar } from './filter-bar.js';
import { filterTree, hasFilter } from './filter.js';
import { documentTitleOf, renderHeader } from './header.js';
import { linkOf, rememberPositions, restorePosition, savedPosition } from './reader-position.js';
import { renderSidebar } from './sidebar.js';
import { findTarget, highlight, openTarget } from './target.js';
import { TreeRenderer } from './tree-renderer.js';
import { allEntries, type Branch, containsId } from './tree.js';
import { hashWith, readUrlState, type UrlState } from './url-state.js';

const report = JSON.parse(document.getElementById('report')?.textContent ?? '') as Report;
const tree = buildTree(report);
const entries = allEntries(tree);

const filterBar = new FilterBar(entries, changeFilters);
const sidebar = element('aside', { 'aria-label': 'Overview' });
const main = element('main', { tabindex: '-1' });
const statusLine = element('p', { class: 'found', role: 'status' });
/** The filters with which the tests were last drawn, as a hash. */
let drawnFilters: string | undefined;

document.title = documentTitleOf(report, entries);
document.body.append(renderSkipButton(), renderHeader(report, entries), filterBar.element, sidebar, main);
filterBar.publishHeight();
rememberPositions();
addEventListener('click', followLinkToCurrentUrl);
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

/** Goes to the item that the URL names. After the Back button, it goes to where the reader was. */
function showCurrentUrl(): void {
  draw();
  const position = savedPosition();
  if (!position) {
    goToTarget();
    return;
  }
  const target = findTarget(readUrlState().at);
  highlight(target);
  restorePosition(position, target ?? main);
}

function goToTarget(): void {
  const { at: targetId } = readUrlState();
  const target = findTarget(targetId);
  if (target) openTarget(target);
  highlight(target);
  if (target) target.scrollIntoView();
  // The URL names an item that is not on the page, and the status line says why.
  else if (targetId) statusLine.scrollIntoView();
}

/** The browser does nothing for a link to the current URL, though the reader may have scrolled away from its target. */
function followLinkToCurrentUrl(event: Event): void {
  if (linkOf(event)?.href === location.href) goToTarget();
}

/** Replaces only what has changed, so that following a link leaves the rest of the page as the reader has it. */
function draw(): void {
  const state = readUrlState();
  const shownTree = filterTree(tree, state);
  filterBar.show(state);
  statusLine.textContent = statusTextFor(state, shownTree);

  const filters = hashWith({ at: '' });
  const haveFiltersChanged = filters !== drawnFilters;
  drawnFilters = filters;
  // The target may be in a card that has never been open, or on a later page.
  const isTargetUndrawn = state.at !== '' && !findTarget(state.at) && containsId(shownTree, state.at);
  if (haveFiltersChanged) replaceContent(sidebar, renderSidebar(shownTree));
  if (haveFiltersChanged || isTargetUndrawn) {
    replaceContent(main, statusLine, new TreeRenderer(state.at).render(shownTree));
  }
}

/** One of the old elements may have the focus. In that case the focus moves to `main`. */
function replaceContent(parent: HTMLElement, ...children: HTMLElement[]): void {
  const losesFocus = parent.contains(document.activeElement);
  parent.replaceChildren(...children);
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
