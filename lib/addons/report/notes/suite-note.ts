// The notes on Mocha's suites. A spec or a feature gets a whole `SuiteNote`. A plain `describe` gets only `order`,
// which is its index among its siblings.

import { plainText } from '../../../conditions/explaining/plain-text.js';
import type { Runnable, Suite } from '../../../mocha/mocha-types.js';
import type { FeatureInfo } from '../../../model/events.js';
import { type BlockModel, type FeatureModel, isFeature, siteInFeature } from '../../../model/feature-model.js';
import type { TableReport } from '../../../model/report.js';
import { nearest } from '../../../model/modifiers.js';
import type { SpecModel } from '../../../model/spec-model.js';
import type { SourcePosition } from '../../../support/site.js';
import { declaredTableOf } from '../declared-tables.js';
import type { OutlineBlock } from '../queries.js';
import { isFullReportWanted, isReportWanted } from '../report-mode.js';
import { putNote } from './note.js';

export interface SuiteNote extends Pick<FeatureInfo, 'line' | 'tags' | 'links'> {
  readonly kind: 'spec' | 'feature';
  readonly narrative: string | undefined;
  /**
   * The file in which the chain starts. This is not the spec file if a function in another module declares the chain.
   */
  readonly chainFile: string | undefined;
  readonly isStepwise: boolean;
  readonly table: TableReport | undefined;
  /** Whether `.failing()` covers all its rows. */
  readonly isFailing: boolean;
  readonly order: number | undefined;
  /** Present only for a feature, and only in a full report. */
  readonly details: FeatureDetails | undefined;
}

export interface FeatureDetails {
  readonly outline: OutlineBlock[];
  /**
   * For each block, its position in the source. It is `null` for a block with a label, whose code a report does not
   * show.
   */
  readonly blockPositions: readonly (SourcePosition | null)[];
  /** The line of the last call of the chain. */
  readonly lastLine: number | undefined;
}

const declaredOrders = new WeakMap<object, number>();

/**
 * Returns the index that a suite had among its siblings when it was declared. Sharding and a random order change the
 * index in Mocha's own list.
 */
export function declaredOrderOf(suite: object): number | undefined {
  return declaredOrders.get(suite);
}

/** Call this once `file` has loaded, and before any suite is shuffled or removed. */
export function noteDeclaredOrder(root: Suite, file: string): void {
  // The suites of `file` are at the end of the list, after those of the files that loaded before it.
  const lastOfEarlierFiles = root.suites.findLastIndex((suite) => suite.file !== file);
  numberSuites(root.suites.slice(lastOfEarlierFiles + 1));
}

function numberSuites(siblings: readonly Suite[]): void {
  siblings.forEach((suite, order) => {
    // A serial run does not know yet whether a report is wanted, as its reporter is created after the files have
    // loaded. So the order always goes in the map.
    declaredOrders.set(suite, order);
    // A worker does know already. It needs a note, since the main process cannot read the worker's map.
    if (isReportWanted()) putNote(suite, () => ({ order }));
    if (suite.suites.length > 0) numberSuites(suite.suites);
  });
}

export function noteSuite(suite: Runnable, model: FeatureModel | SpecModel): void {
  // The table is printed now, and not when the note is read, since by then a test may have changed its cells.
  const table = isFeature(model) && isFullReportWanted() ? declaredTableOf(model) : undefined;
  putNote(suite, (): SuiteNote => {
    const { info, site, modifiers } = model;
    return {
      kind: isFeature(model) ? 'feature' : 'spec',
      line: info.line,
      chainFile: site.position?.file,
      narrative: isFeature(model) ? undefined : model.info.narrative,
      tags: info.tags,
      links: info.links,
      isStepwise: modifiers.stepwise === true,
      table,
      isFailing: nearest(model, 'failing') !== undefined,
      order: declaredOrderOf(suite),
      details: isFeature(model) && isFullReportWanted() ? detailsOf(model) : undefined,
    };
  });
}

function detailsOf({ blocks, where }: FeatureModel): FeatureDetails {
  const lastCall = where?.site ?? siteInFeature(blocks.at(-1));
  return {
    outline: blocks.map(outlineBlock),
    blockPositions: blocks.map(positionIfUnlabelled),
    lastLine: lastCall?.position?.line,
  };
}

function outlineBlock({ keyword, label }: BlockModel): OutlineBlock {
  if (typeof label === 'string') return { keyword, label };
  // A computed label differs from row to row, so the outline shows its code.
  return { keyword, label: plainText(label), isCode: true };
}

function positionIfUnlabelled({ label, site }: BlockModel): SourcePosition | null {
  if (label) return null;
  return site.position ?? null;
}
