// Parsing every spec file and composing its source map would slow each run, so the outcome is kept, as tsx keeps its own.

import type * as Crypto from 'node:crypto';
import { dirname, join } from 'node:path';
import { nearestCacheFolder, readBytes, readText, writeAtomically } from '../../support/files/file-work.js';
import { lazyModule } from '../../support/load.js';
import { tracer } from '../../support/stderr.js';

const crypto = lazyModule<typeof Crypto>('node:crypto');
const trace = tracer('conditions');
let ownHash: string | undefined;

function hashOf(content: string | Buffer): string {
  return crypto().createHash('sha256').update(content).digest('hex');
}

/** What `make` gave last time, if neither `code` nor this package has changed. Each file has one entry. */
export function cached(file: string, code: string, make: () => string): string {
  const folder = nearestCacheFolder(dirname(file));
  if (!folder) return make();
  ownHash ??= hashOf(readBytes(new URL(import.meta.url)));
  const entry = join(folder, hashOf(file));
  // An entry begins with a hash of its input and its output, so one check finds both a change and any damage.
  const withChecksum = (output: string): string => `${hashOf(`${ownHash}${file}${code}${output}`)}\n${output}`;
  const kept = ifPossible(() => readText(entry)) ?? '';
  const keptOutput = kept.slice(kept.indexOf('\n') + 1);
  if (kept === withChecksum(keptOutput)) return keptOutput;
  const made = make();
  ifPossible(() => writeAtomically(entry, withChecksum(made)));
  return made;
}

/** A cache that cannot be read or written costs only time. */
function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    trace?.('no cache: %s', error);
    return undefined;
  }
}
