// Fills a feature's suite with a test for each row that is selected.

import { raiseTableDoubts } from '../../context/bad-tables.js';
import { allowDoubtsOutsideIterations } from '../../context/doubts.js';
import { misuse, type Problem } from '../../model/errors.js';
import {
  type AsyncTable,
  type FeatureModel,
  type GeneratedTable,
  isGeneratedTable,
  type RowModel,
  type Table,
  type TableModel,
  type WhereModel,
} from '../../model/feature-model.js';
import { inherited, type Mark, nearest } from '../../model/modifiers.js';
import { specsAround } from '../../model/spec-model.js';
import { testFailureOf } from '../../runner/failures/failure-message.js';
import { createActivity } from '../../runner/failures/failure.js';
import { lifetimeOf, NO_SHARED_VARIABLES } from '../../runner/lifetimes/lifetime.js';
import { runOutsideIteration, testLimit } from '../../runner/lifetimes/outside-iteration.js';
import { strictView } from '../../runner/lifetimes/strict-view.js';
import { NO_ROW, type TestCase, testCasesOf } from '../../runner/rows/test-cases.js';
import { tracer } from '../../support/stderr.js';
import { plainTitle, rowTitles } from '../../values/printing/labels.js';
import { markOnly } from '../internals/insertion-point.js';
import { correctTotal } from '../internals/runner.js';
import { removeTests } from '../internals/suite-tree.js';
import type { Suite } from '../mocha-types.js';
import { FeatureTests } from './feature-tests.js';
import { addHook } from './hooks.js';
import type { Session } from './session.js';
import { RowBody, type TestBody } from './test-body.js';

const trace = tracer('compile');

export function compileFeature(session: Session, suite: Suite, model: FeatureModel): void {
  const timeout = nearest(model, 'timeout');
  if (timeout !== undefined) suite.timeout(timeout);
  const undo = allowDoubtsOutsideIterations(inherited(model, 'allowed'));
  addTests(new FeatureTests(session, suite, model));
  undo();
  trace?.('%s: %d blocks, %d tests', model.info.name, model.blocks.length, suite.tests.length);
}

function addTests(feature: FeatureTests): void {
  const { model, plan, skip } = feature;
  const { where, info } = model;
  // A mistake is reported whatever the tags are, since the mistake may have kept some of the feature's tags from being
  // read.
  const problem = findProblem(feature) ?? raiseTableDoubts(where?.doubts ?? []);
  if (problem) return feature.addFailingTest(problem);
  if (!where) return addSingleTest(feature, plainTitle(model), skip);
  // A function is asked for its rows only if they are going to run.
  if (typeof where.rows === 'function') {
    const willRun = !skip && isSelected(feature, plan.tags);
    if (!willRun) return addSingleTest(feature, info.name, skip);
  }
  try {
    const table = typeof where.rows === 'function' ? where.rows(info) : where.rows;
    const isAsync = 'load' in table;
    if (isAsync) addRowsLater(feature, table, where);
    else addTable(feature, table, where, { hasRunBegun: false });
  } catch (error) {
    feature.addFailingTest({ error, site: where.site });
  }
}

function findProblem({ model, session }: FeatureTests): Problem | undefined {
  for (const { problem, modifiers, site } of [...specsAround(model.outer), model]) {
    if (problem) return problem;
    const runResource = modifiers.dirties.find(({ scope }) => scope === 'run');
    if (!runResource || session.run.role !== 'worker') continue;
    const message =
      `Under --parallel, .dirties() cannot stop the run resource "${runResource.name}", which other workers are using. ` +
      "Give it the scope 'spec'.";
    return { error: misuse(message), site };
  }
  return undefined;
}

function isSelected({ session }: FeatureTests, tags: readonly string[]): boolean {
  return session.run.hooks.every((hooks) => hooks.selectsTags?.(tags) ?? true);
}

/** For a feature with no rows, or with rows that are not read. */
function addSingleTest(feature: FeatureTests, title: string, skip: Mark | undefined): void {
  if (!isSelected(feature, feature.plan.tags)) return;
  const testCases = testCasesOf([NO_ROW], [title], skip);
  addTestForEach(feature, chooseRows(feature, testCases));
}

/**
 * Adds the tests for a table. `hasRunBegun` is true for the table of an async source, which is loaded during the run.
 */
