import type { Report } from '../../../model/report.js';
import { counted, grouped, listed } from '../../../support/words.js';
import { missingShards } from '../queries.js';
import { countsOf, describeFailures, statusOf } from './counts.js';
import { type Child, disclosure, duration, element, linkTo, mark } from './dom.js';
import { allEntries, type Branch, type Entry } from './entries.js';

export const OUTCOMES = ['passed', 'failed', 'skipped'] as const;
const SLOWEST = 5;

export function header(
  { title = 'Specification', totals, startedAt, ...report }: Report,
  entries: readonly Entry[],
): HTMLElement {
  const missing = missingShards(report);
  const status = totals.failed > 0 ? 'failed' : totals.passed > 0 ? 'passed' : 'skipped';
  const verdict = { failed: describeFailures(entries), passed: 'No failures', skipped: 'Nothing ran' }[status];
  const bar = OUTCOMES.map((outcome) => {
    const share = element('span', { class: outcome });
    share.style.flexGrow = String(totals[outcome]);
    share.hidden = totals[outcome] === 0;
    return share;
  });
  document.title = `${title}: ${verdict}`;
  const date = new Date(startedAt).toLocaleString(undefined, { dateStyle: 'long', timeStyle: 'short' });
  const { doubts = [] } = report;
  const doubtList = (): Child[] =>
    doubts.map(({ place, message }) => element('p', {}, element('code', {}, place), ` ${message}`));
  return element(
    'header',
    {},
    element(
      'div',
      { class: 'title' },
      element('h1', {}, title),
      element('span', { class: `verdict ${status}` }, verdict),
    ),
    element('p', { class: 'run' }, element('span', {}, date), duration(report.duration)),
    missing.length > 0 && element('p', { class: 'reason' }, `Incomplete: this report lacks shard ${listed(missing)}.`),
    element('div', { class: 'bar', 'aria-hidden': 'true' }, ...bar),
    doubts.length > 0 && disclosure('doubts', [counted(doubts.length, 'doubt')], false, doubtList),
  );
}

/** The specs with their counts, and the slowest tests, of what the filters leave. */
export function overview(tree: Branch): Child[] {
  const specs = (): Child[] =>
    tree.branches.map((branch) => {
      const entries = allEntries(branch);
      const counts = countsOf(entries);
      const numbers = OUTCOMES.filter((outcome) => counts[outcome] > 0).map((outcome) =>
        element(
          'b',
          {
            class: outcome,
            title: `${counted(counts[outcome], 'test')} ${outcome}`,
            'aria-label': `${counted(counts[outcome], 'test')} ${outcome}`,
          },
          grouped(counts[outcome]),
        ),
      );
      return linkTo(
        branch.id,
        {},
        mark(statusOf(allEntries(branch.whole ?? branch))),
        element('span', { class: 'name' }, branch.name),
        ...numbers,
      );
    });
  const timed = allEntries(tree).map((entry) => ({
    entry,
    ms: entry.isRolledUp ? (entry.iteration?.duration ?? 0) : entry.test.duration,
  }));
  const slowest = timed
    .filter(({ entry, ms }) => ms >= 1 && entry.test.kind === 'test')
    .toSorted((a, b) => b.ms - a.ms);
  const slow = (): Child[] =>
    slowest.slice(0, SLOWEST).map(({ entry: { id, title, suite, iteration, test }, ms }) => {
      const name = suite?.kind === 'feature' && (!iteration?.data.length || test.generated) ? suite.name : title;
      return linkTo(id, {}, element('span', { class: 'name' }, name), duration(ms));
    });
  const isWide = matchMedia('(min-width: 60rem)').matches;
  return [
    disclosure('specs', ['Specs'], isWide || tree.branches.length <= 12, specs),
    slowest.length > 0 && disclosure('slowest', ['Slowest'], isWide, slow),
  ];
}
