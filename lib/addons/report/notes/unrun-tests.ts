// When a hook fails, Mocha drops the remaining tests of its suite, and reports nothing about them. So that a report can
// list those tests, they are described in a note on the hook.

import type { RunContext } from '../../../mocha/add-on.js';
import { isSelectedBy } from '../../../mocha/internals/runner.js';
import { originalOf } from '../../../mocha/internals/running-test.js';
import { everyTestIn } from '../../../mocha/internals/suite-tree.js';
import type { Runner, Suite, Test } from '../../../mocha/mocha-types.js';
import { titlesOf } from '../../../mocha/test-tree.js';
import type { Group, SuiteReport, TestReport } from '../../../model/report.js';
import { getOrCreate } from '../../../support/collections.js';
import { addBlockCode } from '../details/block-code.js';
import { reportSuite, reportTest } from '../item-report.js';
import { isFullReportWanted } from '../report-mode.js';
import { noteOf, putNote } from './note.js';
import { plannedIterationsOf } from './planned-iterations.js';
import type { SuiteNote } from './suite-note.js';

/** It is empty if the hook has kept no test from running. */
export type HookNote = Pick<TestReport, 'unrun' | 'heldUp'>;

export function noteUnrunTests(run: RunContext, runner: Runner): void {
  /** The tests that have ended, and those that the note of some hook lists already. */
  const accountedFor = new WeakSet<Test>();

  function claimUnrunTests(suite: Suite): HookNote {
    const unrun = everyTestIn(suite).filter((test) => !accountedFor.has(test) && isSelectedBy(runner, test));
    if (unrun.length === 0) return {};
    for (const test of unrun) accountedFor.add(test);
    const depth = titlesOf(suite).length;
    return {
      // Each title is from the hook's suite downwards, such as `inner suite › a test`.
      unrun: unrun.map((test) => titlesOf(test).slice(depth).join(' › ')),
      heldUp: isFullReportWanted() ? treeOf(run, unrun) : undefined,
    };
  }

  runner.prependListener('test end', (test) => accountedFor.add(originalOf(test)));

  runner.prependListener('fail', (runnable) => {
    const suite = runnable.parent;
    if (runnable.type !== 'hook' || !suite) return;
    // The note is first read when the file or the run has ended. The note is kept, because a second call of
    // `claimUnrunTests` would find no tests left.
    let note: HookNote | undefined;
    putNote(runnable, () => {
      note ??= claimUnrunTests(suite);
      return note;
    });
  });
}

/** Returns the tests inside copies of their suites. */
function treeOf(run: RunContext, tests: readonly Test[]): Group {
  const root: Group = { tests: [], suites: [] };
  const copies = new Map<Suite, SuiteReport>();

  function copyOf(suite: Suite | undefined, file: string | undefined): Group {
    if (!suite || suite.root) return root;
    return getOrCreate(copies, suite, () => {
      const copy = emptyCopyOf(suite, file);
      copyOf(suite.parent, file).suites.push(copy);
      return copy;
    });
  }

  for (const test of tests) {
    const report = reportTest(test, 'skipped', undefined);
    report.planned = plannedIterationsOf(run, test);
    copyOf(test.parent, report.file).tests.push(report);
  }
  return root;
}

function emptyCopyOf(suite: Suite, file: string | undefined): SuiteReport {
  const note = (noteOf(suite) ?? {}) as Partial<SuiteNote>;
  const copy = { ...reportSuite(suite, note), file };
  if (note.details) addBlockCode(copy, note.details);
  return copy;
}
