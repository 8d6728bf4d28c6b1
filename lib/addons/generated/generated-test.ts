import type { Test } from '../../mocha/mocha-types.js';
import { replayCommand } from '../../mocha/run/command-line.js';
import { type Search, searches } from '../../mocha/tests/current-test.js';
import type { Session } from '../../mocha/tests/session.js';
import { misuse } from '../../model/errors.js';
import type { FeatureModel } from '../../model/feature-model.js';
import type { GeneratedTable } from '../../model/generated-rows.js';
import { specsAround } from '../../model/spec-model.js';
import type { Plan } from '../../runner/iteration/plan.js';
import type { FeatureRun, TestSettings } from '../../runner/rows/feature-run.js';
import type { Verdict } from '../../runner/rows/row-verdict.js';
import { NO_ROW, type TestCase, testCasesOf } from '../../runner/rows/test-cases.js';
import { fileKey } from '../rerun/failure-record.js';
import { noteRows } from '../rerun/keep-failures.js';
import { GeneratedRun } from './search.js';

export const GENERATED_TITLE = 'generated rows';

/** Refuses what makes no sense for rows that are one test, and differ from run to run. */
function checkGenerated({ modifiers, where }: FeatureModel, session: Session): void {
  const refusal = [
    modifiers.rollup && 'Generated rows are one test already. Remove .rollup().',
    modifiers.stepwise && 'Generated rows cannot be steps, as each must fail or pass by itself. Remove .stepwise().',
    where?.allowEmpty && 'forAll() always gives rows. Remove { allowEmpty: true }.',
    session.arrangement?.choices.at?.row !== undefined &&
      '--at names a row, but generated rows differ from run to run. Leave the row out, and give their --seed.',
  ].find(Boolean);
  if (refusal) throw misuse(refusal);
}

/** The work of the one Mocha test of a feature with generated rows. */
export type GeneratedTest = (test: Test, run: FeatureRun, settings: TestSettings) => Promise<Verdict>;

export function generatedTest(session: Session, plan: Plan, table: GeneratedTable): GeneratedTest {
  checkGenerated(plan.feature, session);
  const [whole] = testCasesOf(plan.feature, [NO_ROW], [GENERATED_TITLE], undefined) as [TestCase];
  let last: Search | undefined;
  return async (test, run, settings) => {
    // With other rows, Mocha's retry would hide a failure that is not flaky at all.
    const before = settings.retried > 0 ? last : undefined;
    const wanted = session.arrangement?.seedsFor(test) ?? [];
    const given = before ? [...new Set([before.search.seed, ...wanted])] : wanted;
    const replay = (seed: number): string | undefined => replayOf(session, plan.feature, test, seed);
    const seeds: number[] = [];
    let verdict: Verdict = 'passed';
    // It may have failed with several seeds, and must pass with each.
    for (const seed of given.length > 0 ? given : [undefined]) {
      const search = new GeneratedRun(run, plan, table, settings);
      last = { search, replay, earlier: before ? [...before.earlier, ...before.search.shown] : [] };
      searches.set(test, last);
      verdict = await search.search(whole, seed, replay);
      if (search.seed !== undefined) seeds.push(search.seed);
      if (verdict !== 'passed') break;
    }
    noteRows(test, { seeds });
    return verdict;
  };
}

function replayOf({ progress }: Session, feature: FeatureModel, { file }: Test, seed: number): string | undefined {
  // A step needs those before it.
  const { position } = (specsAround(feature.outer).find(({ modifiers }) => modifiers.stepwise) ?? feature).site;
  const place = position && `${fileKey(position.file)}:${position.line}`;
  return replayCommand(progress?.options, fileKey(file), place, seed);
}
