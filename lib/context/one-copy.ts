import { misuse } from '../model/errors.js';

interface Copy<Entries> {
  /** A hash of its source. */
  readonly build: string;
  readonly folder: string;
  readonly entries: Entries;
  /** An older version expects a `Map` here, and starts by calling this. */
  has(): never;
}

const KEY = Symbol.for('blockspec.shared');

/**
 * The entry points of the copy that this process loaded first. A project may hold several, and they must see the same
 * listeners, doubles and run. So the later ones hand over to the first, and one of another version is refused.
 */
export function oneCopy<Entries>(build: string, folder: string, entries: Entries): Entries {
  const own: Copy<Entries> = { build, folder, entries, has: () => refuseBoth(folder) };
  const first = ((globalThis as { [KEY]?: Copy<Entries> })[KEY] ??= own);
  return first.build === build ? first.entries : refuseBoth(folder, first.folder);
}

function refuseBoth(one: string, other: string = 'an older one'): never {
  throw misuse(
    `Two versions of blockspec are loaded, and neither would see the other's listeners or doubles: ${one} and ${other}. ` +
      'Keep one version: "npm ls blockspec" shows who needs each.',
  );
}
