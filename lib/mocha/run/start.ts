// The first moments of a run, before any spec file loads.

import { atExit } from '../../context/exit.js';
import { isBeforeFirstRun } from '../../context/run.js';
import { takeStartFolderFrom } from '../../support/files/start-folder.js';
import { installedAddOns } from '../add-on.js';
import { isInWorker, isMochaCommand } from '../internals/attach.js';
import { chosenReporter, readCommandOptions } from '../internals/command-options.js';
import type { MochaOptions } from '../mocha-types.js';
import { briefing } from '../workers/briefing.js';

declare module '../workers/briefing.js' {
  interface Briefing {
    /** The working folder as the run started. */
    startFolder?: string;
  }
}

/** A test may leave the process in another folder. So every run of a watch has the folder of the first. */
let folderOfWatch: string | undefined;
let hasCreatedMocha = false;

/** Only the first call in a run has an effect. */
export function noteStartFolder(options: MochaOptions): void {
  briefing().startFolder ??= folderForNewRun(options);
  takeStartFolderFrom(() => briefing().startFolder);
}

export function folderForNewRun(options: MochaOptions): string {
  if (!options['watch']) return process.cwd();
  folderOfWatch ??= process.cwd();
  return folderOfWatch;
}

/** It is called as each `Mocha` is created. If that is the one of Mocha's own command, it tells the add-ons. */
export function announceCommand(options: MochaOptions): void {
  hasCreatedMocha = true;
  // Only Mocha's own command sets `_`, which lists the arguments that are no options.
  if (!options['_'] || isInWorker(options) || !isMochaCommand()) return;
  const command = { ...chosenReporter(options), folder: folderForNewRun(options) };
  for (const addOn of installedAddOns()) addOn.commandStarting?.(command);
}

/** If a `--require` module fails to load, Mocha's command exits without creating a `Mocha`. The add-ons are then told at the exit. */
export function announceCommandIfSetUpFails(): void {
  atExit(() => {
    const hasStarted = hasCreatedMocha || !isBeforeFirstRun();
    if (hasStarted || !Number(process.exitCode) || process.env['MOCHA_WORKER_ID']) return;
    const options = readCommandOptions();
    if (options) announceCommand(options);
  });
}
