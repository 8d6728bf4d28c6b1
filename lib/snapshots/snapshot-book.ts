import { shortPath } from '../support/site.js';
import { warn } from '../support/stderr.js';
import { escapeControls } from '../text/print.js';
import { counted, indent } from '../text/words.js';
import { readSnapshots, type SnapshotFile, snapshotPathOf, writeSnapshots } from './snapshot-file.js';

const LISTED = 20;

/** The snapshots of one spec file during one run. */
export class SnapshotBook {
  readonly path: string;
  /** As it was when the run first looked. Nothing is written before the run ends. */
  readonly #stored: SnapshotFile;
  readonly #owners = new Map<string, object>();
  readonly #accepted = new Map<string, { readonly text: string; readonly start: WeakRef<object> }>();
  /** `undefined` removes an entry. */
  readonly #changes = new Map<string, string | undefined>();

  /** Throws for a damaged file. */
  constructor(specFile: string) {
    this.path = snapshotPathOf(specFile);
    this.#stored = readSnapshots(this.path);
  }

  /** False if another test has that key. */
  claim(key: string, test: object): boolean {
    if (!this.#owners.has(key)) this.#owners.set(key, test);
    return this.#owners.get(key) === test;
  }

  /** False if the key had another text in an earlier repeat or attempt of its test. */
  isSteady(key: string, text: string, start: object): boolean {
    const last = this.#accepted.get(key);
    if (last && last.start.deref() !== start && last.text !== text) return false;
    this.#accepted.set(key, { text, start: new WeakRef(start) });
    return true;
  }

  stored(key: string): string | undefined {
    return this.#stored.entries.get(key);
  }

  put(key: string, text: string): void {
    this.#changes.set(key, text);
  }

  /** For a file whose tests have all run. Keys that start with one of `unreached` may be those of a test that failed. */
  findObsolete(unreached: readonly string[], removes: boolean): void {
    // Another tool may be keeping its own snapshots there.
    if (this.#stored.foreignHeader && this.#owners.size === 0) return;
    const keys = [...this.#stored.entries.keys()].filter(
      (key) => !this.#owners.has(key) && !unreached.some((title) => key.startsWith(title)),
    );
    if (keys.length === 0) return;
    if (removes) for (const key of keys) this.#changes.set(key, undefined);
    const names = [...keys.slice(0, LISTED).map(escapeControls), ...(keys.length > LISTED ? ['…'] : [])];
    const [what, path] = [counted(keys.length, 'obsolete snapshot'), shortPath(this.path)];
    const heading = removes
      ? `Removed ${what} from ${path}:`
      : `${path} has ${what}, which --snapshots=update removes:`;
    warn(`${heading}\n${indent(names.join('\n'))}`);
  }

  save(): void {
    const changes = [...this.#changes];
    this.#changes.clear();
    if (changes.length === 0) return;
    // Another shard may have written since.
    const file = readSnapshots(this.path);
    const entries = new Map(file.entries);
    for (const [key, text] of changes) {
      if (text === undefined) entries.delete(key);
      else entries.set(key, text);
    }
    writeSnapshots(this.path, { ...file, entries });
    const written = changes.filter(([, text]) => text !== undefined).length;
    if (written > 0) warn(`Wrote ${counted(written, 'snapshot')} to ${shortPath(this.path)}.`);
  }
}
