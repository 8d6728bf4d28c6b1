import { opened } from './address.js';
import { anchor, badges, type Child, duration, element, mark, paged, wantedFirst } from './dom.js';
import type { Entry } from './entries.js';
import { detailsOf, reasonOf } from './iteration.js';

const PAGE = 100;
const OPEN_FAILURES = 3;

/** The rows of a feature. Each opens to show its own blocks. */
export function dataTable(entries: readonly Entry[], columns: readonly string[], target: string): Child[] {
  const failed = entries.filter(({ status }) => status === 'failed');
  const startsOpen = new Set(failed.slice(0, OPEN_FAILURES));

  const rowsOf = (entry: Entry): Node[] => {
    const { id, iteration, status, title, marks } = entry;
    const toggle = element(
      'button',
      { type: 'button', 'aria-expanded': 'false', 'aria-label': `${title}: ${status}` },
      mark(status),
      String(iteration?.index),
    );
    const cells = columns.map((name) => {
      const cell = iteration?.data.find(({ column }) => column === name);
      return element('td', {}, cell?.quoted ?? cell?.value);
    });
    const row = element(
      'tr',
      { id, class: status },
      element('th', { scope: 'row' }, toggle),
      ...cells,
      element(
        'td',
        { class: 'end' },
        reasonOf(entry),
        ...badges(marks),
        ' ',
        duration(iteration?.duration ?? 0),
        anchor(id, title),
      ),
    );
    let details: HTMLElement | undefined;
    const open = (): HTMLElement => {
      toggle.ariaExpanded = 'true';
      return (details = element(
        'tr',
        { class: 'details' },
        element('td', { colspan: String(columns.length + 2) }, element('div', {}, ...detailsOf(entry))),
      ));
    };
    row.addEventListener('click', (event) => {
      if (event.target instanceof HTMLAnchorElement) return;
      opened.set(id, !details);
      if (!details) return row.after(open());
      details.remove();
      details = undefined;
      toggle.ariaExpanded = 'false';
    });
    return (opened.get(id) ?? startsOpen.has(entry)) ? [row, open()] : [row];
  };

  const ordered = wantedFirst(
    entries,
    PAGE,
    ({ id }) => id === target,
    ({ status }) => status === 'failed',
  );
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
