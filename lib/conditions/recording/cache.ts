// Keeps the instrumented code of each spec file on disk, as tsx keeps its compiled code. Parsing every file
// would otherwise slow down each run.

import type * as Crypto from 'node:crypto';
import { dirname, join } from 'node:path';
import { nearestCacheFolder, readBytes, readText, writeAtomically } from '../../support/files/file-system.js';
import { lazyModule } from '../../support/load.js';
import { tracer } from '../../support/stderr.js';

const crypto = lazyModule<typeof Crypto>('node:crypto');
const trace = tracer('conditions');

/** The hash of the bundle that this code is in, which changes with each version of blockspec. */
let bundleHash: string | undefined;

const WAYS_TO_LOAD = ['require', 'import'] as const;
export type LoadedBy = (typeof WAYS_TO_LOAD)[number];

/**
 * Returns what `transform` returned in an earlier run, if neither `code` nor blockspec has changed since. Otherwise it calls
 * `transform`, and stores the output. An entry is a line with a checksum, and then the output.
 *
 * A compiler gives different code to `require` and to `import`, and one run may load a file in both ways. So a file has an
 * entry for each way, or the two would overwrite each other on every run. For the same reason, a caller that is not
 * loading the file may read either entry, but writes none.
 */
export function withDiskCache(
  file: string,
  code: string,
  loadedBy: LoadedBy | undefined,
  transform: () => string,
): string {
  const folder = nearestCacheFolder(dirname(file));
  if (!folder) return transform();

  const name = hashOf(file);
  const entryPathFor = (way: LoadedBy): string => join(folder, `${name}-${way}`);
  for (const way of loadedBy ? [loadedBy] : WAYS_TO_LOAD) {
    const storedOutput = readEntry(entryPathFor(way), file, code);
    if (storedOutput !== undefined) return storedOutput;
  }

  const output = transform();
  if (loadedBy) ignoringErrors(() => writeAtomically(entryPathFor(loadedBy), formatEntry(file, code, output)));
  return output;
}

/** Returns the output in an entry, unless the entry is missing, damaged or for other code. */
function readEntry(path: string, file: string, code: string): string | undefined {
  const entry = ignoringErrors(() => readText(path));
  if (entry === undefined) return undefined;
  const output = entry.slice(entry.indexOf('\n') + 1);
  return entry === formatEntry(file, code, output) ? output : undefined;
}

/** The checksum covers both the input and the output, so one comparison detects a changed file or a damaged entry. */
function formatEntry(file: string, code: string, output: string): string {
  bundleHash ??= hashOf(readBytes(new URL(import.meta.url)));
  const checksum = hashOf(bundleHash + file + code + output);
  return `${checksum}\n${output}`;
}

function hashOf(content: string | Buffer): string {
  return crypto().createHash('sha256').update(content).digest('hex');
}

/** If the cache cannot be read or written, the run is only slower. */
function ignoringErrors<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    trace?.('no cache: %s', error);
    return undefined;
  }
}
