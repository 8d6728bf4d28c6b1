// A test may call process.chdir(). So paths that blockspec prints, stores or writes to are taken from the start folder, which is
// the working folder as the run starts.

import { resolve } from 'node:path';
import { withoutFakes } from '../built-ins.js';

let getFolderOfRun: (() => string | undefined) | undefined;

/** This layer knows nothing of runs, so the adapter passes in a function that returns the current run's folder. */
export function takeStartFolderFrom(getFolder: () => string | undefined): void {
  getFolderOfRun = getFolder;
}

/** Before a run has started, this is the working folder. */
export function startFolder(): string {
  return getFolderOfRun?.() ?? process.cwd();
}

/** Makes a path absolute, as `resolve` would have done when the run started. */
export function fromStartFolder(path: string): string {
  return withoutFakes(() => resolve(startFolder(), path));
}
