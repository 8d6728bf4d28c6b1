// Keeps the instrumented code of each spec file on disk, as tsx keeps its compiled code. Parsing every file and composing
// its source map would otherwise slow down each run.

import type * as Crypto from 'node:crypto';
import { dirname, join } from 'node:path';
import { nearestCacheFolder, readBytes, readText, writeAtomically } from '../../support/files/file-system.js';
import { lazyModule } from '../../support/load.js';
import { tracer } from '../../support/stderr.js';

const crypto = lazyModule<typeof Crypto>('node:crypto');
const trace = tracer('conditions');

/** The hash of the bundle that this code is in, which changes with each version of blockspec. */
let bundleHash: string | undefined;

/**
 * Returns what `transform` returned in an earlier run, if neither `code` nor blockspec has changed since. Otherwise it calls
 * `transform`, and stores the output. Each file has one entry: a line with a checksum, and then the output.
 */
export function withDiskCache(file: string, code: string, transform: () => string): string {
  const folder = nearestCacheFolder(dirname(file));
  if (!folder) return transform();

  const entryPath = join(folder, hashOf(file));
  const storedEntry = ignoringErrors(() => readText(entryPath)) ?? '';
  const storedOutput = storedEntry.slice(storedEntry.indexOf('\n') + 1);
  const isValid = storedEntry === formatEntry(file, code, storedOutput);
  if (isValid) return storedOutput;

  const output = transform();
  ignoringErrors(() => writeAtomically(entryPath, formatEntry(file, code, output)));
  return output;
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
