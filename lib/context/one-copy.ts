// A project may have several copies of this library installed, and they must all see the same listeners, doubles and run. So
// each later copy hands over to the first that was loaded, and a copy of another version is refused.

import { misuse } from '../model/errors.js';

interface Copy<Entries> {
  /** A hash of the copy's source. */
  readonly build: string;
  readonly folder: string;
  readonly entries: Entries;
  /**
   * This method is only for older versions of blockspec. They expect a `Map` in the global slot, and first call `has`
   * on it. The call throws the error about two versions.
   */
  has(): never;
}

const GLOBAL_SLOT = Symbol.for('blockspec.shared');

/** Returns the entry points of the first copy that this process loaded. The arguments describe the copy that is loading. */
export function oneCopy<Entries>(build: string, folder: string, entries: Entries): Entries {
  const globals = globalThis as { [GLOBAL_SLOT]?: Copy<Entries> };
  globals[GLOBAL_SLOT] ??= { build, folder, entries, has: () => refuseTwoVersions(folder) };
  const first = globals[GLOBAL_SLOT];
  if (first.build !== build) refuseTwoVersions(folder, first.folder);
  return first.entries;
}

function refuseTwoVersions(folder: string, otherFolder: string = 'an older one'): never {
  throw misuse(
    `Two versions of blockspec are loaded, and neither would see the other's listeners or doubles: ${folder} and ${otherFolder}. ` +
      'Keep one version: "npm ls blockspec" shows who needs each.',
  );
}
