// What a reporter can learn of a suite or test beyond what Mocha tells it, also from a worker.

import type { FeatureInfo, SpecInfo } from '../../model/events.js';
import { hide } from '../../support/kinds.js';
import type { Runnable } from '../mocha-types.js';
import { essential } from './essential.js';

const NOTE = Symbol.for('blockspec.note');
const SERIALIZED = 'blockspecNote';

export interface SuiteNote extends Pick<FeatureInfo, 'line' | 'tags' | 'links'> {
  readonly kind: 'spec' | 'feature';
  readonly narrative: string | undefined;
}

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

export function noteSuite(suite: Runnable, kind: SuiteNote['kind'], info: FeatureInfo | SpecInfo): void {
  putNote(suite, (): SuiteNote => ({
    kind,
    line: info.line,
    narrative: (info as SpecInfo).narrative,
    tags: info.tags,
    links: info.links,
  }));
}
