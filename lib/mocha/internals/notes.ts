// What a reporter can learn of a suite or test beyond what Mocha tells it, also from a worker.

import type { FeatureInfo, SpecInfo } from '../../model/events.js';
import type { FeatureModel } from '../../model/feature-model.js';
import type { SpecModel } from '../../model/spec-model.js';
import { hide } from '../../support/kinds.js';
import type { Site } from '../../support/site.js';
import type { Runnable } from '../mocha-types.js';
import { essential } from './essential.js';

const NOTE = Symbol.for('blockspec.note');
const SERIALIZED = 'blockspecNote';

export interface SuiteNote extends Pick<FeatureInfo, 'line' | 'tags' | 'links'> {
  readonly kind: 'spec' | 'feature';
  readonly narrative: string | undefined;
  /** Where the chain starts, which a shared helper puts outside the spec file. */
  readonly siteFile: string | undefined;
  readonly isStepwise: boolean;
  /** By index, where each block with no label stands; and last, the `where`. Only for a report that is written. */
  readonly places?: readonly (Site['position'] | null)[] | undefined;
}

/** Tells Mocha's workers, which inherit the environment, that the reporter is in use. */
export const REPORTER_VARIABLE = 'BLOCKSPEC_REPORTER';
/** Its value if the reporter also writes files. */
export const WITH_FILES = 'files';

/** `read` is called as late as can be. A worker drops custom properties, so the note joins what Mocha serializes. */
export function putNote(target: Runnable, read: () => unknown): void {
  const { serialize } = essential<{ serialize(this: unknown): object }>(
    Object.getPrototypeOf(target) as object,
    ['serialize'],
    'report blocks from a worker',
  );
  hide(target, NOTE, read);
  hide(target, 'serialize', () => ({ ...serialize.call(target), [SERIALIZED]: JSON.stringify(read()) }));
}

export function noteOf(target: object): unknown {
  const { [NOTE]: read, [SERIALIZED]: text } = target as { [NOTE]?: () => unknown; [SERIALIZED]?: string };
  return read ? read() : text === undefined ? undefined : JSON.parse(text);
}

export function noteSuite(suite: Runnable, model: FeatureModel | SpecModel): void {
  const { info, site, modifiers } = model;
  const placesIn = ({ blocks, where }: FeatureModel): SuiteNote['places'] =>
    process.env[REPORTER_VARIABLE] === WITH_FILES
      ? [...blocks.map((block) => (block.label ? null : block.site.position)), (where ?? blocks.at(-1))?.site.position]
      : undefined;
  putNote(suite, (): SuiteNote => ({
    kind: 'blocks' in model ? 'feature' : 'spec',
    line: info.line,
    siteFile: site.position?.file,
    narrative: (info as SpecInfo).narrative,
    tags: info.tags,
    links: info.links,
    isStepwise: modifiers.stepwise === true,
    places: 'blocks' in model ? placesIn(model) : undefined,
  }));
}
