import { errorKindOf, misuse } from '../../model/errors.js';
import type { GeneratedRow, GeneratedTable, RowReply } from '../../model/generated-rows.js';
import type { TestFailure } from '../../runner/failures/failure-message.js';
import { type Activity, activity, failureOf } from '../../runner/failures/failure.js';
import type { Plan } from '../../runner/iteration/plan.js';
import type { FeatureRun, TestSettings } from '../../runner/rows/feature-run.js';
import type { Verdict } from '../../runner/rows/row-verdict.js';
import { GeneratedCase, type TestCase } from '../../runner/rows/test-cases.js';
import { now } from '../../support/clock.js';
import { randomSeed } from '../../support/hash.js';
import { toPromise } from '../../support/routine.js';
import type { Dictionary } from '../../support/type-guards.js';
import { describeError } from '../../values/printing/error-text.js';
import { Template } from '../../values/printing/template.js';
import { KnownBug } from '../failing/known-bug.js';
import { describeSearch, type FailedRow, SearchSoFar, tooManyDiscards } from './search-message.js';

/** A failure that no smaller row would make clearer. */
function isNotTheRows({ failures }: TestFailure): boolean {
  return failures.some(
    ({ error, createActivity: { keyword } }) =>
      errorKindOf(error) === 'misuse' ||
      errorKindOf(error) === 'listener' ||
      keyword === 'setupSpec' ||
      keyword === 'resource',
  );
}

/** Runs the generated rows of one feature, once, and shrinks the first that fails. */
export class GeneratedRun extends SearchSoFar {
  hasFailed = false;
  /** The values of each attempt at the one row that reports show: the smallest that fails, or else one that passed. */
  shown: readonly Dictionary[] = [];
  readonly #run: FeatureRun;
  readonly #plan: Plan;
  readonly #table: GeneratedTable;
  readonly #settings: TestSettings;
  readonly #bug: KnownBug | undefined;
  readonly #template: Template;
  #deadline = Infinity;

  constructor(run: FeatureRun, plan: Plan, table: GeneratedTable, settings: TestSettings) {
    super();
    this.#run = run;
    this.#plan = plan;
    this.#table = table;
    this.#settings = settings;
    this.#template = new Template(plan.feature.info.name);
    this.#bug = plan.failing && new KnownBug(plan.failing, Infinity);
  }

  /** `whole` stands for the feature, should it be skipped. `replay` gives the command that runs it with a seed. */
  async search(
    whole: TestCase,
    seed: number | undefined,
    replay: (seed: number) => string | undefined,
  ): Promise<Verdict> {
    // The reports know a row by its values, which all features with no row share.
    const row = { ...whole.row, values: {} };
    this.shown = [row.values];
    const skipped = await toPromise(this.#run.skipAsAWhole({ ...whole, row }, this.#settings.timeout));
    if (skipped) return skipped;
    let fault: TestFailure | undefined;
    try {
      const generator = await this.#table.open();
      this.seed = seed ?? generator.seed ?? randomSeed();
      await generator.generate(this.seed, (row) => this.#try(row));
      if (this.smallest) await this.#confirm(this.smallest);
      if (!this.smallest && this.#bug?.hasShown) return 'skipped';
      if (!this.smallest) fault = this.#failure(this.#shortfall(generator.rows));
    } catch (error) {
      fault = this.#failure(
        errorKindOf(error) ? error : misuse(`An arbitrary of forAll() threw ${describeError(error)}`, error),
      );
    }
    const found = this.smallest?.failure;
    const failure = found ?? fault;
    if (!failure) return 'passed';
    this.hasFailed = true;
    return {
      isFinal: this.ending === 'changed',
      failures: [...failure.failures, ...((found && fault?.failures) ?? [])],
      context: [...failure.context, ...describeSearch(this, this.#table.shrinkTime, replay)],
    };
  }

  async #try(row: GeneratedRow): Promise<RowReply> {
    if (now() >= this.#deadline) {
      this.ending = 'out of time';
      return 'enough';
    }
    const index = this.first?.index ?? this.rows + this.discarded;
    const { verdict, attempts } = await this.#iterate(row, index);
    const isDiscarded = verdict === 'skipped' && !this.#bug?.hasShown;
    if (!this.first) this[isDiscarded ? 'discarded' : 'rows']++;
    if (typeof verdict === 'object') return this.#noteFailure({ row, index, failure: verdict }, attempts);
    // A row that needed a retry is the one worth showing.
    if (!this.first && !isDiscarded && (verdict === 'skipped' || attempts.length >= this.shown.length))
      this.shown = attempts;
    return isDiscarded ? 'discarded' : verdict === 'passed' ? 'passed' : 'enough';
  }

  #noteFailure(failed: FailedRow, attempts: readonly Dictionary[]): RowReply {
    if (this.first) this.shrinks++;
    else this.#deadline = now() + this.#table.shrinkTime;
    [this.first, this.smallest, this.shown] = [this.first ?? failed, failed, attempts];
    if (!isNotTheRows(failed.failure)) return 'failed';
    this.ending = 'at once';
    return 'enough';
  }

  /** Runs the smallest row once more, to tell a flaky failure from a steady one. */
  async #confirm({ row, index }: FailedRow): Promise<void> {
    if (this.ending === 'at once') return;
    // An example or a constant cannot be made anew, and a row that has changed proves nothing by passing.
    if ([row, this.first?.row ?? row].some((one) => !one.again().isLike(one))) this.ending = 'changed';
    // With no time left, a smaller row that failed will do.
    else if (this.ending === 'out of time' && this.shrinks > 0) return;
    else if (typeof (await this.#iterate(row.again(), index)).verdict === 'string') this.ending = 'flaky';
  }

  #iterate(first: GeneratedRow, index: number): Promise<{ verdict: Verdict; attempts: Dictionary[] }> {
    const attempts: Dictionary[] = [];
    if (this.#plan.retry || !this.#settings.isLastTry) first.watch();
    const caseOf = (row: GeneratedRow): TestCase => {
      attempts.push(row.values);
      return new GeneratedCase(row, index, this.#template, this.#bug, () => {
        const again = row.again();
        return again.isLike(first) ? caseOf(again) : undefined;
      });
    };
    return new Promise((resolve, reject) =>
      this.#run.run(caseOf(first), this.#settings, (hasCrashed, value) =>
        hasCrashed ? reject(value) : resolve({ verdict: value as Verdict, attempts }),
      ),
    );
  }

  /** Why the test fails although no row did. */
  #shortfall(wanted: number): Error | undefined {
    return this.rows < wanted ? tooManyDiscards(this, wanted) : this.#bug?.unexpectedPass();
  }

  #failure(error: unknown): TestFailure | undefined {
    const { where, site } = this.#plan.feature;
    const what: Activity = activity('where', 'the generated rows', where?.site ?? site);
    return error === undefined ? undefined : { failures: [failureOf(error, what)], context: [] };
  }
}
