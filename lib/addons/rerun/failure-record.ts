// What failed last time. Each spec file has a record of its own, so that workers and shards need not agree on much.

import { join } from 'node:path';
import { fileKey, type Titles } from '../../mocha/test-tree.js';
import type { RowModel } from '../../model/feature-model.js';
import {
  exists,
  isAlive,
  listFolder,
  nearestCacheFolder,
  readText,
  remove,
  statsOf,
  withFileLock,
  writeAtomically,
} from '../../support/files/file-work.js';
import { tryOr } from '../../support/functions.js';
import { quickHash, randomSeed } from '../../support/hash.js';
import { shortPath } from '../../support/site.js';
import { warn } from '../../support/stderr.js';
import { isObject } from '../../support/type-guards.js';
import { messageOf } from '../../values/printing/error-text.js';

export interface RecordedFailure {
  /** Those of a suite stand for all of it, and none for the whole file. */
  readonly titles: Titles;
  /** Of its generated rows. */
  readonly seed?: number | undefined;
  /** A hash of its row, since another row may take over its title. */
  readonly cells?: number | undefined;
  /** The tags and shard of its run. One with others may not see it, and cannot tell that it is gone. */
  readonly selection?: string | undefined;
  /** Set for a skipped test that may be a failure under a new title. It is rerun, but is no reason to run less. */
  readonly isUnsure?: true | undefined;
}

/** A run that ended early, or had a failure outside any test. It is on record from its start, in case it is killed. */
export interface BrokenRun {
  readonly pid: number;
  readonly files: readonly string[];
  readonly selection: string;
}

export function hashOfCells({ values }: RowModel): number {
  // An object may be changed by the row's own blocks.
  return quickHash(
    Object.values(values)
      .map((cell) => (isObject(cell) ? '' : String(cell)))
      .join('\0'),
  );
}

function isFileRecord(value: unknown): value is { file: string; failures: RecordedFailure[] } {
  const { file, failures } = Object(value) as { file?: unknown; failures?: unknown };
  const isFailure = (failure: unknown): boolean => {
    const { titles, seed = 0 } = Object(failure) as { titles?: unknown; seed?: unknown };
    return Array.isArray(titles) && titles.every((title) => typeof title === 'string') && Number.isFinite(seed);
  };
  return typeof file === 'string' && Array.isArray(failures) && failures.every(isFailure);
}

/** The record of the working folder, as that was when the run began. */
export class FailureRecord {
  readonly #base = process.cwd();
  /** Several projects may share one `node_modules`. */
  readonly #folder = join(
    nearestCacheFolder(this.#base) ?? join(this.#base, 'node_modules/.cache/blockspec'),
    `failures-${quickHash(this.#base)}`,
  );

  /** By spec file; with `only`, just that one's. */
  read(only?: string): Map<string, RecordedFailure[]> {
    const paths = only === undefined ? this.#paths('.json') : [this.#pathOf(only)];
    return new Map(paths.flatMap((path) => this.#readFile(path)));
  }

  change(file: string, change: (failures: readonly RecordedFailure[]) => readonly RecordedFailure[]): void {
    const path = this.#pathOf(file);
    this.#write(() =>
      withFileLock(path, () => {
        const all = change(this.read(file).get(file) ?? []);
        const failures = [
          ...new Map(all.map((one) => [JSON.stringify([one.titles, one.seed, one.cells]), one])).values(),
        ];
        if (failures.length > 0) writeAtomically(path, JSON.stringify({ file, failures }));
        else remove(path);
      }),
    );
  }

  /** A file that is gone may have been renamed, so its failures pass to those of `files` that have changed since. */
  followRenames(files: readonly string[], isLastChance: boolean): void {
    for (const [file, failures] of this.read()) {
      if (file !== '' && exists(join(this.#base, file))) continue;
      const since = tryOr(() => statsOf(this.#pathOf(file)).mtimeMs, 0);
      // A record with no file is that of a failure outside any test.
      const heirs = files.filter((one) => file === '' || tryOr(() => statsOf(one).ctimeMs >= since, false));
      for (const heir of heirs)
        this.change(fileKey(heir), (own) => [
          ...own,
          ...failures.map(({ seed, selection }) => ({ titles: [], seed, selection })),
        ]);
      if (heirs.length > 0 || isLastChance) this.change(file, () => []);
    }
  }

  /** By their paths. A run that is still under way, such as another shard, is not among them. */
  brokenRuns(): Map<string, BrokenRun> {
    const runs = this.#paths('.run').map((path) => {
      const unknown = { pid: 0, files: [], selection: '' };
      return [path, { ...unknown, ...tryOr(() => JSON.parse(readText(path)) as BrokenRun, {}) }] as const;
    });
    return new Map(runs.filter(([, { pid }]) => !pid || pid === process.pid || !isAlive(pid)));
  }

  /** Gives the function that takes it off the record. */
  addBrokenRun(run: BrokenRun): () => void {
    const path = join(this.#folder, `${run.pid}-${randomSeed()}.run`);
    this.#write(() => writeAtomically(path, JSON.stringify(run)));
    return () => tryOr(() => remove(path), undefined);
  }

  #paths(ending: string): string[] {
    return listFolder(this.#folder).flatMap((name) => (name.endsWith(ending) ? join(this.#folder, name) : []));
  }

  #pathOf(file: string): string {
    return join(this.#folder, `${quickHash(file)}-${quickHash(`/${file}`)}.json`);
  }

  #readFile(path: string): [string, RecordedFailure[]][] {
    const text = tryOr(() => readText(path), undefined);
    if (text === undefined) return [];
    const record = tryOr((): unknown => JSON.parse(text), undefined);
    if (isFileRecord(record)) return [[record.file, record.failures]];
    warn(`The record of last time's failures in ${shortPath(path)} is damaged, and is ignored.`);
    // What it held is unknown, so the next rerun cannot leave anything out.
    this.addBrokenRun({ pid: 0, files: [], selection: '' });
    tryOr(() => remove(path), undefined);
    return [];
  }

  #write(write: () => void): void {
    try {
      write();
    } catch (error) {
      warn(`This run's failures cannot be kept for --rerun: ${messageOf(error)}`);
    }
  }
}
