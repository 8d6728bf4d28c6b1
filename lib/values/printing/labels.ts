import type { BlockModel, FeatureModel, TableModel } from '../../model/feature-model.js';
import { getOrCreate } from '../../support/collections.js';
import type { Dictionary } from '../../support/type-guards.js';
import { showBare } from './print.js';
import { Template } from './template.js';

const templates = new WeakMap<BlockModel, Template>();

/** A string label with `values` filled in. A function label needs the running block's variables, so it gives nothing. */
export function fillLabel(block: BlockModel, values: Dictionary, index: number): string {
  if (typeof block.label !== 'string') return '';
  if (!block.label.includes('#')) return block.label;
  const { label } = block;
  return getOrCreate(templates, block, () => new Template(label)).fill(values, index);
}

/** `then "it is saved" (cart.spec.ts:12)`. */
export function nameBlock(block: BlockModel, label: string): string {
  const keyword = block.keyword === 'and' ? `${block.kind} … and` : block.keyword;
  return `${keyword}${label && ` "${label}"`} (${block.site.toString()})`;
}

export function plainTitle({ blocks, info }: FeatureModel): string {
  const phrases: string[] = [];
  for (const block of blocks) {
    // Rewording shared blocks must move no snapshot.
    const label = !block.includedAt && fillLabel(block, {}, 0);
    const keyword = block.typed === 'and' && blocks[block.index - 1]?.includedAt ? block.kind : block.typed;
    if (label) phrases.push(`${keyword} ${label}`);
  }
  return phrases.join(', ') || info.name;
}

/** Gives each row's own title, which other rows may share. */
function rowTitler(name: string, columns: readonly string[]): (values: Dictionary, index: number) => string {
  const template = new Template(name);
  if (template.mentionsAny(columns)) return (values, index) => template.fill(values, index);
  return (values, index) =>
    `[${columns.map((column) => `${column}: ${showBare(values[column])}, `).join('')}#${index}]`;
}

/** A distinct title for each row. */
export function rowTitles(name: string, { columns, rows }: TableModel): string[] {
  const titleOf = rowTitler(name, columns);
  const titles = rows.map(({ values, index }) => titleOf(values, index));
  // A suffix can make a title equal to another row's, so look again until none is left.
  while (new Set(titles).size < titles.length) {
    const uses = new Map<string, number>();
    for (const title of titles) uses.set(title, (uses.get(title) ?? 0) + 1);
    for (const [index, title] of titles.entries()) if (uses.get(title) !== 1) titles[index] = `${title} [#${index}]`;
  }
  return titles;
}
