import { type Child, duration, element, mark, paged } from './dom.js';
import type { Entry } from './entries.js';
import { detailsOf } from './iteration.js';

const PAGE = 100;
const OPEN_FAILURES = 3;

/** The rows of a feature. Each opens to show its own blocks. */
export function dataTable(entries: readonly Entry[]): Child[] {
  const columns = entries[0]?.iteration?.data.map(({ column }) => column) ?? [];
  const failed = entries.filter(({ status }) => status === 'failed');
  const opened = new Set(failed.slice(0, OPEN_FAILURES));

  const rowsOf = (entry: Entry): Node[] => {
    const { iteration, status, title } = entry;
    const toggle = element(
      'button',
      { type: 'button', 'aria-expanded': 'false', 'aria-label': `${title}: ${status}` },
      mark(status),
      String(iteration?.index),
    );
    const cells = iteration?.data.map(({ value }) => element('td', {}, value)) ?? [];
    const row = element(
      'tr',
      { class: status },
      element('th', { scope: 'row' }, toggle),
      ...cells,
      element('td', { class: 'end' }, duration(iteration?.duration ?? 0)),
    );
    let details: HTMLElement | undefined;
    const open = (): HTMLElement => {
      toggle.ariaExpanded = 'true';
      return (details = element(
        'tr',
        { class: 'details' },
        element('td', { colspan: String(columns.length + 2) }, ...detailsOf(entry)),
      ));
    };
    row.addEventListener('click', () => {
      if (!details) return row.after(open());
      details.remove();
      details = undefined;
      toggle.ariaExpanded = 'false';
    });
    return opened.has(entry) ? [row, open()] : [row];
  };

  // Beyond the first page, a failure would be hidden.
  const ordered = entries.length > PAGE ? [...failed, ...entries.filter(({ status }) => status !== 'failed')] : entries;
  const body = element('tbody', {});
  const more = paged(body, ordered, PAGE, rowsOf);
  const head = element(
    'tr',
    {},
    ...['Row', ...columns].map((name) => element('th', { scope: 'col' }, name)),
    element('td', {}),
  );
  return [element('div', { class: 'scroll' }, element('table', {}, element('thead', {}, head), body)), more];
}
