// Stores what failed last time, in a folder of the cache. Each spec file has a `.json` file of its own there, so that
// workers and shards seldom write the same file. Each `BrokenRun` has a `.run` file, and each write that failed a `.lost` file.

import { join } from 'node:path';
import { fileKey, type Titles } from '../../mocha/test-tree.js';
import type { RowModel } from '../../model/feature-model.js';
import {
  ensureWritableFolder,
  exists,
  isAlive,
  listFolder,
  nearestCacheFolder,
  readText,
  remove,
  statsOf,
  withFileLock,
  writeAtomically,
} from '../../support/files/file-system.js';
import { startFolder } from '../../support/files/start-folder.js';
import { tryOr } from '../../support/functions.js';
import { quickHash, randomSeed } from '../../support/hash.js';
import { safeGet } from '../../support/objects.js';
import { shortPath } from '../../support/site.js';
import { warn } from '../../support/stderr.js';
import { isObject } from '../../support/type-guards.js';
import { messageOf } from '../../values/printing/error-text.js';
import { findLostWrites, idOfFile, type LostWrite, markLostWrite } from './lost-writes.js';

export interface RecordedFailure {
  /**
   * The titles from the outermost suite down to a test or row. If they end at a suite, every test in that suite counts
   * as failed. If the list is empty, every test in the file does.
   */
  readonly titles: Titles;
  /** The seed with which its rows were generated. */
  readonly seed?: number | undefined;
  /** A hash of its row, since another row may take over its title. */
  readonly cells?: number | undefined;
  /**
   * The tags and shard of its run. A run with another selection may lack the test, and must not conclude that the test
   * is gone.
   */
  readonly selection?: string | undefined;
  /**
   * Set if a failing test has disappeared, and this skipped test may be the same one under a new title. A rerun
   * includes this test. But if only such entries are on record, a rerun runs all tests.
   */
  readonly isUnsure?: true | undefined;
}

/** What is stored for one spec file. `file` is its `fileKey`, or `NO_FILE`. */
interface FileRecord {
  readonly file: string;
  readonly failures: RecordedFailure[];
}

/** The `file` of a failure outside any test. */
const NO_FILE = '';

/** A run that ended early, or had a failure outside any test. */
export interface BrokenRun {
  readonly files: readonly string[];
  readonly selection: string;
}

/** What a `.run` file holds. */
interface StoredRun extends BrokenRun {
  /**
   * For a run that was stored as it started: the id of its process. The run counts as broken only once that process is
   * gone. For a run that is known to be broken, this is `NO_PROCESS`.
   */
  readonly pid: number;
}

const NO_PROCESS = 0;
const UNKNOWN_RUN: StoredRun = { pid: NO_PROCESS, files: [], selection: '' };

export function hashOfCells({ values }: RowModel): number {
  // Objects are left out, as the row's own blocks may change them.
  const texts = Object.values(values).map((cell) => (isObject(cell) ? '' : String(cell)));
  return quickHash(texts.join('\0'));
}

/** The record of one project. The project is the folder in which the run started. */
export class FailureRecord {
  readonly #projectFolder = startFolder();
  readonly #folder = recordFolderOf(this.#projectFolder);

  /** Returns the failures, keyed by spec file. With `onlyFile`, it reads only the failures of that file. */
  read(onlyFile?: string): Map<string, RecordedFailure[]> {
    const paths = onlyFile === undefined ? this.#pathsEndingIn('.json') : [this.#pathOf(onlyFile)];
    const failuresByFile = new Map<string, RecordedFailure[]>();
    for (const path of paths) {
      const record = this.#readFileRecord(path);
      if (record) failuresByFile.set(record.file, record.failures);
    }
    return failuresByFile;
  }

  /** Replaces the failures of a spec file with what `update` makes of them. `selection` is that of the run that they are from. */
  change(
    file: string,
    selection: string,
    update: (failures: readonly RecordedFailure[]) => readonly RecordedFailure[],
  ): void {
    const path = this.#pathOf(file);
    const rewrite = (): void => {
      const before = this.read(file).get(file) ?? [];
      const failures = withoutRepeats(update(before));
      if (failures.length > 0) writeAtomically(path, JSON.stringify({ file, failures }));
      else remove(path);
    };
    this.#write(() => withFileLock(path, rewrite), [file], selection);
  }

