// Which of the project's own files this process has loaded.

import { pathToFileURL } from 'node:url';
import { statsOf } from '../../support/files/file-work.js';
import { tryOr } from '../../support/functions.js';
import { inspecting } from '../../support/inspection.js';
import { ownRequire } from '../../support/load.js';
import { isProjectUrl } from './fresh-modules.js';

export function isProjectFile(file: string): boolean {
  return isProjectUrl(pathToFileURL(file).href);
}

/** The paths of the files that `require()` has in its cache. */
export function requiredFiles(): string[] {
  return Object.keys(ownRequire().cache).filter(isProjectFile);
}

export function esModuleUrls(): string[] {
  const urls = inspecting((inspection) => inspection.esModules()) ?? [];
  return urls.filter(isProjectUrl);
}

/** Returns 0 for a file that is gone. */
export function modifiedAt(file: string): number {
  return tryOr(() => statsOf(file).mtimeMs, 0);
}
