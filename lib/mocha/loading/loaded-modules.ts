// Which of the project's own files this process has loaded.

import { pathToFileURL } from 'node:url';
import { statsOf } from '../../support/files/file-system.js';
import { tryOr } from '../../support/functions.js';
import { withInspector } from '../../support/inspection.js';
import { libraryRequire } from '../../support/load.js';
import { isProjectUrl } from './fresh-modules.js';

export function isProjectFile(file: string): boolean {
  return isProjectUrl(pathToFileURL(file).href);
}

/** The paths of the files that `require()` has in its cache. */
export function requiredFiles(): string[] {
  return Object.keys(libraryRequire().cache).filter(isProjectFile);
}

export function esModuleUrls(): string[] {
  const urls = withInspector((inspection) => inspection.esModules()) ?? [];
  return urls.filter(isProjectUrl);
}

/** Returns 0 for a file that is gone. */
export function modifiedAt(file: string): number {
  return tryOr(() => statsOf(file).mtimeMs, 0);
}
