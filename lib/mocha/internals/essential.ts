import { misuse } from '../../model/errors.js';
import { ownRequire } from '../../support/load.js';

const MAIN_MODULE = /[\\/]lib[\\/]mocha\.c?js$/;

/** The paths of the copies of Mocha that are loaded. Importing it could give one that runs nothing. */
export function mainModules(): string[] {
  return Object.keys(ownRequire().cache).filter((path) => MAIN_MODULE.test(path));
}

export function loadedMochas(): unknown[] {
  return mainModules().map((path): unknown => ownRequire().cache[path]?.exports);
}

/** `target`, with private members that there is no doing without. `purpose` completes "needs it to …". */
export function essential<Members>(
  target: object,
  members: readonly (keyof Members & string)[],
  purpose: string,
): Members {
  const missing = members.find((member) => (target as Members)[member] === undefined);
  if (missing === undefined) return target as Members;
  const [Mocha] = loadedMochas() as { prototype?: { version?: string } }[];
  throw misuse(
    `Mocha ${Mocha?.prototype?.version ?? 'of an unknown version'} has no ${missing}, and blockspec needs it to ${purpose}. ` +
      'Use Mocha 10, 11 or 12, or upgrade blockspec.',
  );
}
