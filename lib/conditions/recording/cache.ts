// Parsing every spec file and composing its source map would slow each run, so the outcome is kept, as tsx keeps its own.

import type * as Crypto from 'node:crypto';
import { dirname, join } from 'node:path';
import { cacheAbove, readBytes, readText, writeWhole } from '../../support/files/file-work.js';
import { lazily } from '../../support/load.js';
import { tracer } from '../../support/stderr.js';

const crypto = lazily<typeof Crypto>('node:crypto');
const trace = tracer('conditions');
let ownHash: string | undefined;

function hashOf(content: string | Buffer): string {
  return crypto().createHash('sha256').update(content).digest('hex');
}

/** What `make` gave last time, if neither `code` nor this package has changed. Each file has one entry. */
export function cached(file: string, code: string, make: () => string): string {
  const folder = cacheAbove(dirname(file));
  if (!folder) return make();
  ownHash ??= hashOf(readBytes(new URL(import.meta.url)));
  const [entry, key] = [join(folder, hashOf(file)), hashOf(ownHash + code)];
  const kept = ifPossible(() => readText(entry));
  if (kept?.startsWith(key) && kept.endsWith(key)) return kept.slice(key.length, -key.length);
  const made = make();
  ifPossible(() => writeWhole(entry, key + made + key));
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
