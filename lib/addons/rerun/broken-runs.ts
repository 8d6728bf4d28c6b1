// A run that ends early, or fails outside any test, cannot say which tests to rerun. Then all run, until a run has made up for it.

import { atExit } from '../../context/exit.js';
import { isLoading, perRun } from '../../context/run.js';
import type { Options, Runner } from '../../mocha/mocha-types.js';
import { lateFailureCount } from '../../runner/failures/late-failures.js';
import { exists, remove } from '../../support/files/file-work.js';
import type { Choices } from '../select/choices.js';
import { Selection } from '../select/selection.js';
import { type BrokenRun, FailureRecord } from './failure-record.js';
import { isOutsideAnyTest, sightOf } from './keep-failures.js';

/** In the main process: keeps this run on record as broken, unless it ends in order. */
export function keepIfBroken(runner: Runner, options: Options, choices: Choices | undefined): void {
  const record = new FailureRecord();
  const files = (options['files'] ?? []) as readonly string[];
  const run = { pid: process.pid, files, selection: new Selection(options).key };
  const seesAll = sightOf(runner.suite, options, choices);
  const isMadeUpFor = ({ files: theirs, selection }: BrokenRun): boolean =>
    !(options['grep'] ?? options['fgrep']) &&
    seesAll(selection) &&
    theirs.every((file) => files.includes(file) || !exists(file));
  const madeUpFor = [...record.brokenRuns()].filter(([, other]) => isMadeUpFor(other));
  const forget = record.addBrokenRun(run);

  let [isBroken, hasTests] = [false, false];
  runner.prependListener('test end', () => (hasTests = true));
  // That nothing was selected is no failure to rerun.
  runner.prependListener(
    'fail',
    (failing) => (isBroken ||= isOutsideAnyTest(failing) && (runner.total > 0 || runner.isParallelMode())),
  );
  runner.prependListener('end', () => {
    if (!(options['bail'] && runner.failures > 0)) for (const [path] of madeUpFor) remove(path);
    // One with no process is over, also if this process goes on.
    const keep = (): unknown => record.addBrokenRun({ ...run, pid: 0 });
    if (isBroken) keep();
    forget();
    if (isBroken) return;
    const lateSoFar = lateFailureCount();
    const hasFailedSince = (): boolean =>
      lateFailureCount() > lateSoFar || (runner.failures === 0 && Number(process.exitCode) > 0);
    if (hasTests && !options['watch']) atExit(() => hasFailedSince() && keep());
  });
}

const loading = perRun(() => ({ file: '' }));

/** For a process that ends while it loads `file`, or before its run begins. */
export function keepIfNeverRun(file: string): void {
  loading().file = file;
  atExit(keepUnloaded);
}

function keepUnloaded(): void {
  if (isLoading() && process.exitCode)
    new FailureRecord().addBrokenRun({ pid: 0, files: [loading().file], selection: '' });
}
