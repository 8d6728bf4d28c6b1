// The top of the page, which sums up the whole run. The filters do not change it.

import type { DoubtReport, Report, Totals } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { formatList, pluralize } from '../../../support/words.js';
import { missingShards } from '../queries.js';
import { countsOf, describeFailures, STATUSES } from './counts.js';
import { renderDisclosure } from './disclosure.js';
import { type Child, element } from './dom.js';
import type { Entry } from './tree.js';
import { renderDuration } from './widgets.js';

const DEFAULT_TITLE = 'Specification';

/** Returns the text for the browser's tab, such as `shop: No failures`. */
export function documentTitleOf(report: Report, entries: readonly Entry[]): string {
  const verdict = verdictOf(report.totals, entries);
  return `${report.title ?? DEFAULT_TITLE}: ${verdict.text}`;
}

export function renderHeader(report: Report, entries: readonly Entry[]): HTMLElement {
  return element(
    'header',
    {},
    renderTitle(report, entries),
    renderDateAndDuration(report),
    renderMissingShards(report),
    renderTotalsBar(report.totals, countsOf(entries).unrun),
    renderDoubts(report.doubts ?? []),
  );
}

function verdictOf(totals: Totals, entries: readonly Entry[]): { status: Status; text: string } {
  if (totals.failed > 0) return { status: 'failed', text: describeFailures(entries) };
  if (totals.passed > 0) return { status: 'passed', text: 'No failures' };
  return { status: 'skipped', text: 'Nothing ran' };
}

function renderTitle(report: Report, entries: readonly Entry[]): HTMLElement {
  const verdict = verdictOf(report.totals, entries);
  return element(
    'div',
    { class: 'title' },
    element('h1', {}, report.title ?? DEFAULT_TITLE),
    element('span', { class: `verdict ${verdict.status}` }, verdict.text),
  );
}

function renderDateAndDuration({ startedAt, duration }: Report): HTMLElement {
  const date = new Date(startedAt).toLocaleString(undefined, { dateStyle: 'long', timeStyle: 'short' });
  return element('p', { class: 'run' }, element('span', {}, date), renderDuration(duration));
}

function renderMissingShards(report: Report): Child {
  const missing = missingShards(report);
  if (missing.length === 0) return undefined;
  return element('p', { class: 'reason' }, `Incomplete: this report lacks shard ${formatList(missing)}.`);
}

/** A coloured bar, in which each status, and the tests that did not run, have a width in proportion to their count. */
function renderTotalsBar(totals: Totals, unrunCount: number): HTMLElement {
  const segments = STATUSES.map((status) => renderSegment(status, totals[status]));
  return element('div', { class: 'bar', 'aria-hidden': 'true' }, ...segments, renderSegment('not-run', unrunCount));
}

function renderSegment(className: string, count: number): HTMLElement {
  const segment = element('span', { class: className });
  segment.style.flexGrow = String(count);
  segment.hidden = count === 0;
  return segment;
}

function renderDoubts(doubts: readonly DoubtReport[]): Child {
  if (doubts.length === 0) return undefined;
  return renderDisclosure({
    key: 'doubts',
    className: 'doubts',
    summary: [pluralize(doubts.length, 'doubt')],
    renderContent: () => doubts.map(renderDoubt),
  });
}

function renderDoubt({ place, message }: DoubtReport): HTMLElement {
  return element('p', {}, element('code', {}, place), ` ${message}`);
}
