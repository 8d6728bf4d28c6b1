// If a configuration file has a `spec`, Mocha runs those files as well as any file that is named on the command line.
// So a user cannot run just one file. The option `default-spec` solves that. Its patterns count only when Mocha runs
// its default folder, `test`, as it does if no file is named.

import { resolve } from 'node:path';
import { missingMemberError } from '../../context/patches.js';
import { settings } from '../../context/settings.js';
import { misuse } from '../../model/errors.js';
import { exists } from '../../support/files/file-system.js';
import type { MochaInstance, MochaOptions } from '../mocha-types.js';
import { valuesOfOption } from '../run/options.js';

const OPTION = 'default-spec';
const MOCHAS_DEFAULT = 'test';

/**
 * Adds the patterns to `options.spec`. This works because Mocha's command looks for files only later, and uses that
 * same array.
 */
export function addDefaultSpec(options: MochaOptions): void {
  if (!lacksDefaultPatterns(options)) return;
  const spec = options['spec'] as string[];
  const hasOnlyDefaultFolder = spec.length === 1;
  // Mocha would warn of a folder that is not there.
  if (hasOnlyDefaultFolder && !exists(MOCHAS_DEFAULT)) spec.pop();
  spec.push(...patternsIn(options));
}

/** Lists each file only once. If several patterns match a file, Mocha would hand it to a worker several times. */
export function removeRepeatedFiles(mocha: MochaInstance): void {
  if (patternsIn(mocha.options).length === 0) return;
  if (lacksDefaultPatterns(mocha.options)) throw patternsLeftOutError();
  mocha.files = [...new Set(mocha.files)];
}

/** A patch of `Mocha#ui` should have called `addDefaultSpec`. Either blockspec was loaded too late for that, or Mocha has changed. */
function patternsLeftOutError(): Error {
  if (settings.hasPlugin) return missingMemberError('Mocha#ui', `run the files of ${OPTION}`);
  return misuse(
    `The files of ${OPTION} would not run, as Mocha looked for files before blockspec was loaded. ` +
      'Add --require blockspec/plugin.',
  );
}

/** Whether the patterns are due to be added, and have not been. */
function lacksDefaultPatterns(options: MochaOptions): boolean {
  const { spec } = options;
  if (!Array.isArray(spec)) return false;
  const runsDefaultFolder = spec.some((path) => resolve(String(path)) === resolve(MOCHAS_DEFAULT));
  return runsDefaultFolder && patternsIn(options).some((pattern) => !spec.includes(pattern));
}

function patternsIn(options: MochaOptions): string[] {
  return valuesOfOption(OPTION, options).map(String);
}
