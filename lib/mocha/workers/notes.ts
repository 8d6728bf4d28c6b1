// What a reporter can learn of a suite or test beyond what Mocha tells it, also from a worker.

import { plainText } from '../../conditions/explain.js';
import { wrap } from '../../context/patches.js';
import type { FeatureInfo, SpecInfo } from '../../model/events.js';
import { type BlockModel, type FeatureModel, siteInFeature } from '../../model/feature-model.js';
import type { SuiteReport } from '../../model/report.js';
import type { SpecModel } from '../../model/spec-model.js';
import type { Site } from '../../support/site.js';
import type { Runnable } from '../mocha-types.js';
import { briefing } from './briefing.js';

const notes = new WeakMap<object, () => unknown>();
/** The position of each suite as it was declared, which a shard or a random order would lose. */
export const orders = new WeakMap<object, number>();
const SERIALIZED = 'blockspecNote';

export interface SuiteNote extends Pick<FeatureInfo, 'line' | 'tags' | 'links'> {
  readonly kind: 'spec' | 'feature';
  readonly narrative: string | undefined;
  /** Where the chain starts, which a shared helper puts outside the spec file. */
  readonly siteFile: string | undefined;
  readonly isStepwise: boolean;
  readonly order?: number | undefined;
  /** Only for a report that is written. */
  readonly outline?: SuiteReport['outline'];
  /** By index, where each block with no label stands; and last, the `where`. Only for a report that is written. */
  readonly places?: readonly (Site['position'] | null)[] | undefined;
}

/** `read` is called as late as can be. A worker drops custom properties, so there the note joins what Mocha sends. */
export function putNote(target: Runnable, read: () => unknown): void {
  if (briefing().reporter && !notes.has(target))
    wrap<() => object>('notes', target, (send) => () => ({
      ...send.call(target),
      [SERIALIZED]: JSON.stringify(noteOf(target)),
    }));
  notes.set(target, read);
}

export function noteOf(target: object): unknown {
  const text = (target as { [SERIALIZED]?: string })[SERIALIZED];
  return text === undefined ? notes.get(target)?.() : JSON.parse(text);
}

export function noteSuite(suite: Runnable, model: FeatureModel | SpecModel): void {
  const { info, site, modifiers } = model;
  const placesIn = ({ blocks, where }: FeatureModel): SuiteNote['places'] =>
    briefing().reporter === 'files'
      ? [
          ...blocks.map((block) => (block.label ? null : block.site.position)),
          (where?.site ?? siteInFeature(blocks.at(-1)))?.position,
        ]
      : undefined;
  putNote(suite, (): SuiteNote => ({
    kind: 'blocks' in model ? 'feature' : 'spec',
    line: info.line,
    siteFile: site.position?.file,
    narrative: (info as SpecInfo).narrative,
    tags: info.tags,
    links: info.links,
    isStepwise: modifiers.stepwise === true,
    order: orders.get(suite),
    outline: 'blocks' in model && briefing().reporter === 'files' ? model.blocks.map(outlineOf) : undefined,
    places: 'blocks' in model ? placesIn(model) : undefined,
  }));
}

function outlineOf({ keyword, label }: BlockModel): NonNullable<SuiteReport['outline']>[number] {
  return typeof label === 'string' ? { keyword, label } : { keyword, label: plainText(label), isCode: true };
}
