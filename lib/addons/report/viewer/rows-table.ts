// The table of a feature's rows. A click on a row opens its details, in a second table row below it.

import { openStates } from './disclosure.js';
import { element } from './dom.js';
import { renderEntryDetails } from './entry-details.js';
import { appendInPages } from './paging.js';
import type { Entry } from './tree.js';
import { renderBadges, renderDuration, renderPermalink, renderSkipReason, renderStatusIcon } from './widgets.js';

const ROWS_PER_PAGE = 100;
const FAILED_ROWS_OPEN_AT_START = 3;
/** Besides the data, the table has a first column for the row's index, and a last one for its badges and duration. */
const EXTRA_COLUMNS = 2;

/** Returns the table and its "Show more" button. The row whose id is `targetId` is always on the first page. */
export function renderRowsTable(
  entries: readonly Entry[],
  columns: readonly string[],
  targetId: string,
): HTMLElement[] {
  const hasFailed = (entry: Entry): boolean => entry.status === 'failed';
  const firstFailures = entries.filter(hasFailed).slice(0, FAILED_ROWS_OPEN_AT_START);

  const body = element('tbody', {});
  const moreButton = appendInPages(body, {
    items: entries,
    pageSize: ROWS_PER_PAGE,
    priorities: [(entry) => entry.id === targetId, hasFailed],
    renderItem: (entry) => renderOpenableRow(entry, columns, { startsOpen: firstFailures.includes(entry) }),
  });
  const table = element('table', {}, renderHead(columns), body);
  return [element('div', { class: 'scroll' }, table), moreButton];
}

function renderHead(columns: readonly string[]): HTMLElement {
  const headings = ['Row', ...columns].map((name) => element('th', { scope: 'col' }, name));
  return element('thead', {}, element('tr', {}, ...headings, element('td', {})));
}

/** Returns the row, followed by the row of its details if it is open. */
function renderOpenableRow(
  entry: Entry,
  columns: readonly string[],
  { startsOpen }: { startsOpen: boolean },
): HTMLElement[] {
  const toggleButton = renderToggleButton(entry);
  const row = renderRow(entry, columns, toggleButton);
  let detailsRow: HTMLElement | undefined;

  /** Returns the row of details, for the caller to insert. */
  function open(): HTMLElement {
    toggleButton.ariaExpanded = 'true';
    detailsRow = renderDetailsRow(entry, columns);
    return detailsRow;
  }

  function close(): void {
    toggleButton.ariaExpanded = 'false';
    detailsRow?.remove();
    detailsRow = undefined;
  }

  row.addEventListener('click', ({ target }) => {
    if (target instanceof HTMLAnchorElement) return;
    const wasOpen = detailsRow !== undefined;
    openStates.set(entry.id, !wasOpen);
    if (wasOpen) close();
    else row.after(open());
  });

  const isOpen = openStates.get(entry.id) ?? startsOpen;
  return isOpen ? [row, open()] : [row];
}

/** The button lets a keyboard open the row. It needs no listener, since its click reaches the row. */
function renderToggleButton({ title, status, iteration }: Entry): HTMLElement {
  const attributes = { type: 'button', 'aria-expanded': 'false', 'aria-label': `${title}: ${status}` };
  return element('button', attributes, renderStatusIcon(status), String(iteration?.index));
}

function renderRow(entry: Entry, columns: readonly string[], toggleButton: HTMLElement): HTMLElement {
  const { id, iteration, status, title, badges } = entry;
  const firstCell = element('th', { scope: 'row' }, toggleButton);
  const dataCells = columns.map((name) => {
    const cell = iteration?.data.find(({ column }) => column === name);
    return element('td', {}, cell?.quoted ?? cell?.value);
  });
  const lastCell = element(
    'td',
    { class: 'end' },
    renderSkipReason(entry),
    ...renderBadges(badges),
    ' ',
    renderDuration(iteration?.duration ?? 0),
    renderPermalink(id, title),
  );
  return element('tr', { id, class: status }, firstCell, ...dataCells, lastCell);
}

function renderDetailsRow(entry: Entry, columns: readonly string[]): HTMLElement {
  const details = element('div', {}, ...renderEntryDetails(entry));
  const cell = element('td', { colspan: String(columns.length + EXTRA_COLUMNS) }, details);
  return element('tr', { class: 'details' }, cell);
}