  /**
   * A spec file that has failures on record and is gone may have been renamed. The candidates for its new name are the
   * `specFiles` that have changed since the failures were recorded. Every test of each candidate is recorded as failed.
   * With no candidate, the old failures stay on record, unless `dropsUnmatched` is set.
   */
  followRenames(specFiles: readonly string[], { dropsUnmatched }: { dropsUnmatched: boolean }): void {
    for (const [file, failures] of this.read()) {
      const isStillThere = file !== NO_FILE && exists(join(this.#projectFolder, file));
      if (isStillThere) continue;
      const candidates = this.#renameCandidates(file, specFiles);
      const wholeFileFailures = failures.map(({ seed, selection }) => ({ titles: [], seed, selection }));
      const earlierSelection = failures[0]?.selection ?? '';
      for (const candidate of candidates) {
        this.change(fileKey(candidate), earlierSelection, (existing) => [...existing, ...wholeFileFailures]);
      }
      if (candidates.length > 0 || dropsUnmatched) this.change(file, earlierSelection, () => []);
    }
  }

  #renameCandidates(file: string, specFiles: readonly string[]): readonly string[] {
    // A failure outside any test could come from any file.
    if (file === NO_FILE) return specFiles;
    const recordedAt = tryOr(() => statsOf(this.#pathOf(file)).mtimeMs, 0);
    // Renaming a file changes its ctime, though not its mtime.
    return specFiles.filter((specFile) => tryOr(() => statsOf(specFile).ctimeMs >= recordedAt, false));
  }

  /**
   * Returns the broken runs, keyed by the paths of their `.run` files. A run that is still under way, such as another
   * shard, is left out.
   */
  brokenRuns(): Map<string, BrokenRun> {
    const runs = new Map<string, BrokenRun>();
    for (const path of this.#pathsEndingIn('.run')) {
      const stored = tryOr(() => JSON.parse(readText(path)) as StoredRun, {});
      const run = { ...UNKNOWN_RUN, ...stored };
      const isUnderWayElsewhere = Boolean(run.pid) && run.pid !== process.pid && isAlive(run.pid);
      if (!isUnderWayElsewhere) runs.set(path, run);
    }
    return runs;
  }

  addBrokenRun(run: BrokenRun): void {
    this.#storeRun({ ...run, pid: NO_PROCESS });
  }

  /**
   * Records a run that is starting in this process, so that it counts as broken if the process is killed. Returns the
   * function that takes the run off the record again.
   */
  addStartingRun(run: BrokenRun): () => void {
    return this.#storeRun({ ...run, pid: process.pid });
  }

  /** Returns the function that removes the run's file. */
  #storeRun(run: StoredRun): () => void {
    const path = join(this.#folder, `${run.pid}-${randomSeed()}.run`);
    this.#write(() => writeAtomically(path, JSON.stringify(run)), run.files.map(fileKey), run.selection);
    return () => tryOr(() => remove(path), undefined);
  }

  /** The earlier writes that failed, and that were about any of these spec files. */
  lostWrites(specFiles: readonly string[]): LostWrite[] {
    return findLostWrites(this.#folder, specFiles.map(fileKey));
  }

  /** In a folder that cannot be changed, a write that failed has left no trace. */
  isWritable(): boolean {
    return ensureWritableFolder(this.#folder);
  }

  /** Calls `write`. If that fails, no rerun trusts what the record says of `files`. */
  #write(write: () => void, files: readonly string[], selection: string): void {
    try {
      write();
    } catch (error) {
      warn(`This run's failures cannot be kept for --rerun: ${messageOf(error)}`);
      this.#distrust(files, selection);
    }
  }

  #distrust(files: readonly string[], selection: string): void {
    try {
      for (const file of files) markLostWrite(this.#folder, file, selection);
    } catch {
      // Removing needs no space. With no failure on record, a rerun runs all tests.
      for (const path of this.#pathsEndingIn('.json')) tryOr(() => remove(path), undefined);
    }
  }

  #pathsEndingIn(extension: string): string[] {
    const names = listFolder(this.#folder).filter((name) => name.endsWith(extension));
    return names.map((name) => join(this.#folder, name));
  }

  #pathOf(file: string): string {
    return join(this.#folder, `${idOfFile(file)}.json`);
  }

  #readFileRecord(path: string): FileRecord | undefined {
    const text = tryOr(() => readText(path), undefined);
    if (text === undefined) return undefined;
    const record = tryOr((): unknown => JSON.parse(text), undefined);
    if (isFileRecord(record)) return record;
    warn(`The record of last time's failures in ${shortPath(path)} is damaged, and is ignored.`);
    // What the file held is unknown, so the next rerun cannot leave anything out.
    this.addBrokenRun(UNKNOWN_RUN);
    tryOr(() => remove(path), undefined);
    return undefined;
  }
}

/** The name has a hash of the project's folder, since several projects may share one `node_modules`. */
function recordFolderOf(projectFolder: string): string {
  const cache = nearestCacheFolder(projectFolder) ?? join(projectFolder, 'node_modules/.cache/blockspec');
  return join(cache, `failures-${quickHash(projectFolder)}`);
}

/** Of two failures with the same titles, seed and cells, the later one is kept. */
function withoutRepeats(failures: readonly RecordedFailure[]): RecordedFailure[] {
  const byIdentity = new Map<string, RecordedFailure>();
  for (const failure of failures) {
    const identity = JSON.stringify([failure.titles, failure.seed, failure.cells]);
    byIdentity.set(identity, failure);
  }
  return [...byIdentity.values()];
}

function isFileRecord(value: unknown): value is FileRecord {
  const failures = safeGet(value, 'failures');
  return typeof safeGet(value, 'file') === 'string' && Array.isArray(failures) && failures.every(isRecordedFailure);
}

function isRecordedFailure(value: unknown): boolean {
  const titles = safeGet(value, 'titles');
  const seed = safeGet(value, 'seed');
  const hasValidTitles = Array.isArray(titles) && titles.every((title) => typeof title === 'string');
  return hasValidTitles && (seed === undefined || Number.isFinite(seed));
}
