import { GENERATED_TITLE, generatedTest } from '../../addons/generated/generated-test.js';
import { raiseAll } from '../../context/bad-tables.js';
import { allowOutside } from '../../context/doubts.js';
import { misuse, type Problem } from '../../model/errors.js';
import type { FeatureModel, LaterTable, TableModel, WhereModel } from '../../model/feature-model.js';
import type { GeneratedTable, RowGenerator } from '../../model/generated-rows.js';
import { inherited, nearest, type Reasoned } from '../../model/modifiers.js';
import { specsAround } from '../../model/spec-model.js';
import { testFailureOf } from '../../runner/failures/failure-message.js';
import { activity } from '../../runner/failures/failure.js';
import { lifetimeOf, NO_SHARED_VARIABLES } from '../../runner/lifetimes/lifetime.js';
import { runOutsideIteration, testLimit } from '../../runner/lifetimes/outside-iteration.js';
import { strictView } from '../../runner/lifetimes/strict-view.js';
import { NO_ROW, testCasesOf } from '../../runner/rows/test-cases.js';
import { tracer } from '../../support/stderr.js';
import { plainTitle, rowTitles } from '../../values/printing/labels.js';
import { markOnly } from '../internals/insertion-point.js';
import { correctTotal } from '../internals/runner.js';
import { removeTests } from '../internals/suite-tree.js';
import type { Suite } from '../mocha-types.js';
import { noteSuite } from '../workers/notes.js';
import { addHook } from './hooks.js';
import type { Session } from './session.js';
import { FeatureTests } from './tests.js';

const trace = tracer('compile');

/** Fills a feature's suite with the tests that are selected. */
export function compileFeature(session: Session, suite: Suite, feature: FeatureModel): void {
  noteSuite(suite, feature);
  session.arrangement?.note(suite, feature);
  const [repeats, timeout] = [nearest(feature, 'repeat'), nearest(feature, 'timeout')];
  if (repeats) (session.state.repeats ??= new Map()).set(suite, repeats);
  if (timeout !== undefined) suite.timeout(timeout);
  const undo = allowOutside(inherited(feature, 'allowed'));
  addTests(new FeatureTests(session, suite, feature));
  undo();
  trace?.('%s: %d blocks, %d tests', feature.info.name, feature.blocks.length, suite.tests.length);
}

function addTests(tests: FeatureTests): void {
  const { session, plan, skip } = tests;
  const { where, info } = plan.feature;
  // A mistake is reported whatever the tags are, since it may have kept some of them from being read.
  const problem = findProblem(plan.feature, session) ?? raiseAll(where?.doubts ?? []);
  if (problem) return tests.addFailing(problem);
  if (!where) return addAlone(tests, plainTitle(plan.feature), skip);
  if (typeof where.rows === 'function' && (skip || !session.selection.selects(plan.tags)))
    return addAlone(tests, info.name, skip);
  try {
    const table = typeof where.rows === 'function' ? where.rows(info) : where.rows;
    if ('load' in table) addLater(tests, table, where);
    else addRows(tests, table, where, false);
  } catch (error) {
    tests.addFailing({ error, site: where.site });
  }
}

function findProblem(feature: FeatureModel, { isWorker }: Session): Problem | undefined {
  for (const { problem, modifiers, site } of [...specsAround(feature.outer), feature]) {
    if (problem) return problem;
    const lasting = isWorker && modifiers.dirties.find(({ scope }) => scope === 'run');
    if (!lasting) continue;
    const message = `Under --parallel, .dirties() cannot stop the run resource "${lasting.name}", which other workers are using. Give it the scope 'spec'.`;
    return { error: misuse(message), site };
  }
  return undefined;
}

function addAlone(tests: FeatureTests, name: string, skip: Reasoned | undefined): void {
  const { feature, tags } = tests.plan;
  if (tests.session.selection.selects(tags)) tests.add(testCasesOf(feature, [NO_ROW], [name], skip), false);
}

function addRows(tests: FeatureTests, table: TableModel | GeneratedTable, where: WhereModel, isLate: boolean): void {
  const { session, plan, skip } = tests;
  if ('open' in table) {
    const open = async (): Promise<RowGenerator> => {
      const generator = await table.open();
      tests.rowCount = generator.rows;
      return generator;
    };
    return tests.addRunning(GENERATED_TITLE, generatedTest(session, plan, { shrinkTime: table.shrinkTime, open }));
  }
  tests.rowCount = table.rows.length;
  const [{ feature, tags }, { selection }] = [plan, session];
  const isSelected = selection.selects(tags);
  if (table.rows.length === 0) {
    if (where.allowEmpty || !isSelected) return addAlone(tests, feature.info.name, { reason: 'It has no rows.' });
    throw misuse(
      'where() was given no rows, so nothing would be tested. If that may happen, pass { allowEmpty: true }.',
    );
  }

  let rows = table.rows.filter(({ marks }) => (marks?.tags ? selection.selects([...tags, ...marks.tags]) : isSelected));
  const focused = rows.filter(({ marks }) => marks?.only);
  const isWhole = rows.length === table.rows.length && focused.length === 0;
  if (focused.length > 0) {
    if (isLate)
      throw misuse(
        'A row of an async source cannot be { only }, as other tests have run by then. Use .where(await rows).',
      );
    markOnly(tests.suite);
    rows = focused;
  }
  const cases = testCasesOf(feature, rows, rowTitles(feature.info.name, table), skip, isWhole);
  tests.add(cases, nearest(feature, 'rollup') === true);
}

/** Mocha skips a suite that has no test, so one stands in until the rows are there. */
function addLater(tests: FeatureTests, table: LaterTable, where: WhereModel): void {
  const { suite, session } = tests;
  tests.addFailing({ error: misuse('The rows of this feature were never loaded.'), site: where.site });
  addHook(suite, 'beforeAll', 'rows', async () => {
    const runner = session.progress?.runner;
    const counted = runner?.grepTotal(suite) ?? 0;
    removeTests(suite);
    const undo = allowOutside(inherited(tests.plan.feature, 'allowed'));
    await addLoaded(tests, table, where).catch((error: unknown) => tests.addFailing({ error, site: where.site }));
    undo();
    if (runner) correctTotal(runner, runner.grepTotal(suite) - counted);
  });
}

async function addLoaded(tests: FeatureTests, later: LaterTable, where: WhereModel): Promise<void> {
  const { values, failures } = later.needsFixtures ? await lifetimeOf(tests.owner).enter() : NO_SHARED_VARIABLES;
  const failure = testFailureOf(failures);
  if (failure) return tests.addFailing(failure);
  const shared = strictView(
    { ...values },
    'Only setupSpec, and resources that outlast an iteration, give it variables.',
  );
  const what = activity('where', 'the source of rows', where.site);
  const table = await runOutsideIteration(what, testLimit(tests.suite.timeout()), () => later.load(shared));
  addRows(tests, table as TableModel | GeneratedTable, where, true);
}
