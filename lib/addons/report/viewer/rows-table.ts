// The table of a feature's rows. A click on a row opens its details, in a second table row below it.

import { type Differences, renderCell } from './cells.js';
import { openStates } from './disclosure.js';
import { type Content, drawAll, element, type View } from './dom.js';
import { renderEntryDetails } from './entry-details.js';
import { appendInPages } from './paging.js';
import type { Entry } from './tree.js';
import { unsearchable, view } from './view.js';
import {
  renderBadges,
  renderDuration,
  renderOwnTags,
  renderPermalink,
  renderReason,
  renderStatusIcon,
} from './widgets.js';

/** What is the same for all the rows of a feature, under any filter. */
export interface TableLayout {
  /** The id of the feature. */
  readonly id: string;
  readonly columns: readonly string[];
  readonly differences: Differences;
}

const ROWS_PER_PAGE = 100;
const FAILED_ROWS_OPEN_AT_START = 3;
/** Besides the data, the table has a first column for the row's index, and a last one for its badges and duration. */
const EXTRA_COLUMNS = 2;

/** Returns the table and its "Show more" button. The row whose id is `targetId` is always drawn. */
export function renderRowsTable(entries: readonly Entry[], layout: TableLayout, targetId: string): HTMLElement[] {
  const hasFailed = (entry: Entry): boolean => entry.status === 'failed';
  const firstFailures = entries.filter(hasFailed).slice(0, FAILED_ROWS_OPEN_AT_START);

  const body = element('tbody', {});
  const moreButton = appendInPages(body, {
    key: layout.id,
    items: entries,
    pageSize: ROWS_PER_PAGE,
    hasFailed,
    holdsTarget: (entry) => entry.id === targetId,
    renderItem: (entry) => renderOpenableRow(entry, layout, { startsOpen: firstFailures.includes(entry) }),
  });
  const table = element('table', {}, renderHead(layout), body);
  return [element('div', { class: 'scroll' }, table), moreButton];
}

export function renderHead({ columns }: TableLayout): View {
  const firstHeading = unsearchable(() => element('th', { scope: 'col' }, 'Row'));
  const headings = columns.map((name) => view('th', { scope: 'col' }, name));
  return view('thead', {}, view('tr', {}, firstHeading, ...headings, view('td', {})));
}

/** Returns the row, followed by the row of its details if it is open. */
function renderOpenableRow(entry: Entry, layout: TableLayout, { startsOpen }: { startsOpen: boolean }): HTMLElement[] {
  const toggleButton = renderToggleButton(entry);
  const row = renderRow(entry, layout, toggleButton);
  let detailsRow: HTMLElement | undefined;

  /** Returns the row of details, for the caller to insert. */
  function open(): HTMLElement {
    toggleButton.ariaExpanded = 'true';
    detailsRow = renderDetailsRow(entry, layout);
    return detailsRow;
  }

  function close(): void {
    toggleButton.ariaExpanded = 'false';
    detailsRow?.remove();
    detailsRow = undefined;
  }

  row.addEventListener('click', ({ target }) => {
    const isOnOtherControl = target instanceof Element && target.closest('a, td > details') !== null;
    if (isOnOtherControl) return;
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

/** Returns the cells of a row, except the first, which has the row's index. */
export function renderCellsOf(entry: Entry, { columns, differences }: TableLayout): Content[] {
  const { id, iteration, title, badges, suite } = entry;
  const dataCells = columns.map((name) => {
    const cell = iteration?.data.find(({ column }) => column === name);
    return renderCell(cell, differences);
  });
  const lastCell = view(
    'td',
    { class: 'end' },
    renderReason(iteration?.reason),
    ...renderOwnTags(entry, suite),
    ...renderBadges(badges),
    ' ',
    renderDuration(iteration?.duration ?? 0),
    renderPermalink(id, title),
  );
  return [...dataCells, lastCell];
}

function renderRow(entry: Entry, layout: TableLayout, toggleButton: HTMLElement): HTMLElement {
  const { id, status } = entry;
  const firstCell = element('th', { scope: 'row' }, toggleButton);
  return element('tr', { id, class: status }, firstCell, ...drawAll(renderCellsOf(entry, layout), `${id}/cells`));
}

function renderDetailsRow(entry: Entry, { columns }: TableLayout): HTMLElement {
  const details = element('div', {}, ...drawAll(renderEntryDetails(entry), entry.id));
  const cell = element('td', { colspan: String(columns.length + EXTRA_COLUMNS) }, details);
  return element('tr', { class: 'details' }, cell);
}
