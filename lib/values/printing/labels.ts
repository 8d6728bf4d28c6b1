// Makes the labels of blocks and the titles of tests. Snapshots are stored under titles, so a title must never change.

import type { BlockModel, FeatureModel, TableModel } from '../../model/feature-model.js';
import { getOrCreate } from '../../support/collections.js';
import type { Dictionary } from '../../support/type-guards.js';
import { showBare } from './print.js';
import { Template } from './template.js';

const templates = new WeakMap<BlockModel, Template>();

/**
 * Returns a block's label, with the placeholders filled in from a row's values and index. A label that is a function needs
 * the variables of the running block, which are not known here, so it gives the empty string.
 */
export function fillLabel(block: BlockModel, values: Dictionary, rowIndex: number): string {
  const { label } = block;
  if (typeof label !== 'string') return '';
  if (!label.includes('#')) return label;
  const template = getOrCreate(templates, block, () => new Template(label));
  return template.fill(values, rowIndex);
}

/** Returns a text such as `then "it is saved" (cart.spec.ts:12)`. */
export function nameBlock(block: BlockModel, label: string): string {
  const keyword = block.keyword === 'and' ? `${block.kind} … and` : block.keyword;
  const place = block.site.toString();
  return label ? `${keyword} "${label}" (${place})` : `${keyword} (${place})`;
}

/** Returns the title of the test of a feature that has no rows, such as `given a cart, when it is paid`. */
export function plainTitle({ blocks, info }: FeatureModel): string {
  const phrases: string[] = [];
  for (const block of blocks) {
    // Shared blocks are left out, so that rewording one does not change the titles of all the features that include it.
    if (block.includedAt) continue;
    // The feature has no rows, so the label gets no values, and the row index 0.
    const label = fillLabel(block, {}, 0);
    if (!label) continue;
    // The title shows the keyword that the user typed. But an `and` would make no sense after a block that is left out, so
    // there the title shows the block's kind, such as `given`.
    const continuesSharedBlock = block.typedKeyword === 'and' && blocks[block.index - 1]?.includedAt !== undefined;
    const keyword = continuesSharedBlock ? block.kind : block.typedKeyword;
    phrases.push(`${keyword} ${label}`);
  }
  return phrases.length > 0 ? phrases.join(', ') : info.name;
}

/** Returns a distinct title for each row. The feature's name is the title if it has a placeholder for the row. */
export function rowTitles(featureName: string, { columns, rows }: Pick<TableModel, 'columns' | 'rows'>): string[] {
  const template = new Template(featureName);
  const usesTemplate = template.dependsOnRow(columns);
  const titles = rows.map(({ values, index }) =>
    usesTemplate ? template.fill(values, index) : defaultRowTitle(columns, values, index),
  );
  // A suffix can make a title equal to the title of another row, so this repeats until no duplicate is left.
  while (new Set(titles).size < titles.length) addSuffixToDuplicates(titles);
  return titles;
}

/** Returns a title such as `[a: 1, b: 2, #0]`. */
function defaultRowTitle(columns: readonly string[], values: Dictionary, rowIndex: number): string {
  const parts = columns.map((column) => `${column}: ${showBare(values[column])}`);
  parts.push(`#${rowIndex}`);
  return `[${parts.join(', ')}]`;
}

function addSuffixToDuplicates(titles: string[]): void {
  const counts = new Map<string, number>();
  for (const title of titles) counts.set(title, (counts.get(title) ?? 0) + 1);
  for (const [index, title] of titles.entries()) {
    if (counts.get(title) !== 1) titles[index] = `${title} [#${index}]`;
  }
}
