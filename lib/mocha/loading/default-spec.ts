// Mocha adds the `spec` of a configuration file to any file that is named on the command line, so naming one file runs them
// all. The option `default-spec` holds patterns that count only when the default folder runs, as it does if no file is named.

import { resolve } from 'node:path';
import { lacking } from '../../context/patches.js';
import { exists } from '../../support/files/file-work.js';
import type { MochaInstance, MochaOptions } from '../mocha-types.js';

const OPTION = 'default-spec';
const MOCHAS_DEFAULT = 'test';

/** Mocha's command looks for files after it has made its Mocha, with the same array that the options hold. */
export function addDefaultSpec(options: MochaOptions): void {
  if (!isWaitingForDefaults(options)) return;
  const spec = options['spec'] as string[];
  // Mocha would warn of a folder that is not there.
  if (spec.length === 1 && !exists(MOCHAS_DEFAULT)) spec.pop();
  spec.push(...patternsIn(options));
}

/** Takes out the files that several patterns match, since Mocha would hand each match to a worker. */
export function removeRepeatedFiles(mocha: MochaInstance): void {
  if (mocha.options[OPTION] === undefined) return;
  if (isWaitingForDefaults(mocha.options)) throw lacking('Mocha#ui', `run the files of ${OPTION}`);
  mocha.files = [...new Set(mocha.files)];
}

function isWaitingForDefaults(options: MochaOptions): boolean {
  const { spec } = options;
  if (!Array.isArray(spec) || options[OPTION] === undefined) return false;
  const runsDefaultFolder = spec.some((path) => resolve(String(path)) === resolve(MOCHAS_DEFAULT));
  return runsDefaultFolder && patternsIn(options).some((pattern) => !spec.includes(pattern));
}

function patternsIn(options: MochaOptions): string[] {
  return [options[OPTION]].flat() as string[];
}
