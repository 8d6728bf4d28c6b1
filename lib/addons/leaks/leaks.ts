// A run that does not exit says why. Any such run prints one message after five seconds, and `--find=leaks` lists what
// holds the process, and who opened it.
//
// The other files of this folder are loaded with `require`. The build keeps them in the bundle, but sets each one up
// only at that call, so a run that exits pays nothing for them.

import { atExit } from '../../context/exit.js';
import { isRunning } from '../../context/run.js';
import type { AddOn, RunContext } from '../../mocha/add-on.js';
import { isMochaCommand } from '../../mocha/internals/attach.js';
import { misuse } from '../../model/errors.js';
import type * as FindLeaks from './find-leaks.js';
import type * as StillAlive from './still-alive.js';

const SECONDS_BEFORE_MESSAGE = 5;

export const leaks: AddOn = {
  options: {
    find: { form: { pattern: /^leaks$/, example: '--find=leaks' } },
  },

  attach(run) {
    if (run.options['find'] === undefined) return { runOver: () => scheduleMessage(run) };
    if (run.role !== 'serial') return { beforeStart: refuseParallelRun };
    // A Mocha that a test runs by itself is part of that test, which is traced already.
    if (isRunning()) return undefined;
    const { findLeaks } = require('./find-leaks.js') as typeof FindLeaks;
    return findLeaks(run);
  },
};

function refuseParallelRun(): never {
  throw misuse(
    '--find=leaks cannot be used with --parallel, as Mocha ends its workers whatever they have left open. ' +
      'Add --no-parallel.',
  );
}

function scheduleMessage(run: RunContext): void {
  const { watch, exit } = run.mochaOptions;
  // A program that runs Mocha itself may have more to do.
  if (watch || exit || !isMochaCommand()) return;
  const explain = (): void => {
    // The run's output is still being written, as when a pager is slow to read it.
    if (process.stdout.writableLength > 0) {
      timer.refresh();
      return;
    }
    const { explainWhyAlive } = require('./still-alive.js') as typeof StillAlive;
    explainWhyAlive(run, SECONDS_BEFORE_MESSAGE);
  };
  const timer = setTimeout(explain, SECONDS_BEFORE_MESSAGE * 1000).unref();
  // A tool that runs Mocha's command many times in one process emits 'exit' after each run, and stays alive.
  atExit(() => clearTimeout(timer));
}
