// If a write to the record of failures fails, the record may lack failures, and a rerun must not trust it. The usual cause is a full
// disk, on which an empty file can still be made. So each spec file that the write was about gets a marker, which is an empty file
// with its facts in its name.

import { join } from 'node:path';
import { append, listFolder } from '../../support/files/file-system.js';
import { quickHash, randomSeed } from '../../support/hash.js';

export interface LostWrite {
  /** The path of its marker. */
  readonly path: string;
  /** Whether the run that could not write had these tags and this shard. */
  hasSelection(selection: string): boolean;
}

/** Captures the id of the spec file and the hash of the selection. The third part only makes the name unique. */
const MARKER_NAME = /^([^_]+)_([^_]+)_[^_]+\.lost$/;

/** The name has two hashes, since with only one, two files of a large project could well get the same name. */
export function idOfFile(fileKey: string): string {
  return [quickHash(fileKey), quickHash(`/${fileKey}`)].join('-');
}

/** Throws if not even an empty file can be made. */
export function markLostWrite(folder: string, fileKey: string, selection: string): void {
  const name = `${idOfFile(fileKey)}_${quickHash(selection)}_${randomSeed()}.lost`;
  append(join(folder, name), '');
}

export function findLostWrites(folder: string, fileKeys: readonly string[]): LostWrite[] {
  const markers = listFolder(folder).filter((name) => MARKER_NAME.test(name));
  if (markers.length === 0) return [];
  const fileIds = new Set(fileKeys.map(idOfFile));
  const lostWrites: LostWrite[] = [];
  for (const name of markers) {
    const [, fileId = '', selectionHash] = MARKER_NAME.exec(name) ?? [];
    const hasSelection = (selection: string): boolean => String(quickHash(selection)) === selectionHash;
    if (fileIds.has(fileId)) lostWrites.push({ path: join(folder, name), hasSelection });
  }
  return lostWrites;
}
