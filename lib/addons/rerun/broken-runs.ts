// A run that ends early, or fails outside any test, cannot say which tests to rerun. So it is put on record as broken, and a
// rerun runs all tests until a later run has made up for it.

import { atExit } from '../../context/exit.js';
import { isLoading, perRun } from '../../context/run.js';
import type { RunContext } from '../../mocha/add-on.js';
import type { Runner } from '../../mocha/mocha-types.js';
import { lateFailureCount } from '../../runner/failures/late-failures.js';
import { exists, remove } from '../../support/files/file-system.js';
import { type BrokenRun, FailureRecord, NO_PROCESS } from './failure-record.js';
import { isOutsideAnyTest } from './failure-recorder.js';

/** In the main process: keeps this run on record as broken, unless it ends in order. */
export function recordIfBroken(run: RunContext, runner: Runner): void {
  const record = new FailureRecord();
  const { files, omissions } = run;
  const hasFilesOf = (other: BrokenRun): boolean => other.files.every((file) => files.includes(file) || !exists(file));
  const runsToMakeUpFor = [...record.brokenRuns()].filter(([, other]) => hasFilesOf(other));
  const thisRun = { files, selection: omissions.selection };
  // This entry stays on record if the process is killed.
  const forgetThisRun = record.addBrokenRun({ ...thisRun, pid: process.pid });
  const recordAsBroken = (): void => {
    record.addBrokenRun({ ...thisRun, pid: NO_PROCESS });
  };

  let isBroken = false;
  let hasTests = false;
  runner.prependListener('test end', () => {
    hasTests = true;
  });
  runner.prependListener('fail', (failing) => {
    // A run also fails if it has selected no test, but that leaves nothing to rerun.
    const hadTestsToRun = runner.total > 0 || run.role === 'main';
    if (isOutsideAnyTest(failing) && hadTestsToRun) isBroken = true;
  });
  runner.prependListener('end', () => {
    for (const [path, { selection }] of runsToMakeUpFor) {
      if (omissions.holds('every test had its turn', selection)) remove(path);
    }
    if (isBroken) recordAsBroken();
    forgetThisRun();
    if (!isBroken && hasTests && !run.mochaOptions['watch']) onLaterFailure(runner, recordAsBroken);
  });
}

/** Calls `action` as the process exits, if the run has failed after Mocha's last event. */
function onLaterFailure(runner: Runner, action: () => void): void {
  const countAtEnd = lateFailureCount();
  atExit(() => {
    const hasUnexplainedExitCode = runner.failures === 0 && Number(process.exitCode) > 0;
    if (lateFailureCount() > countAtEnd || hasUnexplainedExitCode) action();
  });
}

const loading = perRun(() => ({ run: undefined as RunContext | undefined }));

/** For a process that ends while it loads a spec file, or before its run begins. */
export function recordIfNeverRun(run: RunContext): void {
  loading().run = run;
  atExit(recordFailedLoad);
}

function recordFailedLoad(): void {
  const file = loading().run?.loadingFile;
  if (file && isLoading() && process.exitCode)
    new FailureRecord().addBrokenRun({ pid: NO_PROCESS, files: [file], selection: '' });
}
