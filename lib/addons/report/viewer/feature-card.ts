import type { GeneratedReport, IterationReport, SuiteReport } from '../../../model/report.js';
import type { Status } from '../../../model/status.js';
import { describeGenerated } from '../descriptions.js';
import { columnsOf, hasCells } from '../queries.js';
import { findDifferences } from './cells.js';
import { describeRows, statusOfBranch } from './counts.js';
import { type Child, type Content, drawAll, element, type View } from './dom.js';
import { renderEntryDetails } from './entry-details.js';
import { renderOutline } from './outline.js';
import { renderCellsOf, renderHead, renderRowsTable, type TableLayout } from './rows-table.js';
import { type Branch, type Entry, reasonOf } from './tree.js';
import { unsearchable, view } from './view.js';
import {
  renderBadges,
  renderDuration,
  renderLinksAndFile,
  renderOwnTags,
  renderPermalink,
  renderReason,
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
  #cachedLayout: TableLayout | undefined;

  constructor(branch: Branch, feature: SuiteReport) {
    this.#branch = branch;
    this.#feature = feature;
    this.#shownEntries = branch.entries;
    this.#allEntries = (branch.unfiltered ?? branch).entries;
    this.#generated = branch.entries[0]?.test.generated;
  }

  renderSummary(parentSuite: SuiteReport | undefined): Content[] {
    const name = view(
      'span',
      { class: 'name' },
      ...this.#renderNameAndTags(parentSuite),
      ...renderBadges(this.#shownEntries.flatMap((entry) => entry.badges)),
      renderPermalink(this.#branch.id, this.#feature.name),
      this.#renderCommonReason(),
    );
    const icon = renderStatusIcon(statusOfBranch(this.#branch));
    return [icon, name, this.#renderRowCount(), renderDuration(this.#duration())];
  }

  /** `targetId` is the id that the URL names. If that is the id of a row, the row is drawn whatever its page is. */
  renderContent(targetId: string): Child[] {
    const otherEntries = this.#shownEntries.filter((entry) => !isTableRow(entry));
    const otherElements = otherEntries.map((entry) => {
      const contents = drawAll(this.#renderOutsideTable(entry), entry.id);
      return element('div', { id: entry.id, class: 'entry' }, ...contents);
    });
    return [this.#renderOutline(), ...this.#renderTable(targetId), ...otherElements, renderLinksAndFile(this.#feature)];
  }

  /** For the search box: what the card shows whichever of its entries are shown. */
  sharedViews(parentSuite: SuiteReport | undefined): Content[] {
    return [
      view('span', {}, ...this.#renderNameAndTags(parentSuite)),
      this.#renderRowCount(),
      this.#renderOutline(),
      renderHead(this.#layout()),
      renderLinksAndFile(this.#feature),
    ];
  }

  /** For the search box: what the card shows of one entry. */
  viewsOf(entry: Entry): Content[] {
    if (isTableRow(entry)) return [...renderCellsOf(entry, this.#layout()), ...renderEntryDetails(entry)];
    return [...renderBadges(entry.badges), ...this.#renderOutsideTable(entry)];
  }

  #renderNameAndTags(parentSuite: SuiteReport | undefined): Content[] {
    return [this.#feature.name, ...renderOwnTags(this.#feature, parentSuite)];
  }

  /** The summary has a reason only if it is the reason of every entry. */
  #renderCommonReason(): Content {
    const [reason, ...otherReasons] = new Set(this.#allEntries.map(reasonOf));
    return otherReasons.length === 0 && renderReason(reason);
  }

  #renderRowCount(): Content {
    if (this.#generated) return view('span', { class: 'count' }, describeGenerated(this.#generated));
    const allRows = this.#allEntries.filter(isTableRow);
    if (allRows.length === 0) return undefined;
    const shownRows = this.#shownEntries.filter(isTableRow);
    return unsearchable(() => element('span', { class: 'count' }, describeRows(shownRows, allRows)));
  }

  #duration(): number {
    // Most generated rows are not in the report, so only their test has the whole duration.
    const [first] = this.#shownEntries;
    if (first && this.#generated) return first.test.duration;
    return this.#shownEntries.reduce((sum, { iteration }) => sum + (iteration?.duration ?? 0), 0);
  }

  /**
   * The blocks with their placeholders stand above a table. They are also shown if the report has no iteration of the
   * feature, as the card would otherwise be blank.
   */
  #renderOutline(): View | undefined {
    const iterations = this.#iterations();
    const isNeeded = iterations.length === 0 || this.#shownEntries.some(isTableRow);
    return isNeeded ? renderOutline(this.#feature, iterations) : undefined;
  }

  #renderTable(targetId: string): Child[] {
    const shownRows = this.#shownEntries.filter(isTableRow);
    const [firstRow] = shownRows;
    if (!firstRow) return [];
    const caption = this.#generated && renderCaptionOfGeneratedRow(firstRow);
    return [caption, ...renderRowsTable(shownRows, this.#layout(), targetId)];
  }

  /** The layout is taken from all the rows, also the hidden ones, so that it stays the same under any filter. */
  #layout(): TableLayout {
    if (this.#cachedLayout) return this.#cachedLayout;
    const iterations = this.#iterations();
    const differences = findDifferences(iterations);
    this.#cachedLayout = { id: this.#branch.id, columns: columnsOf(iterations), differences };
    return this.#cachedLayout;
  }

  #iterations(): IterationReport[] {
    return this.#allEntries.map((entry) => entry.iteration).filter((iteration) => iteration !== undefined);
  }

  /** For the one test of a feature that has no table, for a failed hook, and for a test of which only the title is known. */
  #renderOutsideTable(entry: Entry): Content[] {
    const needsTitle = entry.iteration === undefined && entry.title !== this.#feature.name;
    const title = needsTitle && view('p', { class: 'heading' }, renderStatusIcon(entry.status), entry.title);
    return [title, ...renderEntryDetails(entry)];
  }
}

function isTableRow(entry: Entry): boolean {
  return hasCells(entry.iteration);
}

function renderCaptionOfGeneratedRow({ iteration }: Entry): HTMLElement {
  const status = iteration?.status ?? 'passed';
  return element('p', { class: 'caption' }, CAPTIONS_OF_GENERATED_ROW[status]);
}
