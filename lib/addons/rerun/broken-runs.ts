// A run that ends early, or fails outside any test, cannot say which tests to rerun. So it is put on record as broken, and a
// rerun runs all tests until a later run has made up for it.

import { atExit } from '../../context/exit.js';
import { isLoading, perRun } from '../../context/run.js';
import type { RunContext } from '../../mocha/add-on.js';
import type { Runner } from '../../mocha/mocha-types.js';
import { lateFailureCount } from '../../runner/failures/late-failures.js';
import { exists, remove } from '../../support/files/file-system.js';
import { tryOr } from '../../support/functions.js';
import { type BrokenRun, FailureRecord } from './failure-record.js';
import { isOutsideAnyTest } from './failure-recorder.js';

/** Records this run as broken if it ends early, or fails outside any test. It is not for a worker. */
export function recordIfBroken(run: RunContext, runner: Runner): void {
  const record = new FailureRecord();
  const { files, omissions } = run;
  const hasFilesOf = (other: BrokenRun): boolean => other.files.every((file) => files.includes(file) || !exists(file));
  // This run can make up for an earlier broken run if it has all of that run's files that still exist.
  const runsToMakeUpFor = [...record.brokenRuns()].filter(([, other]) => hasFilesOf(other));
  const lostWrites = record.lostWrites(files);
  const thisRun = { files, selection: omissions.selection };
  // If the process is killed, this entry stays on record, and counts as a broken run.
  const removeStartingEntry = record.addStartingRun(thisRun);
  const recordAsBroken = (): void => record.addBrokenRun(thisRun);

  let isBroken = false;
  let hasTests = false;
  runner.prependListener('test end', () => {
    hasTests = true;
  });
  runner.prependListener('fail', (failing) => {
    if (isOutsideAnyTest(failing) && !isKnownToBeEmpty(run, runner)) isBroken = true;
  });
  runner.prependListener('end', () => {
    for (const [path, { selection }] of runsToMakeUpFor) {
      if (omissions.holds('every test had its turn', selection)) tryOr(() => remove(path), undefined);
    }
    for (const lostWrite of lostWrites) {
      const selection = lostWrite.hasSelection(omissions.selection) ? omissions.selection : undefined;
      if (omissions.holds('every test had its turn', selection)) tryOr(() => remove(lostWrite.path), undefined);
    }
    if (isBroken) recordAsBroken();
    removeStartingEntry();
    if (!isBroken && hasTests && !run.mochaOptions['watch']) onLaterFailure(runner, recordAsBroken);
  });
}

/** A run that has selected no test fails outside any test. But it is not broken, since it leaves nothing to rerun. */
function isKnownToBeEmpty(run: RunContext, runner: Runner): boolean {
  // The main process of a parallel run loads no spec file, so its total says nothing.
  if (run.role === 'main') return false;
  return runner.total === 0;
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
  if (file && isLoading() && process.exitCode) new FailureRecord().addBrokenRun({ files: [file], selection: '' });
}
