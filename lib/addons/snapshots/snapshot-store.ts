import { getOrCreate } from '../../support/collections.js';
import { exists, remove, withFileLock } from '../../support/files/file-system.js';
import { shortPath } from '../../support/site.js';
import { warn } from '../../support/stderr.js';
import { indent, pluralize } from '../../support/words.js';
import { escapeControls } from '../../values/printing/print.js';
import { readSnapshots, type SnapshotFile, writeSnapshots } from './snapshot-file.js';
import { snapshotPathsOf } from './snapshot-paths.js';

const MAX_LISTED_KEYS = 20;

interface TestTitles {
  readonly title: string;
  readonly otherTitle: string | undefined;
  readonly titles: readonly string[];
}

/** The snapshots of one spec file during one run. Changes are collected, and are written only when the run ends. */
export class SnapshotStore {
  readonly path: string;
  /** The path of an existing snapshot file beside a compiled spec. An update moves its entries to `path`. */
  readonly #oldPath: string | undefined;
  readonly #isUpdate: boolean;
  /** The file as it was when this run first read it. */
  readonly #stored: SnapshotFile;
  /** For each key that was used in this run, the test that used it. */
  readonly #testsByKey = new Map<string, object>();
  /** For each key, the latest text that an update has accepted, and the execution of the test that made it. */
  readonly #accepted = new Map<string, { readonly text: string; readonly execution: WeakRef<object> }>();
  /** The new text for each key, or `undefined` to remove the entry. */
  readonly #changes = new Map<string, string | undefined>();

  /** Throws if the snapshot file is damaged. */
  constructor(specFile: string, isUpdate: boolean) {
    const { path, pathBesideCompiled } = snapshotPathsOf(specFile);
    const hasOldFile = pathBesideCompiled !== undefined && exists(pathBesideCompiled);
    this.path = path;
    this.#oldPath = hasOldFile ? pathBesideCompiled : undefined;
    this.#isUpdate = isUpdate;
    this.#stored = readMergedSnapshots(path, this.#oldPath);

    if (hasOldFile && !isUpdate) {
      warn(
        `${shortPath(pathBesideCompiled)} is beside a compiled spec, and would be lost with it. ` +
          `--snapshots=update moves it to ${shortPath(path)}.`,
      );
    }
  }

  /**
   * Returns a key such as `Cart adds: name 1`. If the file has the entry only under another form of the key, that form is
   * returned. Vitest's form is `Cart > adds > name 1`.
   */
  keyOf(test: TestTitles, name: string | undefined, number: number): string {
    const { entries, foreignHeader } = this.#stored;
    const names = name === undefined ? [] : [name];
    const keyFrom = (titles: readonly string[], separator: string): string =>
      `${[...titles, ...names].join(separator)} ${number}`;

    const usualKey = keyFrom([test.title], ': ');
    const keys = [usualKey];
    if (test.otherTitle) keys.push(keyFrom([test.otherTitle], ': '));
    if (foreignHeader?.includes('Vitest')) keys.push(keyFrom(test.titles, ' > '));
    return keys.find((key) => entries.has(key)) ?? usualKey;
  }

  /** Reserves the key for `test`. Returns `false` if another test has reserved it. */
  claimKey(key: string, test: object): boolean {
    const owner = getOrCreate(this.#testsByKey, key, () => test);
    return owner === test;
  }

  /** Notes the text for an update. Returns `false` if an earlier repeat or retry of the test had another text. */
  acceptForUpdate(key: string, text: string, execution: object): boolean {
    const earlier = this.#accepted.get(key);
    const isConflict = earlier !== undefined && earlier.execution.deref() !== execution && earlier.text !== text;
    if (isConflict) {
      // Neither text is known to be right, so the stored one stays.
      this.#changes.delete(key);
      return false;
    }
    this.#accepted.set(key, { text, execution: new WeakRef(execution) });
    return true;
  }

  storedText(key: string): string | undefined {
    return this.#stored.entries.get(key);
  }

  setText(key: string, text: string): void {
    this.#changes.set(key, text);
  }

  /**
   * Warns about the entries that no test has used. An update also removes those entries. Call this only if all the
   * tests of the file have run.
   *
   * A failed test may have stopped before it reached its snapshots, so a key that starts with one of `failedTitles` is
   * kept.
   */
  handleObsoleteEntries(failedTitles: readonly string[]): void {
    // If another tool wrote the file and no test here has used it, its entries may all belong to that tool's tests.
    const isUsedInThisRun = this.#testsByKey.size > 0;
    if (this.#stored.foreignHeader && !isUsedInThisRun) return;

    const unusedKeys = [...this.#stored.entries.keys()].filter((key) => !this.#testsByKey.has(key));
    const obsoleteKeys = unusedKeys.filter((key) => !failedTitles.some((title) => key.startsWith(title)));
    if (obsoleteKeys.length === 0) return;

    const count = pluralize(obsoleteKeys.length, 'obsolete snapshot');
    const path = shortPath(this.path);
    if (this.#isUpdate) {
      for (const key of obsoleteKeys) this.#changes.set(key, undefined);
      warn(`Removed ${count} from ${path}:\n${listKeys(obsoleteKeys)}`);
    } else {
      warn(`${path} has ${count}, which --snapshots=update removes:\n${listKeys(obsoleteKeys)}`);
    }
  }

  save(): void {
    const changes = new Map(this.#changes);
    this.#changes.clear();
    const pathToMove = this.#pathToMove();
    if (changes.size === 0 && !pathToMove) return;

    withFileLock(this.path, () => {
      // The file is read again, because another shard may have written to it during this run.
      const { entries, foreignHeader } = readMergedSnapshots(this.path, pathToMove);
      writeSnapshots(this.path, { entries: this.#applyChanges(entries, changes), foreignHeader });
      if (pathToMove) remove(pathToMove);
    });

    if (pathToMove) warn(`Moved ${shortPath(pathToMove)} to ${shortPath(this.path)}.`);
    const writtenCount = [...changes.values()].filter((text) => text !== undefined).length;
    if (writtenCount > 0) warn(`Wrote ${pluralize(writtenCount, 'snapshot')} to ${shortPath(this.path)}.`);
  }

  #pathToMove(): string | undefined {
    if (!this.#isUpdate || this.#oldPath === undefined) return undefined;
    // Another shard may have moved the file already.
    return exists(this.#oldPath) ? this.#oldPath : undefined;
  }

  #applyChanges(
    oldEntries: ReadonlyMap<string, string>,
    changes: ReadonlyMap<string, string | undefined>,
  ): Map<string, string> {
    const entries = new Map(oldEntries);
    for (const [key, text] of changes) {
      // Only an update may replace an entry, because someone may have approved its text.
      const maySet = this.#isUpdate || !entries.has(key);
      if (text === undefined) entries.delete(key);
      else if (maySet) entries.set(key, text);
    }
    return entries;
  }
}

/** Reads the file at `path`, and adds the entries that only the file at `oldPath` has. */
function readMergedSnapshots(path: string, oldPath: string | undefined): SnapshotFile {
  const file = readSnapshots(path);
  if (oldPath === undefined) return file;
  const oldFile = readSnapshots(oldPath);
  return {
    entries: new Map([...oldFile.entries, ...file.entries]),
    foreignHeader: file.entries.size > 0 ? file.foreignHeader : oldFile.foreignHeader,
  };
}

function listKeys(keys: readonly string[]): string {
  const lines = keys.slice(0, MAX_LISTED_KEYS).map(escapeControls);
  if (keys.length > MAX_LISTED_KEYS) lines.push('…');
  return indent(lines.join('\n'));
}
