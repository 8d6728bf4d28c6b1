// Runs the rows of `forAll` as one Mocha test.

import type { AddOn, CompiledFeature, RunContext } from '../../mocha/add-on.js';
import type { Test } from '../../mocha/mocha-types.js';
import { asFileArgument, baseCommandOf, shellQuote } from '../../mocha/run/command-line.js';
import { fileKey } from '../../mocha/test-tree.js';
import type { TestBody, TestResult } from '../../mocha/tests/test-body.js';
import { misuse } from '../../model/errors.js';
import { type FeatureModel, isGeneratedTable } from '../../model/feature-model.js';
import { specsAround } from '../../model/spec-model.js';
import type { FeatureRun, TestSettings } from '../../runner/rows/feature-run.js';
import { awaitPromise, type Resume } from '../../support/routine.js';
import type { Dictionary } from '../../support/type-guards.js';
import { type ShownRows, showOnlyRows } from '../report/recorder.js';
import type { ArbitraryTable } from './generated-rows.js';
import { Search } from './search.js';

const TITLE = 'generated rows';
/** In a list of seeds, this lets the search choose a seed itself. */
const ANY_SEED = undefined;
/** Matches the end of `--at=cart.spec.ts:12#3`. */
const ROW_SUFFIX = /#\d+$/;

export const generated: AddOn = {
  attach: (run) => ({
    createBody(feature, rows) {
      if (!isGeneratedTable(rows)) return undefined;
      checkCompatibility(feature.model, run);
      return new GeneratedBody(feature, rows as ArbitraryTable, run);
    },
  }),
};

/** Refuses what makes no sense for rows that are one test, and differ from run to run. */
function checkCompatibility({ modifiers, where }: FeatureModel, run: RunContext): void {
  if ('rollup' in modifiers) throw misuse('Generated rows are one test already. Remove .rollup().');
  if (modifiers.stepwise)
    throw misuse('Generated rows cannot be steps, as each must fail or pass by itself. Remove .stepwise().');
  if (where?.allowEmpty) throw misuse('forAll() always gives rows. Remove { allowEmpty: true }.');
  if (ROW_SUFFIX.test(run.options['at'] ?? ''))
    throw misuse(
      '--at names a row, but generated rows differ from run to run. Leave the row out, and give their --seed.',
    );
}

class GeneratedBody implements TestBody {
  readonly title = TITLE;
  readonly hasManyRows = true;
  readonly #feature: CompiledFeature;
  readonly #table: ArbitraryTable;
  readonly #run: RunContext;
  /** The latest search. If Mocha has retried the test, `earlierRows` are the rows that reports show for its earlier tries. */
  #latest: { readonly search: Search; readonly earlierRows: readonly Dictionary[] } | undefined;

  constructor(feature: CompiledFeature, table: ArbitraryTable, run: RunContext) {
    this.#feature = feature;
    this.#table = table;
    this.#run = run;
  }

  run(featureRun: FeatureRun, settings: TestSettings, finish: Resume, test: Test): void {
    awaitPromise(this.#searchWithEachSeed(featureRun, settings, test), finish);
  }

  /** A rerun may ask for several seeds with which the test has failed before. The test must then pass with each. */
  async #searchWithEachSeed(featureRun: FeatureRun, settings: TestSettings, test: Test): Promise<TestResult> {
    const previousTry = settings.retried > 0 ? this.#latest : undefined;
    const earlierRows = previousTry ? [...previousTry.earlierRows, ...previousTry.search.shownRows] : [];
    const seedsToTry = this.#seedsToTry(test, previousTry?.search);
    const replay = (seed: number): string | undefined => this.#replayCommand(test, seed);

    const seeds: number[] = [];
    for (const seed of seedsToTry) {
      const search = new Search(this.#feature, this.#table, featureRun, settings);
      this.#latest = { search, earlierRows };
      showOnlyRows(test, () => reportOf(search, earlierRows, replay));
      const verdict = await search.run(TITLE, seed, replay);
      if (search.seed !== undefined) seeds.push(search.seed);
      if (verdict !== 'passed') return { verdict, seeds };
    }
    return { verdict: 'passed', seeds };
  }

  #seedsToTry(test: Test, failedSearch: Search | undefined): readonly (number | undefined)[] {
    const seeds = this.#seedsFromAddOns(test);
    // A retry by Mocha starts with the seed that failed. With a new seed the retry could pass on other rows, and so
    // hide a failure that is not flaky at all.
    if (failedSearch) return [...new Set([failedSearch.seed, ...seeds])];
    return seeds.length > 0 ? seeds : [ANY_SEED];
  }

  #seedsFromAddOns(test: Test): readonly number[] {
    const answers = this.#run.hooks.map((hooks) => hooks.chooseSeeds?.(test) ?? []);
    return answers.find((seeds) => seeds.length > 0) ?? [];
  }

  /** The command that runs the feature with the rows that `seed` generates. */
  #replayCommand({ file }: Test, seed: number): string | undefined {
    const words = baseCommandOf(this.#run)?.filter((word) => !word.startsWith('--seed='));
    if (!words) return undefined;
    // In a stepwise spec, a feature needs the features before it, so the command runs the whole spec.
    const { model } = this.#feature;
    const stepwiseSpec = specsAround(model.outer).find(({ modifiers }) => modifiers.stepwise);
    const { position } = (stepwiseSpec ?? model).site;
    if (file) words.push(asFileArgument(fileKey(file)));
    if (position) words.push(`--at=${fileKey(position.file)}:${position.line}`);
    words.push(`--seed=${seed}`);
    return words.map(shellQuote).join(' ');
  }
}

function reportOf(
  search: Search,
  earlierRows: readonly Dictionary[],
  replay: (seed: number) => string | undefined,
): ShownRows {
  const { seed, rows, discarded, shrinks, ending, hasFailed } = search;
  const shown = [...earlierRows, ...search.shownRows];
  if (seed === undefined) return { rows: shown };
  // The report leaves `flaky` out unless it is true.
  const flaky = ending === 'flaky' ? true : undefined;
  return {
    rows: shown,
    generated: { seed, rows, discarded, shrinks, flaky },
    rerun: hasFailed ? replay(seed) : undefined,
  };
}
