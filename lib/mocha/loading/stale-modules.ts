// An ES module that is loaded with require() passes no hook that could give it a new URL. So a serial watch would not see
// a change to it, or to what it imports.

import { fileURLToPath } from 'node:url';
import { misuse } from '../../model/errors.js';
import { types } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { ownRequire } from '../../support/load.js';
import { shortPath } from '../../support/site.js';
import { listed } from '../../support/words.js';
import type { RunContext } from '../add-on.js';
import { esModuleUrls, modifiedAt, requiredFiles } from './loaded-modules.js';

const MOST_NAMED = 5;

/** For each ES module that was loaded under its plain URL, when its file had last been modified. */
const loaded = new Map<string, number>();

/** The error for a run that could not have loaded the files as they are now. It must be asked for in every run. */
export function staleModulesError(run: RunContext): Error | undefined {
  if (!run.mochaOptions['watch']) return undefined;
  const required = requiredFiles().filter((file) => types.isModuleNamespaceObject(ownRequire().cache[file]?.exports));
  const isLostSpec = (file: string): boolean => run.files.includes(file) && required.includes(file);
  const stale = [...loaded.keys()].filter((file) => isLostSpec(file) || modifiedAt(file) !== loaded.get(file));
  noteEsModules();
  if (required.length === 0 || stale.length === 0) return undefined;
  const names = listed(stale.slice(0, MOST_NAMED).map(shortPath)) + (stale.length > MOST_NAMED ? ' and more' : '');
  return misuse(
    `Under --watch, require() cannot load an ES module again, so this run may lack ${names} as written now. ` +
      'Add --parallel, which starts afresh each time, or load ES modules with import.',
  );
}

function noteEsModules(): void {
  // With a query, each load is that of another module.
  for (const url of esModuleUrls().filter((one) => !one.includes('?'))) {
    const file = fileURLToPath(url);
    getOrCreate(loaded, file, () => modifiedAt(file));
  }
}
