// Mocha adds the `spec` of a configuration file to any file that is named on the command line, so naming one file runs them
// all. So we add the option `default-spec`. Its patterns count only when Mocha runs its default folder, `test`, which
// it does if no file is named.

import { resolve } from 'node:path';
import { missingMemberError } from '../../context/patches.js';
import { exists } from '../../support/files/file-system.js';
import type { MochaInstance, MochaOptions } from '../mocha-types.js';

const OPTION = 'default-spec';
const MOCHAS_DEFAULT = 'test';

/**
 * Adds the patterns to `options.spec`. This works because Mocha's command looks for files only later, and uses that
 * same array.
 */
export function addDefaultSpec(options: MochaOptions): void {
  if (!lacksDefaultPatterns(options)) return;
  const spec = options['spec'] as string[];
  // Mocha would warn of a folder that is not there.
  if (spec.length === 1 && !exists(MOCHAS_DEFAULT)) spec.pop();
  spec.push(...patternsIn(options));
}

/** Takes out the files that several patterns match, since Mocha would hand each match to a worker. */
export function removeRepeatedFiles(mocha: MochaInstance): void {
  if (mocha.options[OPTION] === undefined) return;
  // `addDefaultSpec` should have been called by now.
  if (lacksDefaultPatterns(mocha.options)) throw missingMemberError('Mocha#ui', `run the files of ${OPTION}`);
  mocha.files = [...new Set(mocha.files)];
}

/** Whether the patterns are due to be added, and have not been. */
function lacksDefaultPatterns(options: MochaOptions): boolean {
  const { spec } = options;
  if (!Array.isArray(spec) || options[OPTION] === undefined) return false;
  const runsDefaultFolder = spec.some((path) => resolve(String(path)) === resolve(MOCHAS_DEFAULT));
  return runsDefaultFolder && patternsIn(options).some((pattern) => !spec.includes(pattern));
}

function patternsIn(options: MochaOptions): string[] {
  const patterns = options[OPTION];
  return (Array.isArray(patterns) ? patterns : [patterns]) as string[];
}
