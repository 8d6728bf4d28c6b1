import { misuse } from '../model/errors.js';
import type { FeatureModel, Problem, TableModel } from '../model/feature.js';
import { isCondition } from '../model/grammar.js';
import { activity, failureOf } from '../run/failure.js';
import { errorFor } from '../run/failure-message.js';
import { type Case, FeatureRun } from '../run/feature-run.js';
import { Lifetime } from '../run/lifetime.js';
import { planOf } from '../run/plan.js';
import { tracer } from '../support/trace.js';
import { plainTitle, rowTitles } from '../text/labels.js';
import { addClosingHook } from './hooks.js';
import type { Session } from './session.js';
import { FeatureTests } from './tests.js';
import type { Suite } from './types.js';

const trace = tracer('compile');

/** Fills a feature's suite with its tests. */
export function compileFeature(session: Session, suite: Suite, feature: FeatureModel): void {
  const { info, site, where, modifiers } = feature;
  if (modifiers.timeout !== undefined) suite.timeout(modifiers.timeout);
  const plan = planOf(feature);
  const lifetime: Lifetime = new Lifetime(
    { kind: 'feature', info, site, audience: plan.audience },
    session.lifetime,
    () => addClosingHook(suite, 'end of the feature', () => lifetime.close()),
  );
  const tests = new FeatureTests(session, suite, new FeatureRun(plan, lifetime));
  const alone = (name: string): Case => ({ row: { index: 0, values: {} }, name });
  const fail = (problem: Problem): void => tests.addFailing(info.name, () => problemError(problem));
  const unwritten = whyUnwritten(feature);
  const add = (one: Case): void => (unwritten ? tests.addPending(one, unwritten) : tests.add(one));

  if (feature.problem) fail(feature.problem);
  else if (!where) add(alone(plainTitle(feature)));
  else {
    try {
      const table = where.load();
      if (table.rows.length > 0) for (const one of casesOf(info.name, table)) add(one);
      else if (where.allowEmpty) tests.addPending(alone(info.name), 'It has no rows.');
      else
        throw misuse(
          'where() was given no rows, so nothing would be tested. If that may happen, pass { allowEmpty: true }.',
        );
    } catch (error) {
      fail({ error, site: where.site });
    }
  }
  trace?.('%s: %d blocks, %d tests', info.name, feature.blocks.length, suite.tests.length);
}

function casesOf(name: string, table: TableModel): Case[] {
  const titles = rowTitles(name, table);
  return table.rows.map((row, position) => ({ row, name: titles[position] ?? name }));
}

function whyUnwritten({ blocks }: FeatureModel): string | undefined {
  if (blocks.length === 0) return 'It has no blocks yet.';
  const isBare = blocks.some(({ kind, body, clause }) => isCondition(kind) && !body && !clause);
  return isBare ? 'A condition has no body yet.' : undefined;
}

function problemError({ error, site }: Problem): Error {
  const failure = failureOf(error, activity('feature', 'the declaration', site));
  return errorFor({ failures: [failure], context: [`Declared at ${site.toString()}.`] });
}
