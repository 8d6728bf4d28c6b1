import type { CompiledFeature } from '../../mocha/add-on.js';
import { errorKindOf, misuse } from '../../model/errors.js';
import type { RowModel } from '../../model/feature-model.js';
import type { TestFailure } from '../../runner/failures/failure-message.js';
import { createActivity, type Failure, failureOf } from '../../runner/failures/failure.js';
import type { FeatureRun, TestSettings } from '../../runner/rows/feature-run.js';
import { isFailure, type Verdict } from '../../runner/rows/row-verdict.js';
import { NO_ROW, type TestCase } from '../../runner/rows/test-cases.js';
import { now } from '../../support/clock.js';
import { randomSeed } from '../../support/hash.js';
import { toPromise } from '../../support/routine.js';
import type { Dictionary } from '../../support/type-guards.js';
import { describeError } from '../../values/printing/error-text.js';
import { Template } from '../../values/printing/template.js';
import { unexpectedPass } from '../failing/failing.js';
import type { ArbitraryTable, GeneratedRow, RowReply } from './generated-rows.js';
import { describeSearch, type FailedRow, SearchProgress, tooManyDiscardsError } from './search-progress.js';

/** One search for a failing row: it runs the rows of one seed, and shrinks the first that fails. */
export class Search extends SearchProgress {
  hasFailed = false;
  /**
   * Reports show one row: the smallest that fails, or else one that passed. This list has the values of each attempt at
   * that row.
   */
  shownRows: readonly Dictionary[] = [];
  readonly #feature: CompiledFeature;
  readonly #table: ArbitraryTable;
  readonly #featureRun: FeatureRun;
  readonly #settings: TestSettings;
  readonly #title: Template;
  #shrinkDeadline = Infinity;
  /** Whether a row has failed as `.failing()` expects, which has the verdict `'excused'`. */
  #isExcused = false;

  constructor(feature: CompiledFeature, table: ArbitraryTable, featureRun: FeatureRun, settings: TestSettings) {
    super();
    this.#feature = feature;
    this.#table = table;
    this.#featureRun = featureRun;
    this.#settings = settings;
    this.#title = new Template(feature.model.info.name);
  }

