import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { resource } from '../../builder/resource.js';
import type { Resource } from '../../model/resource-model.js';

let made: Resource<'tempDir', string, 'iteration'> | undefined;

/**
 * Gives each iteration an empty folder as the variable `tempDir`, and removes it afterwards.
 *
 * @example feature('saving').use(tempDir()).when(({ tempDir }) => save(tempDir))
 */
export function tempDir(): Resource<'tempDir', string, 'iteration'> {
  return (made ??= resource('tempDir', {
    scope: 'iteration',
    start: () => realpathSync(mkdtempSync(join(process.getBuiltinModule('node:os').tmpdir(), 'blockspec-'))),
    stop: (folder) => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }),
  }));
}
