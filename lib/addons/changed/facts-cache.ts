// Parsing takes most of the time of a choice, so each module's facts are kept between runs. They are keyed by the module's
// text, and never by its modification time, so they cannot be stale.

import { extname, join } from 'node:path';
import { nearestCacheFolder, readBytes, readText, writeAtomically } from '../../support/files/file-system.js';
import { tryOr } from '../../support/functions.js';
import { type ModuleFacts, moduleFactsOf } from './module-facts.js';

type StoredFacts = Omit<ModuleFacts, 'imports' | 'strings'> & { imports: string[]; strings: string[] };

export class FactsCache {
  readonly #path: string | undefined;
  readonly #hasTddHooks: boolean;
  /** Another build of blockspec may find other facts in the same text. */
  readonly #build = digestOf(readBytes(new URL(import.meta.url)));
  readonly #stored: Map<string, StoredFacts>;
  readonly #used = new Map<string, StoredFacts>();

  constructor(startFolder: string, hasTddHooks: boolean) {
    const folder = nearestCacheFolder(startFolder);
    const path = folder && join(folder, `changed-${digestOf(startFolder)}.json`);
    this.#path = path;
    this.#hasTddHooks = hasTddHooks;
    const read = (): Map<string, StoredFacts> => new Map(JSON.parse(readText(path ?? '')) as [string, StoredFacts][]);
    this.#stored = tryOr(read, new Map<string, StoredFacts>());
  }

  /** Returns a copy, which the caller may change. */
  factsOf(file: string): ModuleFacts {
    const code = tryOr(() => readText(file), undefined);
    if (code === undefined) return { ...moduleFactsOf('', file, false), whyUntraceable: 'cannot be read' };
    const key = digestOf([this.#build, this.#hasTddHooks, extname(file), code].join('\0'));
    const facts = this.#stored.get(key) ?? toStored(moduleFactsOf(code, file, this.#hasTddHooks));
    this.#used.set(key, facts);
    return { ...facts, imports: new Set(facts.imports), strings: new Set(facts.strings) };
  }

  /** Keeps only what this run has used. If the cache cannot be written, the next run is only slower. */
  save(): void {
    const path = this.#path;
    const hasNewFacts = [...this.#used.keys()].some((key) => !this.#stored.has(key));
    if (path && hasNewFacts) tryOr(() => writeAtomically(path, JSON.stringify([...this.#used])), undefined);
  }
}

function toStored(facts: ModuleFacts): StoredFacts {
  return { ...facts, imports: [...facts.imports], strings: [...facts.strings] };
}

function digestOf(content: string | Buffer): string {
  return process.getBuiltinModule('node:crypto').createHash('sha256').update(content).digest('hex').slice(0, 32);
}