  /** `name` is the title of the test. `replay` returns the command that runs it with a seed. */
  async run(name: string, seed: number | undefined, replay: (seed: number) => string | undefined): Promise<Verdict> {
    const verdictWithoutRows = await this.#skipWholeTestIfNeeded(name);
    if (verdictWithoutRows) return verdictWithoutRows;

    const searchError = await this.#generateRows(seed).catch(toArbitraryError);
    const rowFailure = this.smallest?.failure;
    const failures: Failure[] = rowFailure ? [...rowFailure.failures] : [];
    if (searchError !== undefined) failures.push(this.#toSearchFailure(searchError));

    const [firstFailure, ...laterFailures] = failures;
    if (!firstFailure) return this.#isExcused ? 'excused' : 'passed';
    this.hasFailed = true;
    const rowContext = rowFailure?.context ?? [];
    return {
      failures: [firstFailure, ...laterFailures],
      context: [...rowContext, ...describeSearch(this, this.#table.shrinkTime, replay)],
      // After a block has changed the row, a retry by Mocha could not run the same row.
      isFinal: this.ending === 'changed',
    };
  }

  /** Returns a verdict if the feature is not to run at all, so that no rows need to be generated. */
  #skipWholeTestIfNeeded(name: string): Promise<Verdict | undefined> {
    // The reports identify a row by its `values` object. `NO_ROW.values` is shared by many features, so this row gets a
    // new object.
    const row = { ...NO_ROW, values: {} };
    this.shownRows = [row.values];
    return toPromise(this.#featureRun.skipFeatureIfDue({ row, name, skip: undefined }, this.#settings.timeout));
  }

  /** Runs the rows. Returns an error if the test must fail although no row has failed. */
  async #generateRows(seed: number | undefined): Promise<Error | undefined> {
    const generator = await this.#table.createGenerator();
    this.#feature.rowCount = generator.rowCount;
    this.seed = seed ?? generator.seed ?? randomSeed();
    await generator.generate(this.seed, (row) => this.#tryRow(row));
    if (this.smallest) await this.#confirmFailure(this.smallest);
    if (this.smallest || this.#isExcused) return undefined;
    // fast-check gives up early if too many rows are discarded.
    if (this.rows < generator.rowCount) return tooManyDiscardsError(this, generator.rowCount);
    const failingMark = this.#feature.plan.failing;
    return failingMark ? unexpectedPass(failingMark, { hasManyRows: true }) : undefined;
  }

  async #tryRow(row: GeneratedRow): Promise<RowReply> {
    if (now() >= this.#shrinkDeadline) {
      this.ending = 'out of time';
      return 'stop';
    }
    const isShrinking = this.first !== undefined;
    // The smaller rows keep the index of the row that failed first.
    const index = this.first?.index ?? this.rows + this.discarded;
    const { verdict, attempts } = await this.#runRow(row, index);
    if (verdict === 'skipped') {
      if (!isShrinking) this.discarded++;
      return 'discarded';
    }
    if (!isShrinking) this.rows++;
    if (isFailure(verdict)) return this.#noteFailure({ row, index, failure: verdict }, attempts);
    this.#isExcused = verdict === 'excused';
    // Reports show an excused row, or else the row that needed the most attempts.
    const isWorthShowing = this.#isExcused || attempts.length >= this.shownRows.length;
    if (!isShrinking && isWorthShowing) this.shownRows = attempts;
    return this.#isExcused ? 'stop' : 'passed';
  }

  #noteFailure(failed: FailedRow, attempts: readonly Dictionary[]): RowReply {
    if (this.first) {
      this.shrinks++;
    } else {
      this.first = failed;
      this.#shrinkDeadline = now() + this.#table.shrinkTime;
    }
    this.smallest = failed;
    this.shownRows = attempts;
    if (!isUnshrinkable(failed.failure)) return 'failed';
    this.ending = 'unshrinkable';
    return 'stop';
  }

  /** Runs the smallest row once more, to find out whether its failure is flaky. */
  async #confirmFailure({ row, index }: FailedRow): Promise<void> {
    if (this.ending === 'unshrinkable') return;
    // An example or a constant cannot be generated again. If a block has changed such a value, the row would run with
    // other values, and a pass would prove nothing.
    const hasChanged = (failed: GeneratedRow): boolean => !failed.again().hasSameValuesAs(failed);
    if (hasChanged(row) || hasChanged(this.first?.row ?? row)) {
      this.ending = 'changed';
      return;
    }
    // With no time left, a smaller row that failed too is enough proof that the failure is not flaky.
    if (this.ending === 'out of time' && this.shrinks > 0) return;
    const { verdict } = await this.#runRow(row.again(), index);
    if (!isFailure(verdict)) this.ending = 'flaky';
  }

  /** `attempts` has the values of each attempt at the row. */
  #runRow(original: GeneratedRow, index: number): Promise<{ verdict: Verdict; attempts: Dictionary[] }> {
    const attempts: Dictionary[] = [];
    const mayBeRetried = this.#feature.plan.retry !== undefined || !this.#settings.isLastTry;
    if (mayBeRetried) original.watchForChanges();

    const createAttempt = (row: GeneratedRow): TestCase => {
      attempts.push(row.values);
      const createRetry = (): TestCase | undefined => {
        const freshRow = row.again();
        // A row that cannot be restored to its original values is not retried.
        return freshRow.hasSameValuesAs(original) ? createAttempt(freshRow) : undefined;
      };
      return new GeneratedCase(row, index, this.#title, createRetry);
    };
    return new Promise((resolve, reject) => {
      this.#featureRun.runRow(createAttempt(original), this.#settings, (hasCrashed, errorOrVerdict) => {
        if (hasCrashed) reject(errorOrVerdict);
        else resolve({ verdict: errorOrVerdict as Verdict, attempts });
      });
    });
  }

  #toSearchFailure(error: unknown): Failure {
    const { where, site } = this.#feature.model;
    return failureOf(error, createActivity('where', 'the generated rows', where?.site ?? site));
  }
}

function toArbitraryError(error: unknown): unknown {
  // The errors of blockspec itself already say where they come from.
  if (errorKindOf(error)) return error;
  return misuse(`An arbitrary of forAll() threw ${describeError(error)}`, error);
}

/** Whether the failure has nothing to do with the row, so that no smaller row would make it clearer. */
function isUnshrinkable({ failures }: TestFailure): boolean {
  return failures.some(({ error, activity }) => {
    const kind = errorKindOf(error);
    const isFromSharedSetup = activity.keyword === 'setupSpec' || activity.keyword === 'resource';
    return kind === 'misuse' || kind === 'listener' || isFromSharedSetup;
  });
}

/** One attempt at a generated row, in the form that the runner takes. */
class GeneratedCase implements TestCase {
  readonly row: RowModel;
  readonly skip = undefined;
  readonly forRetry: () => TestCase | undefined;
  readonly #generated: GeneratedRow;
  #name: string | undefined;

  /** `title` is the feature's name. */
  constructor(generated: GeneratedRow, index: number, title: Template, forRetry: () => TestCase | undefined) {
    const { values } = generated;
    this.row = { index, values, marks: undefined, generated };
    this.forRetry = forRetry;
    this.#generated = generated;
    // A name with placeholders, such as `#amount`, is filled in now, before a block can change the values.
    if (title.dependsOnRow(Object.keys(values))) this.#name = title.fill(values, index);
  }

  /** The name is made on demand, since printing a row takes about as long as running it, and most names are never read. */
  get name(): string {
    this.#name ??= `[${this.#generated.describe(80)}, #${this.row.index}]`;
    return this.#name;
  }
}
