// An ES module that is loaded with require() passes no hook that could give it a new URL. So a serial watch would not see
// a change to it, or to what it imports.

import { fileURLToPath } from 'node:url';
import { misuse } from '../../model/errors.js';
import { types } from '../../support/built-ins.js';
import { libraryRequire } from '../../support/load.js';
import { shortPath } from '../../support/site.js';
import { formatList } from '../../support/words.js';
import type { RunContext } from '../add-on.js';
import { esModuleUrls, modifiedAt, requiredFiles } from './loaded-modules.js';

const MAX_NAMES_IN_MESSAGE = 5;

/**
 * The modification time that each ES module's file had when the module was first loaded. The map has only the modules
 * whose URL has no query.
 */
const timesAtFirstLoad = new Map<string, number>();

/**
 * Returns the error for a run that may have used an old version of a file. This function must be called in every run,
 * as it also notes the loaded modules for the next run.
 */
export function staleModulesError(run: RunContext): Error | undefined {
  if (!run.mochaOptions['watch']) return undefined;
  const requiredEsModules = requiredFiles().filter(isEsModuleInRequireCache);
  const isStale = (file: string): boolean => {
    // A spec file that require() has cached is stale even if it is unchanged: it has not run again, so it has declared
    // no tests.
    const isRequiredSpecFile = run.files.includes(file) && requiredEsModules.includes(file);
    return isRequiredSpecFile || modifiedAt(file) !== timesAtFirstLoad.get(file);
  };
  const stale = [...timesAtFirstLoad.keys()].filter(isStale);
  noteEsModules();
  if (requiredEsModules.length === 0 || stale.length === 0) return undefined;

  let names = formatList(stale.slice(0, MAX_NAMES_IN_MESSAGE).map(shortPath));
  if (stale.length > MAX_NAMES_IN_MESSAGE) names += ' and more';
  return misuse(
    `Under --watch, require() cannot load an ES module again, so this run may lack ${names} as written now. ` +
      'Add --parallel, which starts afresh each time, or load ES modules with import.',
  );
}

function isEsModuleInRequireCache(file: string): boolean {
  return types.isModuleNamespaceObject(libraryRequire().cache[file]?.exports);
}

function noteEsModules(): void {
  // A URL with a query is new for each run, so its module cannot be stale.
  const plainUrls = esModuleUrls().filter((url) => !url.includes('?'));
  for (const url of plainUrls) {
    const file = fileURLToPath(url);
    if (!timesAtFirstLoad.has(file)) timesAtFirstLoad.set(file, modifiedAt(file));
  }
}
