// The recorder hears only of iterations. If a hook fails or calls `this.skip()`, a feature's test has no iteration, so a
// report would not know the test's cells, tags or blocks. This file describes such a test from the feature's model.

import type { RunContext } from '../../../mocha/add-on.js';
import type { Runner, Suite, Test } from '../../../mocha/mocha-types.js';
import { sessions } from '../../../mocha/tests/session.js';
import { type FeatureModel, isFeature } from '../../../model/feature-model.js';
import type { IterationReport } from '../../../model/report.js';
import { NO_ROW, type TestCase } from '../../../runner/rows/test-cases.js';
import { getOrCreate } from '../../../support/collections.js';
import { fillLabel } from '../../../values/printing/labels.js';
import { printRow } from '../print-row.js';
import type { TestNote } from '../recorder.js';
import { hasNote, putNote } from './note.js';

const SKIPPED_BY_HOOK = 'A hook called this.skip().';

const casesByFeature = new WeakMap<Suite, readonly TestCase[]>();
/** An index of the same lists by title. It is made only for a feature that has a test with no iteration. */
const casesByTitle = new WeakMap<readonly TestCase[], Map<string, TestCase>>();

/** Call this with the rows that are selected. A serial run does not know yet whether a report is wanted. */
export function rememberRows(feature: Suite, testCases: readonly TestCase[]): void {
  casesByFeature.set(feature, testCases);
}

/** Puts a note on each test of a feature that a hook has skipped. */
export function noteTestsSkippedByHooks(run: RunContext, runner: Runner): void {
  runner.prependListener('test end', (test) => {
    // The recorder hears later of a test that was pending from the start.
    const isRecorded = hasNote(test) || sessions.get(run.root)?.pendingTests.has(test);
    if (isRecorded || test.state !== 'pending' || !featureOf(run, test)) return;
    putNote(test, (): TestNote => ({ iterations: [], planned: plannedIterationsOf(run, test, SKIPPED_BY_HOOK) }));
  });
}

/** Returns the iterations that a test would have run, or `undefined` for a plain test. */
export function plannedIterationsOf(run: RunContext, test: Test, reason?: string): IterationReport[] | undefined {
  const feature = featureOf(run, test);
  if (!feature) return undefined;
  // Generated rows, and the rows of an async source, are not known before the feature runs.
  const testCases = casesOf(test) ?? [{ row: NO_ROW, name: test.title, skip: undefined }];
  return testCases.map((testCase) => planIteration(feature, testCase, reason));
}

function featureOf({ models }: RunContext, { parent }: Test): FeatureModel | undefined {
  const model = parent && models.get(parent);
  return isFeature(model) ? model : undefined;
}

function casesOf({ parent, title }: Test): readonly TestCase[] | undefined {
  const testCases = parent && casesByFeature.get(parent);
  if (!testCases) return undefined;
  const index = getOrCreate(casesByTitle, testCases, () => new Map(testCases.map((one) => [one.name, one])));
  const ownCase = index.get(title);
  // A test that is not named after a row is a rollup, which runs all the rows.
  return ownCase ? [ownCase] : testCases;
}

function planIteration(feature: FeatureModel, { name, row }: TestCase, reason: string | undefined): IterationReport {
  const status = 'skipped';
  const rowTags = row.marks?.tags ?? [];
  return {
    name,
    index: row.index,
    attempt: 1,
    status,
    duration: 0,
    reason,
    tags: [...new Set([...feature.info.tags, ...rowTags])],
    data: printRow({ data: row.values }),
    blocks: feature.blocks.map((block) => {
      const label = fillLabel(block, row.values, row.index);
      return { keyword: block.keyword, kind: block.kind, label, status, duration: 0 };
    }),
    attachments: [],
  };
}
