import { getOrCreate } from '../../support/collections.js';
import { exists, remove, withFileLock } from '../../support/files/file-work.js';
import { shortPath } from '../../support/site.js';
import { warn } from '../../support/stderr.js';
import { counted, indent } from '../../support/words.js';
import { escapeControls } from '../../values/printing/print.js';
import { readSnapshots, type SnapshotFile, snapshotPathsOf, writeSnapshots } from './snapshot-file.js';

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

  /** Beside a compiled spec. An update moves its entries to `path`. */
  readonly #oldPath: string | undefined;
  readonly #isUpdate: boolean;

  /** Throws for a damaged file. */
  constructor(specFile: string, isUpdate: boolean) {
    const [path, oldPath] = snapshotPathsOf(specFile);
    [this.path, this.#isUpdate] = [path, isUpdate];
    this.#oldPath = oldPath !== undefined && exists(oldPath) ? oldPath : undefined;
    this.#stored = this.#withOld(readSnapshots(path));
    if (this.#oldPath !== undefined && !isUpdate)
      warn(
        `${shortPath(this.#oldPath)} is beside a compiled spec, and would be lost with it. --snapshots=update moves it to ${shortPath(path)}.`,
      );
  }

  /** Vitest's key is used where its file has that one, and not ours. */
  keyOf(
    { title, titles }: { title: string; titles: readonly string[] },
    name: string | undefined,
    number: number,
  ): string {
    const own = `${title}${name === undefined ? '' : `: ${name}`} ${number}`;
    const vitests = `${[...titles, ...(name === undefined ? [] : [name])].join(' > ')} ${number}`;
    const { entries, foreignHeader } = this.#stored;
    return foreignHeader?.includes('Vitest') && !entries.has(own) && entries.has(vitests) ? vitests : own;
  }

  /** False if another test has that key. */
  claim(key: string, test: object): boolean {
    return getOrCreate(this.#owners, key, () => test) === test;
  }

  /** False if the key had another text in an earlier repeat or attempt of its test. */
  isSteady(key: string, text: string, start: object): boolean {
    const last = this.#accepted.get(key);
    if (last && last.start.deref() !== start && last.text !== text) {
      // Neither text is known to be right, so the stored one stays.
      this.#changes.delete(key);
      return false;
    }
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
  findObsolete(unreached: readonly string[]): void {
    const removes = this.#isUpdate;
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
    const movedPath = this.#isUpdate && this.#oldPath !== undefined && exists(this.#oldPath) && this.#oldPath;
    this.#changes.clear();
    if (changes.length === 0 && !movedPath) return;
    withFileLock(this.path, () => {
      // Another shard may have written since.
      const file = movedPath ? this.#withOld(readSnapshots(this.path)) : readSnapshots(this.path);
      const entries = new Map(file.entries);
      for (const [key, text] of changes) {
        if (text === undefined) entries.delete(key);
        // Nothing but an update replaces a value that may have been approved.
        else if (this.#isUpdate || !entries.has(key)) entries.set(key, text);
      }
      writeSnapshots(this.path, { ...file, entries });
      if (movedPath) remove(movedPath);
    });
    const written = changes.filter(([, text]) => text !== undefined).length;
    if (movedPath) warn(`Moved ${shortPath(movedPath)} to ${shortPath(this.path)}.`);
    if (written > 0) warn(`Wrote ${counted(written, 'snapshot')} to ${shortPath(this.path)}.`);
  }

  #withOld(file: SnapshotFile): SnapshotFile {
    if (this.#oldPath === undefined) return file;
    const old = readSnapshots(this.#oldPath);
    const foreignHeader = file.entries.size > 0 ? file.foreignHeader : old.foreignHeader;
    return { entries: new Map([...old.entries, ...file.entries]), foreignHeader };
  }
}
