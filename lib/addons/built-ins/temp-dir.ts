import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { resource } from '../../builder/resource.js';
import type { Resource } from '../../model/resource-model.js';

/**
 * Every call of `tempDir()` returns this one resource. A feature may get it twice, from its spec and by itself, and two
 * different resources with the same name would clash.
 */
let tempDirResource: Resource<'tempDir', string, 'iteration'> | undefined;

/**
 * Gives each iteration an empty folder as the variable `tempDir`, and removes it afterwards.
 *
 * @example feature('saving').use(tempDir()).when(({ tempDir }) => save(tempDir))
 */
export function tempDir(): Resource<'tempDir', string, 'iteration'> {
  tempDirResource ??= resource('tempDir', { scope: 'iteration', start: createFolder, stop: removeFolder });
  return tempDirResource;
}

function createFolder(): string {
  // `node:os` is loaded here, so that a run that needs no folder does not load it.
  const os = process.getBuiltinModule('node:os');
  const folder = mkdtempSync(join(os.tmpdir(), 'blockspec-'));
  // The system's temporary folder may be behind a symbolic link, as on macOS.
  return realpathSync(folder);
}

function removeFolder(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
}
