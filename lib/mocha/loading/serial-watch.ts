// Mocha's serial watch loads spec files with require(), and loads a `--require` module only once. This file makes each
// run load its spec files as Mocha does without --watch. It also loads the `--require` modules again if they, or what they
// import, have changed.

import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { abandonRun, isBeforeFirstRun, noteLoading, noteReload } from '../../context/run.js';
import { toArray } from '../../support/collections.js';
import { exists } from '../../support/files/file-system.js';
import { libraryRequire } from '../../support/load.js';
import { canRequireTypeScript, loadAsMochaDoes, makeMochaImportEsModules } from '../internals/file-loading.js';
import type { MochaInstance, MochaOptions, Runner } from '../mocha-types.js';
import { forgetEsModules, isOfThisRun } from './fresh-modules.js';
import { esModuleUrls, isProjectFile, modifiedAt, requiredFiles } from './loaded-modules.js';

/** Mocha's watch uses no other member of the runner that it gets. */
type Abortable = Pick<Runner, 'abort'>;

/** No file has this modification time, so a file that is noted with it always counts as changed. */
const UNKNOWN_TIME = -1;

/** The `--require` modules and what they import, each with the time at which it had last been modified. */
let setupFiles = new Map<string, number>();
let hasPatchedLoading = false;

/** Loads the spec files, and then calls `start`. If either fails, it calls `done`, so that the watch goes on. */
export function loadAndStart(mocha: MochaInstance, start: () => unknown, done: (failures: number) => void): Abortable {
  let runner: Abortable | undefined;
  let isAborted = false;
  const run = async (): Promise<void> => {
    await loadFiles(mocha);
    runner = start() as Abortable;
    if (isAborted) runner.abort();
  };
  run().catch((error: unknown) => {
    abandonRun();
    console.error(error);
    done(1);
  });
  return {
    abort() {
      isAborted = true;
      runner?.abort();
    },
  };
}

async function loadFiles(mocha: MochaInstance): Promise<void> {
  // The first call of this function is not always for the first run. If a spec file was the first to import blockspec,
  // the first run had begun before blockspec could take over the loading.
  const isFirstRun = isBeforeFirstRun();
  noteLoading();
  // `require()` cannot load an ES module again, so Mocha must import it. That is not needed if a loader such as tsx
  // turns the module into CommonJS for `require()`.
  if (!hasPatchedLoading) makeMochaImportEsModules(() => !canRequireTypeScript());
  hasPatchedLoading = true;
  if (isFirstRun) {
    noteSetupFiles(performance.timeOrigin);
  } else {
    noteReload();
    forgetEsModules();
    await reloadChangedSetup(mocha.options);
  }
  await mocha.loadFilesAsync();
}

/** It is called before any spec file loads, so all the project's modules that are loaded are set-up files. */
function noteSetupFiles(loadingStart: number): void {
  const imported = esModuleUrls().filter(isOfThisRun);
  const files = [...requiredFiles(), ...imported.map((url) => fileURLToPath(url))];
  setupFiles = new Map();
  for (const file of files) {
    const time = modifiedAt(file);
    // A file that was modified during the loading may have been read before the change.
    setupFiles.set(file, time > loadingStart ? UNKNOWN_TIME : time);
  }
}

async function reloadChangedSetup(options: MochaOptions): Promise<void> {
  const hasChanged = [...setupFiles].some(([file, time]) => modifiedAt(file) !== time);
  if (!hasChanged) return;
  const start = Date.now();
  for (const file of setupFiles.keys()) delete libraryRequire().cache[file];
  for (const file of setupModules(options)) await loadAsMochaDoes(file);
  noteSetupFiles(start);
}

/** The `--require` modules that are files of the project, and not packages. */
function setupModules(options: MochaOptions): string[] {
  const files: string[] = [];
  for (const name of toArray(options['require']) as string[]) {
    const path = [name, `${name}.js`].find(exists);
    if (path !== undefined) files.push(resolve(path));
  }
  return files.filter(isProjectFile);
}
