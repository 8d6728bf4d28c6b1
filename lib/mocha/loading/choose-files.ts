// Lets the add-ons leave spec files out of a run before any of them loads.

import { installedAddOns } from '../add-on.js';
import { isInWorker, isMochaCommand } from '../internals/attach.js';
import type { MochaInstance } from '../mocha-types.js';
import { readOptions } from '../run/options.js';
import { folderForNewRun } from '../run/start.js';

export function chooseFiles(mocha: MochaInstance): void {
  const mochaOptions = mocha.options;
  // Only Mocha's own command sets `_`. A Mocha that a test or a tool creates keeps all its files.
  if (!mochaOptions['_'] || isInWorker(mochaOptions) || !isMochaCommand()) return;
  const options = readOptions(mochaOptions);
  const run = { root: mocha.suite, options, mochaOptions, folder: folderForNewRun(mochaOptions) };
  for (const addOn of installedAddOns()) {
    if (addOn.chooseFiles) mocha.files = addOn.chooseFiles(mocha.files, run);
  }
}
