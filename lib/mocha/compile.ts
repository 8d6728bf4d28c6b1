import { misuse } from '../model/errors.js';
import type { FeatureModel, LaterTable, TableModel, WhereModel } from '../model/feature-model.js';
import type { GeneratedTable } from '../model/generated-rows.js';
import { nearest, type Reasoned } from '../model/modifiers.js';
import type { Problem } from '../model/problem.js';
import { specsAround } from '../model/spec-model.js';
import { testFailureOf } from '../run/failures/failure-message.js';
import { activity } from '../run/failures/failure.js';
import { type Plan, planOf } from '../run/iteration/plan.js';
import { lifetimeOf, type LifetimeOwner, NO_SHARED_VARIABLES } from '../run/lifetimes/lifetime.js';
import { runOutsideIteration, testLimit } from '../run/lifetimes/outside-iteration.js';
import { strictView } from '../run/lifetimes/strict-view.js';
import { NO_ROW, type TestCase, testCasesOf, whySkipped } from '../run/rows/test-cases.js';
import { tracer } from '../support/trace.js';
import { plainTitle, rowTitles } from '../text/labels.js';
import { checkGenerated, GENERATED_TITLE, GeneratedTest } from './generated-test.js';
import { addHook, closingOnDemand } from './hooks.js';
import { markOnly } from './internals/probe.js';
import { correctTotal } from './internals/runner.js';
import { removeTests } from './internals/suite-tree.js';
import type { Suite } from './mocha-types.js';
import type { Session } from './session.js';
import { FeatureTests } from './tests.js';
import { noteSuite } from './workers/notes.js';

const trace = tracer('compile');

/** Fills a feature's suite with the tests that are selected. */
export function compileFeature(session: Session, suite: Suite, feature: FeatureModel): void {
  noteSuite(suite, feature);
  session.arrangement?.note(suite, feature);
  const repeats = nearest(feature, 'repeat');
  if (repeats) (session.state.repeats ??= new Map()).set(suite, repeats);
  new Compilation(session, suite, feature).start();
  trace?.('%s: %d blocks, %d tests', feature.info.name, feature.blocks.length, suite.tests.length);
}

class Compilation {
  readonly #session: Session;
  readonly #suite: Suite;
  readonly #feature: FeatureModel;
  readonly #plan: Plan;
  readonly #owner: LifetimeOwner;
  readonly #tests: FeatureTests;
  /** Set if no row is to run. */
  readonly #skip: Reasoned | undefined;

