// A snapshot file may have a row's entry under a title in which Node printed a Temporal value, as `Temporal.PlainDate {}`. This
// file knows that title for each row, so that the entry is still found.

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
  if (!otherTitles) return;
  otherTitlesBySuite.set(suite, new Map(makeTitles().map((title, index) => [title, otherTitles[index]])));
}

export function otherTitleOf(suite: Suite, rowTitle: string): string | undefined {
  return otherTitlesBySuite.get(suite)?.get(rowTitle);
}
