// What a reporter can learn of a suite or test beyond what Mocha tells it, also from a worker.

import type { FeatureInfo, SpecInfo } from '../../model/events.js';
import { hide } from '../../support/kinds.js';
import { processWide } from '../../support/process-wide.js';
import type { Runnable, Test } from '../mocha-types.js';

const NOTE = Symbol.for('blockspec.note');
const SERIALIZED = 'blockspecNote';

export interface SuiteNote extends Pick<FeatureInfo, 'line' | 'tags' | 'links'> {
  readonly kind: 'spec' | 'feature';
  readonly narrative: string | undefined;
}

/** The test whose iteration listeners are hearing of. */
export const currentTest = processWide('currentTest', () => ({ test: undefined as Test | undefined }));

/** `read` is called as late as can be. A worker drops custom properties, so the note joins what Mocha serializes. */
export function putNote(target: Runnable, read: () => unknown): void {
  const { serialize } = Object.getPrototypeOf(target) as { serialize(this: unknown): object };
  hide(target, NOTE, read);
  hide(target, 'serialize', () => ({ ...serialize.call(target), [SERIALIZED]: JSON.stringify(read()) }));
}

export function noteOf(target: object): unknown {
  const { [NOTE]: read, [SERIALIZED]: text } = target as { [NOTE]?: () => unknown; [SERIALIZED]?: string };
  return read ? read() : text === undefined ? undefined : JSON.parse(text);
}

export function noteSuite(suite: Runnable, kind: SuiteNote['kind'], info: FeatureInfo | SpecInfo): void {
  putNote(suite, (): SuiteNote => ({
    kind,
    line: info.line,
    narrative: (info as SpecInfo).narrative,
    tags: info.tags,
    links: info.links,
  }));
}
