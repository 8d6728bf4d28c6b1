import { misuse } from '../model/errors.js';
import type { FeatureModel, LaterTable, Problem, TableModel, WhereModel } from '../model/feature.js';
import { isCondition } from '../model/grammar.js';
import { errand, testLimit } from '../run/errand.js';
import { activity, failureOf } from '../run/failure.js';
import { errorFor } from '../run/failure-message.js';
import { type Case, FeatureRun } from '../run/feature-run.js';
import { Lifetime } from '../run/lifetime.js';
import { planOf } from '../run/plan.js';
import { tracer } from '../support/trace.js';
import { plainTitle, rowTitles } from '../text/labels.js';
import { addClosingHook, addHook } from './hooks.js';
import { markOnly } from './probe.js';
import type { Session } from './session.js';
import { FeatureTests } from './tests.js';
import type { Suite } from './types.js';

const trace = tracer('compile');

/** Fills a feature's suite with its tests. */
export function compileFeature(session: Session, suite: Suite, feature: FeatureModel): void {
  new Compilation(session, suite, feature).start();
  trace?.('%s: %d blocks, %d tests', feature.info.name, feature.blocks.length, suite.tests.length);
}

class Compilation {
  readonly #suite: Suite;
  readonly #feature: FeatureModel;
  readonly #tests: FeatureTests;
  /** Set if no row is to run. */
  readonly #skip: Case['skip'];

  constructor(session: Session, suite: Suite, feature: FeatureModel) {
    const { info, site, modifiers } = feature;
    if (modifiers.timeout !== undefined) suite.timeout(modifiers.timeout);
    const plan = planOf(feature);
    const lifetime: Lifetime = new Lifetime(
      { kind: 'feature', info, site, audience: plan.audience },
      session.lifetime,
      () => addClosingHook(suite, 'end of the feature', () => lifetime.close()),
    );
    this.#suite = suite;
    this.#feature = feature;
    this.#tests = new FeatureTests(session, suite, new FeatureRun(plan, lifetime));
    this.#skip = whyUnwritten(feature) ?? (suite.isPending() ? { reason: undefined } : undefined);
  }

  start(): void {
    const { problem, where, info } = this.#feature;
    if (problem) this.#fail(problem);
    else if (!where) this.#addAlone(plainTitle(this.#feature), this.#skip);
    else if (typeof where.rows === 'function' && this.#skip) this.#addAlone(info.name, this.#skip);
    else {
      try {
        const table = typeof where.rows === 'function' ? where.rows(info) : where.rows;
        if (typeof table === 'function') this.#addLater(table, where);
        else this.#addRows(table, where, false);
      } catch (error) {
        this.#fail({ error, site: where.site });
      }
    }
  }

  #addAlone(name: string, skip: Case['skip']): void {
    this.#tests.add({ row: { index: 0, values: {}, marks: undefined }, name, skip });
  }

  #addRows(table: TableModel, { allowEmpty }: WhereModel, isLate: boolean): void {
    const { name } = this.#feature.info;
    if (table.rows.length === 0) {
      if (allowEmpty) return this.#addAlone(name, { reason: 'It has no rows.' });
      throw misuse(
        'where() was given no rows, so nothing would be tested. If that may happen, pass { allowEmpty: true }.',
      );
    }
    const titles = rowTitles(name, table);
    let cases = table.rows.map((row): Case => ({
      row,
      name: titles[row.index] ?? name,
      skip: this.#skip ?? reasoned(row.marks?.skip),
    }));
    if (cases.some(({ row }) => row.marks?.only)) {
      if (isLate)
        throw misuse(
          'A row of an async source cannot be { only }, as other tests have run by then. Use .where(await rows).',
        );
      markOnly(this.#suite);
      cases = cases.filter(({ row }) => row.marks?.only);
    }
    for (const one of cases) this.#tests.add(one);
  }

  /** Mocha skips a suite that has no test, so one stands in until the rows are there. */
  #addLater(load: LaterTable, where: WhereModel): void {
    const suite = this.#suite;
    this.#fail({ error: misuse('The rows of this feature were never loaded.'), site: where.site });
    addHook(suite, 'beforeAll', 'rows', async () => {
      suite.tests = [];
      try {
        const table = await errand(
          activity('where', 'the source of rows', where.site),
          testLimit(suite.timeout()),
          load,
        );
        this.#addRows(table as TableModel, where, true);
      } catch (error) {
        this.#fail({ error, site: where.site });
      }
    });
  }

  #fail({ error, site }: Problem): void {
    const failure = failureOf(error, activity('feature', 'the declaration', site));
    this.#tests.addFailing(this.#feature.info.name, () =>
      errorFor({ failures: [failure], context: [`Declared at ${site.toString()}.`] }),
    );
  }
}

function reasoned(mark: boolean | string | undefined): Case['skip'] {
  return mark ? { reason: mark === true ? undefined : mark } : undefined;
}

function whyUnwritten({ blocks }: FeatureModel): Case['skip'] {
  if (blocks.length === 0) return { reason: 'It has no blocks yet.' };
  const isBare = blocks.some(({ kind, body, clause }) => isCondition(kind) && !body && !clause);
  return isBare ? { reason: 'A condition has no body yet.' } : undefined;
}
