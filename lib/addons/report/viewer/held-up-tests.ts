// A report keeps the tests that a failed hook has held up inside that hook. The page shows them where they were declared,
// so that each has the card, the table and the tags that it has in any other run.

import type { Group, Report, SuiteReport, TestReport } from '../../../model/report.js';
import { compareFiles } from '../assemble.js';
import { testsIn } from '../queries.js';

interface FailedHook {
  readonly hook: TestReport;
  /** The suites that were running when the hook failed, outermost first. */
  readonly openSuites: readonly SuiteReport[];
}

/** Adds the tests that did not run to the suites of `report`. Returns the hook that held up each of those tests. */
export function insertHeldUpTests(report: Report): Map<TestReport, TestReport> {
  const hooksByTest = new Map<TestReport, TestReport>();
  for (const { hook, openSuites } of hooksThatHeldUpTests(report, [])) {
    const heldUp = hook.heldUp ?? groupOfTitles(hook);
    for (const test of testsIn(heldUp)) hooksByTest.set(test, hook);
    const target = hook.heldUp ? report : (openSuites.at(-1) ?? report);
    insertInto(target, heldUp, openSuites);
  }
  report.tests.sort(compareFiles);
  report.suites.sort(compareFiles);
  return hooksByTest;
}

function hooksThatHeldUpTests({ tests, suites }: Group, openSuites: readonly SuiteReport[]): FailedHook[] {
  const ownHooks = tests.filter(({ unrun }) => unrun !== undefined).map((hook) => ({ hook, openSuites }));
  const innerHooks = suites.flatMap((suite) => hooksThatHeldUpTests(suite, [...openSuites, suite]));
  return [...ownHooks, ...innerHooks];
}

/** A report from an older release has only the titles of the tests. They are shown beside the hook. */
function groupOfTitles({ unrun = [], file }: TestReport): Group {
  const tests = unrun.map((title): TestReport => ({
    kind: 'test',
    title,
    file,
    status: 'skipped',
    duration: 0,
    iterations: [],
  }));
  return { tests, suites: [] };
}

function insertInto(target: Group, heldUp: Group, openSuites: readonly SuiteReport[]): void {
  for (const test of heldUp.tests) target.tests.push(test);
  // In a merged report, each shard may have a copy of one suite. The copy that holds the hook is preferred.
  const candidates = [...openSuites.slice(0, 1), ...target.suites];
  for (const copy of heldUp.suites) {
    const original = candidates.find((suite) => isSameSuite(suite, copy));
    if (!original) {
      target.suites.push(copy);
      continue;
    }
    // A suite has no file if it holds nothing but a hook of the root suite.
    original.file ??= copy.file;
    insertInto(original, copy, original === openSuites[0] ? openSuites.slice(1) : []);
  }
}

function isSameSuite(suite: SuiteReport, copy: SuiteReport): boolean {
  const isInSameFile = suite.file === undefined || suite.file === copy.file;
  return isInSameFile && suite.name === copy.name && suite.order === copy.order && suite.line === copy.line;
}
