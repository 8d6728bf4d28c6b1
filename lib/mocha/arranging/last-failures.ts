// What failed last time. Each spec file has a record of its own, so that workers and shards need not agree on anything.

import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheAbove, writeWhole } from '../../support/files.js';
import { quickHash } from '../../support/hash.js';
import { orElse } from '../../support/or-else.js';
import { portablePath, shortPath } from '../../support/site.js';
import { warn } from '../../support/stderr.js';
import { messageOf } from '../../text/error-text.js';

/** The titles down to a test or row. Those of a suite stand for all of it, and none for the whole file. */
export type Titles = readonly string[];

export interface LastFailure {
  readonly titles: Titles;
  /** Of its generated rows. */
  readonly seed?: number | undefined;
}

/** Stands for the file of a failure that has none. */
export const NO_FILE = '';

export function fileKey(file: string | undefined): string {
  return file ? portablePath(file) : NO_FILE;
}

/** Several projects may share one `node_modules`. */
function folder(): string {
  const cache = cacheAbove(process.cwd()) ?? join(process.cwd(), 'node_modules/.cache/blockspec');
  return join(cache, `failures-${quickHash(process.cwd())}`);
}

function nameOf(file: string): string {
  return `${quickHash(file)}-${quickHash(`/${file}`)}.json`;
}

function isRecord(value: unknown): value is { file: string; failures: LastFailure[] } {
  const { file, failures } = Object(value) as { file?: unknown; failures?: unknown };
  const isFailure = (failure: unknown): boolean => {
    const { titles, seed = 0 } = Object(failure) as { titles?: unknown; seed?: unknown };
    return Array.isArray(titles) && titles.every((title) => typeof title === 'string') && Number.isInteger(seed);
  };
  return typeof file === 'string' && Array.isArray(failures) && failures.every(isFailure);
}

/** By spec file; with `only`, just that one's. Files that are gone are left out. */
export function readFailures(only?: string): Map<string, LastFailure[]> {
  const names = orElse(() => readdirSync(folder()), []).filter((name) =>
    only === undefined ? name.endsWith('.json') : name === nameOf(only),
  );
  const failures = new Map<string, LastFailure[]>();
  for (const path of names.map((name) => join(folder(), name))) {
    const record = orElse((): unknown => JSON.parse(readFileSync(path, 'utf8')), undefined);
    if (!isRecord(record)) {
      warn(`The record of last time's failures in ${shortPath(path)} is damaged, and is ignored.`);
      orElse(() => rmSync(path), undefined);
    } else if (record.file === NO_FILE || existsSync(record.file)) failures.set(record.file, record.failures);
  }
  return failures;
}

export function writeFailures(file: string, failures: readonly LastFailure[]): void {
  const path = join(folder(), nameOf(file));
  try {
    if (failures.length > 0) writeWhole(path, JSON.stringify({ file, failures }));
    else rmSync(path, { force: true });
  } catch (error) {
    warn(`This run's failures cannot be kept for --rerun: ${messageOf(error)}`);
  }
}
