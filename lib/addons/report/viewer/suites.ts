import type { SuiteReport } from '../../../model/report.js';
import { columnsOf, describeGenerated } from '../queries.js';
import { opened } from './address.js';
import { describeRows, statusOf } from './counts.js';
import { anchor, badges, type Child, disclosure, duration, element, mark, paged, wantedFirst, withId } from './dom.js';
import { allEntries, type Branch, type Entry, holds } from './entries.js';
import { detailsOf, outline, reasonOf } from './iteration.js';
import { dataTable } from './rows-table.js';

const PAGE = 200;
/** How many cards start open. Making them all would slow a large report. */
const OPEN_CARDS = 60;
/** Of generated rows, a report has one. */
const SHOWN_ROW = {
  passed: 'One of the rows:',
  failed: 'The smallest row that fails:',
  skipped: 'The row that fails:',
};

/** Any other scheme, such as `javascript:`, is shown as text. */
function link({ url, title }: SuiteReport['links'][number]): HTMLElement {
  return /^(?:https?:\/\/|mailto:)/i.test(url)
    ? element('a', { href: url, rel: 'noreferrer' }, title ?? url)
    : element('span', {}, title ? `${title} (${url})` : url);
}

function ownTags({ tags }: SuiteReport, outer: SuiteReport | undefined): Child[] {
  return tags.filter((tag) => !outer?.tags.includes(tag)).map((tag) => element('span', { class: 'tag' }, tag));
}

function source({ file, line, links }: SuiteReport): HTMLElement {
  return element(
    'p',
    { class: 'source' },
    ...links.map(link),
    file && element('span', {}, line ? `${file}:${line}` : file),
  );
}

/** Draws the tree once, keeping count of the cards that it has opened. */
export class SuitesView {
  readonly #left = { failed: OPEN_CARDS, other: OPEN_CARDS };
  /** The id that the address names, which must be drawn and open. */
  readonly #target: string;

  constructor(target: string) {
    this.#target = target;
  }

  contentOf({ suite, entries, branches }: Branch, level: number): Child[] {
    const list = element('div', { class: 'list' });
    const items = [...entries, ...branches];
    const hasFailed = (item: Entry | Branch): boolean =>
      ('test' in item ? item.status : statusOf(allEntries(item.whole ?? item))) === 'failed';
    const ordered = wantedFirst(items, PAGE, (item) => holds(item, this.#target), hasFailed);
    const render = (item: Entry | Branch): HTMLElement =>
      'test' in item
        ? this.#plainTest(item)
        : item.suite?.kind === 'feature'
          ? this.#feature(item, item.suite, suite)
          : this.#section(item, suite, level);
    return [list, paged(list, ordered, PAGE, (item) => [withId(item.id, render(item))])];
  }

  #section(branch: Branch, outer: SuiteReport | undefined, level: number): HTMLElement {
    const { id, name, suite } = branch;
    const heading = element(
      level === 0 ? 'h2' : 'h3',
      {},
      name,
      ...(suite ? ownTags(suite, outer) : []),
      anchor(id, name),
    );
    const narrative =
      suite?.narrative && element('p', { class: 'narrative' }, suite.narrative.trim().replace(/^[ \t]+/gm, ''));
    return element(
      'section',
      {},
      heading,
      narrative,
      suite && suite.links.length > 0 && source(suite),
      ...this.contentOf(branch, level + 1),
    );
  }

  #feature(branch: Branch, suite: SuiteReport, outer: SuiteReport | undefined): HTMLElement {
    const { id, entries } = branch;
    const all = (branch.whole ?? branch).entries;
    const status = statusOf(all);
    const allRows = all.filter(({ iteration }) => iteration?.data.length);
    const rows = entries.filter(({ iteration }) => iteration?.data.length);
    const others = entries.filter(({ iteration }) => !iteration?.data.length);

    const { generated, duration: whole } = entries[0]?.test ?? {};
    const tally = generated ? describeGenerated(generated) : allRows.length > 0 && describeRows(rows, allRows);
    const count = tally && element('span', { class: 'count' }, tally);
    const time = duration(
      (generated && whole) ?? entries.reduce((sum, { iteration }) => sum + (iteration?.duration ?? 0), 0),
    );
    const summary = [
      mark(status),
      element(
        'span',
        { class: 'name' },
        suite.name,
        ...ownTags(suite, outer),
        ...badges(entries.flatMap(({ marks }) => marks)),
        anchor(id, suite.name),
        all[0] && all.every(({ iteration }) => iteration?.reason === all[0]?.iteration?.reason) && reasonOf(all[0]),
      ),
      count,
      time,
    ];
    return disclosure(
      `card ${status}`,
      summary,
      this.#mayOpen(branch, status === 'failed'),
      () => [
        rows.length > 0 && outline(suite),
        generated && rows[0] && element('p', { class: 'source' }, SHOWN_ROW[rows[0].iteration?.status ?? 'passed']),
        ...(rows.length > 0
          ? dataTable(rows, columnsOf(allRows.flatMap(({ iteration }) => iteration ?? [])), this.#target)
          : []),
        ...others.map((entry) =>
          element(
            'div',
            { id: entry.id },
            entry.test.kind === 'hook' && element('p', { class: 'reason' }, entry.title),
            ...detailsOf(entry),
          ),
        ),
        source(suite),
      ],
      id,
    );
  }

  #plainTest(entry: Entry): HTMLElement {
    const { id, status, title, test, marks } = entry;
    const isUnrun = marks.includes('not run');
    const line = [
      mark(status),
      element('span', { class: 'name' }, title, ...badges(marks), anchor(id, title)),
      !isUnrun && duration(test.duration),
    ];
    if (isUnrun || !(test.error ?? test.retried)) return element('div', { class: `plain ${status}` }, ...line);
    return disclosure(`card ${status}`, line, this.#mayOpen(entry, status === 'failed'), () => detailsOf(entry), id);
  }

  #mayOpen(item: Entry | Branch, hasFailed: boolean): boolean {
    if (holds(item, this.#target)) opened.set(item.id, true).set(this.#target, true);
    return this.#left[hasFailed ? 'failed' : 'other']-- > 0;
  }
}