  constructor(session: Session, suite: Suite, feature: FeatureModel) {
    const { info, site, modifiers } = feature;
    const timeout = nearest(feature, 'timeout');
    if (timeout !== undefined) suite.timeout(timeout);
    const plan = planOf(feature);
    const owner: LifetimeOwner = {
      kind: 'feature',
      info,
      site,
      modifiers,
      outer: session.ownerOf(feature.outer, suite.parent),
      listeners: plan.listeners,
      timeout: () => suite.timeout(),
      arrangeClose: closingOnDemand(suite, 'end of the feature', () => this.#tests.run.close()),
    };
    owner.outer?.steps?.push(owner);
    this.#session = session;
    this.#suite = suite;
    this.#feature = feature;
    this.#plan = plan;
    this.#owner = owner;
    this.#tests = new FeatureTests(session, suite, plan, owner);
    this.#skip = whySkipped(feature) ?? (suite.isPending() ? { reason: undefined } : undefined);
  }

  start(): void {
    const { where, info } = this.#feature;
    // A mistake is reported whatever the tags are, since it may have kept some of them from being read.
    const problem = this.#findProblem();
    if (problem) return this.#tests.addFailing(problem);
    if (!where) return this.#addAlone(plainTitle(this.#feature), this.#skip);
    if (typeof where.rows === 'function' && (this.#skip || !this.#session.selection.selects(this.#plan.tags)))
      return this.#addAlone(info.name, this.#skip);
    try {
      const table = typeof where.rows === 'function' ? where.rows(info) : where.rows;
      if ('load' in table) this.#addLater(table, where);
      else this.#addRows(table, where, false);
    } catch (error) {
      this.#tests.addFailing({ error, site: where.site });
    }
  }

  #findProblem(): Problem | undefined {
    for (const { problem, modifiers, site } of [...specsAround(this.#feature.outer), this.#feature]) {
      if (problem) return problem;
      const lasting = this.#session.isWorker && modifiers.dirties.find(({ scope }) => scope === 'run');
      if (!lasting) continue;
      const message = `Under --parallel, .dirties() cannot stop the run resource "${lasting.name}", which other workers are using. Give it the scope 'spec'.`;
      return { error: misuse(message), site };
    }
    return undefined;
  }

  #addAlone(name: string, skip: Reasoned | undefined): void {
    if (this.#session.selection.selects(this.#plan.tags))
      this.#tests.add(this.#arranged(testCasesOf(this.#feature, [NO_ROW], [name], skip)));
  }

  #addGenerated(table: GeneratedTable): void {
    checkGenerated(this.#feature, this.#session);
    for (const whole of testCasesOf(this.#feature, [NO_ROW], [GENERATED_TITLE], undefined))
      this.#tests.addGenerated(new GeneratedTest(this.#session, this.#plan, table, whole));
  }

  #addRows(table: TableModel | GeneratedTable, { allowEmpty }: WhereModel, isLate: boolean): void {
    if ('open' in table) return this.#addGenerated(table);
    const { info } = this.#feature;
    const { selection } = this.#session;
    const { tags } = this.#plan;
    const isSelected = selection.selects(tags);
    if (table.rows.length === 0) {
      if (allowEmpty || !isSelected) return this.#addAlone(info.name, { reason: 'It has no rows.' });
      throw misuse(
        'where() was given no rows, so nothing would be tested. If that may happen, pass { allowEmpty: true }.',
      );
    }
    let rows = table.rows.filter(({ marks }) =>
      marks?.tags ? selection.selects([...tags, ...marks.tags]) : isSelected,
    );
    const focused = rows.filter(({ marks }) => marks?.only);
    const isWhole = rows.length === table.rows.length && focused.length === 0;
    if (focused.length > 0) {
      if (isLate)
        throw misuse(
          'A row of an async source cannot be { only }, as other tests have run by then. Use .where(await rows).',
        );
      markOnly(this.#suite);
      rows = focused;
    }
    const cases = this.#arranged(testCasesOf(this.#feature, rows, rowTitles(info.name, table), this.#skip, isWhole));
    if (nearest(this.#feature, 'rollup') && cases.some(({ skip }) => !skip)) this.#tests.addRollup(cases);
    else this.#tests.add(cases);
  }

  #arranged(cases: TestCase[]): TestCase[] {
    return this.#session.arrangement?.rows(this.#suite, cases) ?? cases;
  }

  /** Mocha skips a suite that has no test, so one stands in until the rows are there. */
  #addLater(table: LaterTable, where: WhereModel): void {
    const suite = this.#suite;
    this.#tests.addFailing({ error: misuse('The rows of this feature were never loaded.'), site: where.site });
    addHook(suite, 'beforeAll', 'rows', async () => {
      const runner = this.#session.progress?.runner;
      const counted = runner?.grepTotal(suite) ?? 0;
      removeTests(suite);
      try {
        await this.#addLoaded(table, where);
      } catch (error) {
        this.#tests.addFailing({ error, site: where.site });
      }
      if (runner) correctTotal(runner, runner.grepTotal(suite) - counted);
    });
  }

  async #addLoaded(later: LaterTable, where: WhereModel): Promise<void> {
    const { values, failures } = later.needsFixtures ? await lifetimeOf(this.#owner).enter() : NO_SHARED_VARIABLES;
    const failure = testFailureOf(failures);
    if (failure) return this.#tests.addFailing(failure);
    const shared = strictView(
      { ...values },
      'Only setupSpec, and resources that outlast an iteration, give it variables.',
    );
    const what = activity('where', 'the source of rows', where.site);
    const table = await runOutsideIteration(what, testLimit(this.#suite.timeout()), () => later.load(shared));
    this.#addRows(table as TableModel | GeneratedTable, where, true);
  }
}