function addTable(feature: FeatureTests, table: Table, where: WhereModel, timing: { hasRunBegun: boolean }): void {
  for (const hooks of feature.session.run.hooks) hooks.rowsRead?.(feature, table);
  if (isGeneratedTable(table)) return addGeneratedRows(feature, table);
  const { name } = feature.model.info;
  feature.rows = table.rows;
  feature.rowCount = table.rows.length;
  if (table.rows.length === 0) {
    const isAllowed = where.allowEmpty || !isSelected(feature, feature.plan.tags);
    if (isAllowed) return addSingleTest(feature, name, { reason: 'It has no rows.' });
    throw misuse(
      'where() was given no rows, so nothing would be tested. If that may happen, pass { allowEmpty: true }.',
    );
  }

  const rows = focusedRows(feature, selectedRows(feature, table), timing.hasRunBegun);
  const titles = rowTitles(name, table);
  const testCases = chooseRows(feature, testCasesOf(rows, titles, feature.skip));
  const body = bodyFromAddOn(feature, testCases);
  if (body) feature.addTest(body);
  else addTestForEach(feature, testCases);
}

function addGeneratedRows(feature: FeatureTests, table: GeneratedTable): void {
  feature.rows = undefined;
  const body = bodyFromAddOn(feature, table);
  if (!body) throw misuse('This build of blockspec cannot run generated rows.');
  feature.addTest(body);
}

function selectedRows(feature: FeatureTests, table: TableModel): RowModel[] {
  const { tags } = feature.plan;
  const isFeatureSelected = isSelected(feature, tags);
  return table.rows.filter(({ marks }) =>
    marks?.tags ? isSelected(feature, [...tags, ...marks.tags]) : isFeatureSelected,
  );
}

/** The rows that are marked as `only`, or else all of them. */
function focusedRows({ suite }: FeatureTests, rows: RowModel[], hasRunBegun: boolean): RowModel[] {
  const focused = rows.filter(({ marks }) => marks?.only);
  if (focused.length === 0) return rows;
  if (hasRunBegun)
    throw misuse(
      'A row of an async source cannot be { only }, as other tests have run by then. Use .where(await rows).',
    );
  markOnly(suite);
  return focused;
}

function chooseRows(feature: FeatureTests, testCases: readonly TestCase[]): readonly TestCase[] {
  let chosen = testCases;
  for (const hooks of feature.session.run.hooks) chosen = hooks.chooseRows?.(feature, chosen) ?? chosen;
  return chosen;
}

function bodyFromAddOn(feature: FeatureTests, rows: readonly TestCase[] | GeneratedTable): TestBody | undefined {
  for (const hooks of feature.session.run.hooks) {
    const body = hooks.createBody?.(feature, rows);
    if (body) return body;
  }
  return undefined;
}

function addTestForEach(feature: FeatureTests, testCases: readonly TestCase[]): void {
  for (const testCase of testCases) {
    if (testCase.skip) feature.addPendingTest(testCase, testCase.skip);
    else feature.addTest(new RowBody(testCase));
  }
}

/**
 * Mocha skips a suite that has no test, so a placeholder test is added. A "before all" hook then replaces it with the
 * tests of the loaded rows.
 */
function addRowsLater(feature: FeatureTests, table: AsyncTable, where: WhereModel): void {
  const { suite, session, model } = feature;
  feature.addFailingTest({ error: misuse('The rows of this feature were never loaded.'), site: where.site });
  addHook(suite, 'beforeAll', 'rows', async () => {
    const runner = session.run.progress?.runner;
    const countBefore = runner?.grepTotal(suite) ?? 0;
    removeTests(suite);
    const undo = allowDoubtsOutsideIterations(inherited(model, 'allowed'));
    await loadAndAdd(feature, table, where).catch((error: unknown) =>
      feature.addFailingTest({ error, site: where.site }),
    );
    undo();
    if (runner) correctTotal(runner, runner.grepTotal(suite) - countBefore);
  });
}

async function loadAndAdd(feature: FeatureTests, source: AsyncTable, where: WhereModel): Promise<void> {
  const { values, failures } = source.needsFixtures ? await lifetimeOf(feature.owner).enter() : NO_SHARED_VARIABLES;
  const failure = testFailureOf(failures);
  if (failure) return feature.addFailingTest(failure);
  const shared = strictView(
    { ...values },
    'Only setupSpec, and resources that outlast an iteration, give it variables.',
  );
  const activity = createActivity('where', 'the source of rows', where.site);
  const table = await runOutsideIteration(activity, testLimit(feature.suite.timeout()), () => source.load(shared));
  addTable(feature, table as Table, where, { hasRunBegun: true });
}
