// blockspec's title for a row shows the value of a Temporal cell, as `PlainDate(2024-01-06)`. A stored snapshot may have another title
// for the same row, with Node's text `Temporal.PlainDate {}`. This file works out that other title, so that the entry is found.

import type { CompiledFeature } from '../../mocha/add-on.js';
import type { Suite } from '../../mocha/mocha-types.js';
import { rowTitles } from '../../values/printing/labels.js';
import { withNodesTemporalText } from '../../values/printing/temporal.js';

/** For the suite of a feature, it maps the title of each row to its other title. */
const otherTitlesBySuite = new WeakMap<object, ReadonlyMap<string, string | undefined>>();

/** It is called as a feature is compiled, before any test can change the values of its rows. */
export function noteOtherTitles({ suite, model, rows }: CompiledFeature): void {
  const [firstRow] = rows ?? [];
  if (!rows || !firstRow) return;
  const makeTitles = (): string[] => rowTitles(model.info.name, { columns: Object.keys(firstRow.values), rows });
  const otherTitles = withNodesTemporalText(makeTitles);
  // There are no other titles if no Temporal value has been printed.
  if (!otherTitles) return;
  const usualTitles = makeTitles();
  otherTitlesBySuite.set(suite, new Map(usualTitles.map((title, index) => [title, otherTitles[index]])));
}

export function otherTitleOf(suite: Suite, rowTitle: string): string | undefined {
  return otherTitlesBySuite.get(suite)?.get(rowTitle);
}
