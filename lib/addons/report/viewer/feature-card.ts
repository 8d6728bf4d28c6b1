import type { GeneratedReport, SuiteReport } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { describeGenerated } from '../descriptions.js';
import { columnsOf, hasCells } from '../queries.js';
import { renderOutline } from './blocks.js';
import { describeRows, statusOfBranch } from './counts.js';
import { type Child, element } from './dom.js';
import { renderEntryDetails } from './entry-details.js';
import { renderRowsTable } from './rows-table.js';
import type { Branch, Entry } from './tree.js';
import {
  renderBadges,
  renderDuration,
  renderLinksAndFile,
  renderOwnTags,
  renderPermalink,
  renderSkipReason,
  renderStatusIcon,
} from './widgets.js';

/**
 * A report holds only one of a feature's generated rows. The caption says which row that is, and is keyed by the row's
 * status.
 */
const CAPTIONS_OF_GENERATED_ROW: Record<Status, string> = {
  passed: 'One of the rows:',
  failed: 'The smallest row that fails:',
  // The failing row of a known bug counts as skipped.
  skipped: 'The row that fails:',
};

/** Draws the two parts of a feature's card: the summary line, and the content that shows when the card is open. */
export class FeatureCard {
  readonly #branch: Branch;
  readonly #feature: SuiteReport;
  /** The entries that pass the filters. */
  readonly #shownEntries: readonly Entry[];
  readonly #allEntries: readonly Entry[];
  readonly #generated: GeneratedReport | undefined;

  constructor(branch: Branch, feature: SuiteReport) {
    this.#branch = branch;
    this.#feature = feature;
    this.#shownEntries = branch.entries;
    this.#allEntries = (branch.unfiltered ?? branch).entries;
    this.#generated = branch.entries[0]?.test.generated;
  }

  renderSummary(parentSuite: SuiteReport | undefined): Child[] {
    const feature = this.#feature;
    const name = element(
      'span',
      { class: 'name' },
      feature.name,
      ...renderOwnTags(feature, parentSuite),
      ...renderBadges(this.#shownEntries.flatMap((entry) => entry.badges)),
      renderPermalink(this.#branch.id, feature.name),
      this.#renderCommonSkipReason(),
    );
    const icon = renderStatusIcon(statusOfBranch(this.#branch));
    return [icon, name, this.#renderRowCount(), renderDuration(this.#duration())];
  }

  /** `targetId` is the id that the URL names. If that is the id of a row, the row is put on the table's first page. */
  renderContent(targetId: string): Child[] {
    const otherEntries = this.#shownEntries.filter((entry) => !isTableRow(entry));
    return [...this.#renderTable(targetId), ...otherEntries.map(renderOutsideTable), renderLinksAndFile(this.#feature)];
  }

  /** The summary has a reason only if every entry was skipped for that reason. */
  #renderCommonSkipReason(): Child {
    const [first] = this.#allEntries;
    if (!first) return undefined;
    const isCommon = this.#allEntries.every((entry) => entry.iteration?.reason === first.iteration?.reason);
    return isCommon ? renderSkipReason(first) : undefined;
  }

  #renderRowCount(): Child {
    if (this.#generated) return element('span', { class: 'count' }, describeGenerated(this.#generated));
    const allRows = this.#allEntries.filter(isTableRow);
    if (allRows.length === 0) return undefined;
    const shownRows = this.#shownEntries.filter(isTableRow);
    return element('span', { class: 'count' }, describeRows(shownRows, allRows));
  }

  #duration(): number {
    // Most generated rows are not in the report, so only their test has the whole duration.
    const [first] = this.#shownEntries;
    if (first && this.#generated) return first.test.duration;
    return this.#shownEntries.reduce((sum, { iteration }) => sum + (iteration?.duration ?? 0), 0);
  }

  /** Above the table come the feature's blocks, with their placeholders. */
  #renderTable(targetId: string): Child[] {
    const shownRows = this.#shownEntries.filter(isTableRow);
    const [firstRow] = shownRows;
    if (!firstRow) return [];
    const caption = this.#generated && renderCaptionOfGeneratedRow(firstRow);
    // The columns are taken from all the rows, also the hidden ones, so that the table's header stays the same under
    // any filter.
    const iterations = this.#allEntries.map((entry) => entry.iteration).filter((iteration) => iteration !== undefined);
    return [renderOutline(this.#feature), caption, ...renderRowsTable(shownRows, columnsOf(iterations), targetId)];
  }
}

function isTableRow(entry: Entry): boolean {
  return hasCells(entry.iteration);
}

function renderCaptionOfGeneratedRow({ iteration }: Entry): HTMLElement {
  const status = iteration?.status ?? 'passed';
  return element('p', { class: 'source' }, CAPTIONS_OF_GENERATED_ROW[status]);
}

/** For the one test of a feature that has no table, and for a failed hook. */
function renderOutsideTable(entry: Entry): HTMLElement {
  const hookTitle = entry.test.kind === 'hook' ? element('p', { class: 'reason' }, entry.title) : undefined;
  return element('div', { id: entry.id }, hookTitle, ...renderEntryDetails(entry));
}
