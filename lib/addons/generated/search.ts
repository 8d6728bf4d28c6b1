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
import { describeSearch, type FailedRow, SearchSoFar, tooManyDiscards } from './search-message.js';

/** One search for a failing row: it runs the rows of one seed, and shrinks the first that fails. */
export class Search extends SearchSoFar {
  hasFailed = false;
  /** The values of each attempt at the one row that reports show: the smallest that fails, or else one that passed. */
  shownRows: readonly Dictionary[] = [];
  readonly #feature: CompiledFeature;
  readonly #table: ArbitraryTable;
  readonly #featureRun: FeatureRun;
  readonly #settings: TestSettings;
  readonly #title: Template;
  #shrinkDeadline = Infinity;
  /** Whether a row has failed as `.failing()` expects. */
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
    const skipped = await this.#skipAsAWhole(name);
    if (skipped) return skipped;

    const error = await this.#generateRows(seed).catch((thrown: unknown) =>
      errorKindOf(thrown) ? thrown : misuse(`An arbitrary of forAll() threw ${describeError(thrown)}`, thrown),
    );
    const rowFailure = this.smallest?.failure;
    const ownFailures = error === undefined ? [] : [this.#ownFailure(error)];
    const [first, ...later] = [...(rowFailure?.failures ?? []), ...ownFailures];
    if (!first) return this.#isExcused ? 'excused' : 'passed';
    this.hasFailed = true;
    return {
      failures: [first, ...later],
      context: [...(rowFailure?.context ?? []), ...describeSearch(this, this.#table.shrinkTime, replay)],
      // A retry could not run the same row.
      isFinal: this.ending === 'changed',
    };
  }

  #skipAsAWhole(name: string): Promise<Verdict | undefined> {
    // The reports know a row by its object of values, so this one must not be that of another feature.
    const row = { ...NO_ROW, values: {} };
    this.shownRows = [row.values];
    return toPromise(this.#featureRun.skipAsAWhole({ row, name, skip: undefined }, this.#settings.timeout));
  }

  /** Returns why the test fails although no row did, if that is so. */
  async #generateRows(seed: number | undefined): Promise<Error | undefined> {
    const generator = await this.#table.open();
    this.#feature.rowCount = generator.rows;
    this.seed = seed ?? generator.seed ?? randomSeed();
    await generator.generate(this.seed, (row) => this.#tryRow(row));
    if (this.smallest) await this.#confirm(this.smallest);
    if (this.smallest || this.#isExcused) return undefined;
    if (this.rows < generator.rows) return tooManyDiscards(this, generator.rows);
    const mark = this.#feature.plan.failing;
    return mark && unexpectedPass(mark, Infinity);
  }

  async #tryRow(row: GeneratedRow): Promise<RowReply> {
    if (now() >= this.#shrinkDeadline) {
      this.ending = 'out of time';
      return 'enough';
    }
    const isShrinking = this.first !== undefined;
    const index = this.first?.index ?? this.rows + this.discarded;
    const { verdict, attempts } = await this.#runRow(row, index);
    if (verdict === 'skipped') {
      if (!isShrinking) this.discarded++;
      return 'discarded';
    }
    if (!isShrinking) this.rows++;
    if (isFailure(verdict)) return this.#noteFailure({ row, index, failure: verdict }, attempts);
    this.#isExcused = verdict === 'excused';
    // A row that needed a retry is the one worth showing.
    const isWorthShowing = this.#isExcused || attempts.length >= this.shownRows.length;
    if (!isShrinking && isWorthShowing) this.shownRows = attempts;
    return this.#isExcused ? 'enough' : 'passed';
  }

  #noteFailure(failed: FailedRow, attempts: readonly Dictionary[]): RowReply {
    if (this.first) this.shrinks++;
    else this.#shrinkDeadline = now() + this.#table.shrinkTime;
    this.first ??= failed;
    this.smallest = failed;
    this.shownRows = attempts;
    if (!isUnshrinkable(failed.failure)) return 'failed';
    this.ending = 'at once';
    return 'enough';
  }

  /** Runs the smallest row once more, to tell a flaky failure from a steady one. */
  async #confirm({ row, index }: FailedRow): Promise<void> {
    if (this.ending === 'at once') return;
    // An example or a constant cannot be made anew, and a row that has changed proves nothing by passing.
    const hasChanged = (failed: GeneratedRow): boolean => !failed.again().isLike(failed);
    if (hasChanged(row) || hasChanged(this.first?.row ?? row)) {
      this.ending = 'changed';
      return;
    }
    // With no time left, it is enough that a smaller row has failed too.
    if (this.ending === 'out of time' && this.shrinks > 0) return;
    const { verdict } = await this.#runRow(row.again(), index);
    if (!isFailure(verdict)) this.ending = 'flaky';
  }

  /** `attempts` has the values of each attempt at the row. */
  #runRow(first: GeneratedRow, index: number): Promise<{ verdict: Verdict; attempts: Dictionary[] }> {
    const attempts: Dictionary[] = [];
    const mayBeRetried = this.#feature.plan.retry !== undefined || !this.#settings.isLastTry;
    if (mayBeRetried) first.watch();
    const caseOf = (row: GeneratedRow): TestCase => {
      attempts.push(row.values);
      return new GeneratedCase(row, index, this.#title, () => {
        const again = row.again();
        return again.isLike(first) ? caseOf(again) : undefined;
      });
    };
    return new Promise((resolve, reject) => {
      this.#featureRun.runRow(caseOf(first), this.#settings, (hasCrashed, value) => {
        if (hasCrashed) reject(value);
        else resolve({ verdict: value as Verdict, attempts });
      });
    });
  }

  #ownFailure(error: unknown): Failure {
    const { where, site } = this.#feature.model;
    return failureOf(error, createActivity('where', 'the generated rows', where?.site ?? site));
  }
}

/** Whether the failure has nothing to do with the row, so that no smaller row would make it clearer. */
function isUnshrinkable({ failures }: TestFailure): boolean {
  return failures.some(({ error, activity }) => {
    const kind = errorKindOf(error);
    return (
      kind === 'misuse' || kind === 'listener' || activity.keyword === 'setupSpec' || activity.keyword === 'resource'
    );
  });
}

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
    if (title.mentionsAny(Object.keys(values))) this.#name = title.fill(values, index);
  }

  /** Printing a row takes about as long as running it, and most runs never ask. */
  get name(): string {
    this.#name ??= `[${this.#generated.describe(80)}, #${this.row.index}]`;
    return this.#name;
  }
}
