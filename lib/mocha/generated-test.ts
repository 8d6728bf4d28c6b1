import { misuse } from '../model/errors.js';
import type { FeatureModel } from '../model/feature-model.js';
import type { GeneratedTable } from '../model/generated-rows.js';
import { specsAround } from '../model/spec-model.js';
import type { Plan } from '../run/iteration/plan.js';
import type { FeatureRun, TestSettings } from '../run/rows/feature-run.js';
import { GeneratedRun } from '../run/rows/generated-run.js';
import type { Verdict } from '../run/rows/row-verdict.js';
import type { TestCase } from '../run/rows/test-cases.js';
import { type Search, searches } from './current-test.js';
import type { Test } from './mocha-types.js';
import { noteRows } from './rerunning/keep-failures.js';
import { fileKey } from './rerunning/last-failures.js';
import { replayCommand } from './rerunning/rerun-command.js';
import type { Session } from './session.js';

export const GENERATED_TITLE = 'generated rows';

/** Refuses what makes no sense for rows that are one test, and differ from run to run. */
export function checkGenerated({ modifiers, where }: FeatureModel, session: Session): void {
  const refusal = [
    modifiers.rollup && 'Generated rows are one test already. Remove .rollup().',
    modifiers.stepwise && 'Generated rows cannot be steps, as each must fail or pass by itself. Remove .stepwise().',
    where?.allowEmpty && 'forAll() always gives rows. Remove { allowEmpty: true }.',
    session.arrangement?.choices.at?.row !== undefined &&
      '--at names a row, but generated rows differ from run to run. Leave the row out, and give their --seed.',
  ].find(Boolean);
  if (refusal) throw misuse(refusal);
}

/** The one Mocha test of a feature with generated rows. */
export class GeneratedTest {
  readonly #session: Session;
  readonly #plan: Plan;
  readonly #table: GeneratedTable;
  readonly #whole: TestCase;
  #last: Search | undefined;

  constructor(session: Session, plan: Plan, table: GeneratedTable, whole: TestCase) {
    this.#session = session;
    this.#plan = plan;
    this.#table = table;
    this.#whole = whole;
  }

  async run(test: Test, run: FeatureRun, settings: TestSettings): Promise<Verdict> {
    // With other rows, Mocha's retry would hide a failure that is not flaky at all.
    const before = settings.retried > 0 ? this.#last : undefined;
    const wanted = this.#session.arrangement?.seedsFor(test) ?? [];
    const given = before ? [...new Set([before.search.seed, ...wanted])] : wanted;
    const replay = (used: number): string | undefined => this.#replay(test, used);
    const seeds: number[] = [];
    let verdict: Verdict = 'passed';
    // It may have failed with several seeds, and must pass with each.
    for (const seed of given.length > 0 ? given : [undefined]) {
      const search = new GeneratedRun(run, this.#plan, this.#table, settings);
      this.#last = { search, replay, earlier: before ? [...before.earlier, ...before.search.shown] : [] };
      searches.set(test, this.#last);
      verdict = await search.search(this.#whole, seed, replay);
      if (search.seed !== undefined) seeds.push(search.seed);
      if (verdict !== 'passed') break;
    }
    noteRows(test, { seeds });
    return verdict;
  }

  #replay({ file }: Test, seed: number): string | undefined {
    const { feature } = this.#plan;
    // A step needs those before it.
    const { position } = (specsAround(feature.outer).find(({ modifiers }) => modifiers.stepwise) ?? feature).site;
    const place = position && `${fileKey(position.file)}:${position.line}`;
    return replayCommand(this.#session.progress?.options, fileKey(file), place, seed);
  }
}
