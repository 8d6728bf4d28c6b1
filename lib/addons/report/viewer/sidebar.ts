// The sidebar lists the specs with their counts, and the slowest tests. Both lists follow the filters.

import type { Status } from '../../../model/status.js';
import { formatNumber, pluralize } from '../../../support/words.js';
import { hasCells } from '../queries.js';
import { countsOf, STATUSES, statusOfBranch } from './counts.js';
import { renderDisclosure } from './disclosure.js';
import { type Child, element } from './dom.js';
import { allEntries, type Branch, type Entry } from './tree.js';
import { hashWith } from './url-state.js';
import { cssClassOf, renderDuration, renderStatusIcon } from './widgets.js';

const SLOWEST_TESTS_SHOWN = 5;
const MIN_SLOW_MS = 1;
/** On a narrow screen the sidebar is above the tests, so a longer list of specs starts closed. */
const MAX_SPECS_OPEN_WHEN_NARROW = 12;
/** This is the width from which styles/overview.css puts the sidebar beside the tests. */
const WIDE_SCREEN = '(min-width: 60rem)';

export function renderSidebar(tree: Branch): HTMLElement {
  const isWide = matchMedia(WIDE_SCREEN).matches;
  const specList = renderDisclosure({
    key: 'specs',
    className: 'specs',
    summary: ['Specs'],
    startsOpen: isWide || tree.branches.length <= MAX_SPECS_OPEN_WHEN_NARROW,
    renderContent: () => tree.branches.map(renderSpecLink),
  });
  const sidebar = element('div', {}, specList);

  const slowEntries = slowestEntriesIn(tree);
  if (slowEntries.length > 0) {
    const slowList = renderDisclosure({
      key: 'slowest',
      className: 'slowest',
      summary: ['Slowest'],
      startsOpen: isWide,
      renderContent: () => slowEntries.map(renderSlowLink),
    });
    sidebar.append(slowList);
  }
  return sidebar;
}

function renderSpecLink(branch: Branch): HTMLElement {
  const counts = countsOf(allEntries(branch));
  return element(
    'a',
    { href: hashWith({ at: branch.id }) },
    renderStatusIcon(statusOfBranch(branch)),
    element('span', { class: 'name' }, branch.name),
    ...STATUSES.map((status) => renderCount(counts[status], status)),
    renderCount(counts.unrun, 'not run'),
  );
}

function renderCount(count: number, status: Status | 'not run'): Child {
  if (count === 0) return undefined;
  const description = `${pluralize(count, 'test')} ${status}`;
  return element(
    'b',
    { class: cssClassOf(status), title: description, 'aria-label': description },
    formatNumber(count),
  );
}

function slowestEntriesIn(tree: Branch): Entry[] {
  return allEntries(tree)
    .filter((entry) => entry.test.kind === 'test' && durationOf(entry) >= MIN_SLOW_MS)
    .toSorted((a, b) => durationOf(b) - durationOf(a))
    .slice(0, SLOWEST_TESTS_SHOWN);
}

function durationOf({ isRollupRow, iteration, test }: Entry): number {
  return isRollupRow && iteration ? iteration.duration : test.duration;
}

function renderSlowLink(entry: Entry): HTMLElement {
  const name = element('span', { class: 'name' }, listedNameOf(entry));
  return element('a', { href: hashWith({ at: entry.id }) }, name, renderDuration(durationOf(entry)));
}

/**
 * A feature with no table, or with generated rows, has only one test. The list shows such a test under the feature's
 * name, which says more than the test's title.
 */
function listedNameOf({ title, suite, iteration, test }: Entry): string {
  if (suite?.kind !== 'feature') return title;
  const isRowOfTable = hasCells(iteration) && !test.generated;
  return isRowOfTable ? title : suite.name;
}
