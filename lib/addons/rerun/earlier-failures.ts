import type { CompiledFeature, RunContext } from '../../mocha/add-on.js';
import { recount } from '../../mocha/internals/runner.js';
import { keepChildren } from '../../mocha/internals/suite-tree.js';
import type { Runnable, Runner, Suite } from '../../mocha/mocha-types.js';
import { Reordering } from '../../mocha/reorder.js';
import { fileKey, isSuite, keyOfRunnable, testKey, type Titles, titlesOf } from '../../mocha/test-tree.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { misuse } from '../../model/errors.js';
import { isFeature } from '../../model/feature-model.js';
import { nearest } from '../../model/modifiers.js';
import type { TestCase } from '../../runner/rows/test-cases.js';
import { getOrCreate } from '../../support/collections.js';
import { warn } from '../../support/stderr.js';
import { FailureRecord, hashOfCells, type RecordedFailure } from './failure-record.js';

declare module '../../mocha/workers/briefing.js' {
  interface Briefing {
    /** Whether `--rerun` leaves out what passed. The main process decides, as workers change the record while they run. */
    narrowsToFailures?: boolean;
  }
}

type FailureInFile = RecordedFailure & { readonly file: string };

/** Narrows a run to the failures that are on record, or puts them first. All its keys are from `testKey`. */
export class EarlierFailures {
  readonly #run: RunContext;
  readonly #narrowsToFailures: boolean;
  readonly #failedFirst: Reordering | undefined;
  /** The rows, tests, suites and files that failed as a whole. */
  readonly #failed = new Set<string>();
  /** The same, and also the suites and files that hold any of them. */
  readonly #holders = new Set<string>();
  /** The failures, by the key of the suite that holds them directly. */
  readonly #failuresIn = new Map<string, FailureInFile[]>();
  readonly #seeds = new Map<string, number[]>();

  constructor(run: RunContext, { isRerun, putsFailedFirst }: { isRerun: boolean; putsFailedFirst: boolean }) {
    this.#run = run;
    const record = new FailureRecord();
    const failures = [...record.read()].flatMap(([file, list]) => list.map((failure) => ({ ...failure, file })));
    for (const failure of failures) {
      const holder = testKey(failure.file, failure.titles.slice(0, -1));
      getOrCreate(this.#failuresIn, holder, () => []).push(failure);
      this.#markAsFailed(failure.file, failure.titles, failure.seed);
    }
    const decisionOfMain = run.role === 'worker' ? briefing().narrowsToFailures : undefined;
    this.#narrowsToFailures = decisionOfMain ?? (isRerun && canNarrow(record, failures));
    if (putsFailedFirst) this.#failedFirst = new Reordering(run, (key) => (this.#holders.has(key) ? 0 : 1));
  }

  /** The seeds with which a test's generated rows failed. */
  seedsOf(test: Runnable): number[] {
    const seeds = keysDownTo(test).flatMap((key) => this.#seeds.get(key) ?? []);
    return [...new Set(seeds)];
  }

  emptyRunError(): Error | undefined {
    // With --at, its own error says more.
    if (!this.#narrowsToFailures || this.#run.options['at']) return undefined;
    return misuse("--rerun=failed selects no test: last time's failures are not among this run's tests.");
  }

  chooseRows(feature: CompiledFeature, rows: readonly TestCase[]): readonly TestCase[] {
    const chosen = this.#narrowsToFailures ? this.#rowsToRerun(feature, rows) : rows;
    return this.#failedFirst?.orderRows(feature, chosen) ?? chosen;
  }

  /** Takes out and reorders the suites and plain tests. A feature has chosen its own rows. */
  applyTo(runner: Runner): void {
    const { role, root } = this.#run;
    briefing().narrowsToFailures = this.#narrowsToFailures;
    this.#failedFirst?.applyTo(runner);
    if (role === 'main') return;
    // Under --delay, the tests are there only when the run starts. This listener comes before that of the reordering.
    runner.prependListener('start', () => {
      this.#markFilesOfMissingTests();
      if (this.#narrowsToFailures) this.#keepFailures(root);
      recount(runner);
    });
  }

  #markAsFailed(file: string, titles: Titles, seed: number | undefined): void {
    const key = testKey(file, titles);
    this.#failed.add(key);
    if (seed !== undefined) getOrCreate(this.#seeds, key, () => []).push(seed);
    for (const holder of keysOfPath(file, titles)) this.#holders.add(holder);
  }

  #rowsToRerun({ suite, model }: CompiledFeature, rows: readonly TestCase[]): readonly TestCase[] {
    const file = fileKey(suite.file);
    const titles = titlesOf(suite);
    const rowsByName = new Map(rows.map(({ name, row }) => [name, row]));
    const isUnchanged = (failure: RecordedFailure): boolean => {
      const row = rowsByName.get(failure.titles.at(-1) ?? '');
      return row !== undefined && (failure.cells === undefined || failure.cells === hashOfCells(row));
    };
    // If a failing row is no longer there as it was, it has been edited, and may now be any of the rows. Then all of
    // them run.
    const failures = this.#failuresIn.get(testKey(file, titles));
    if (this.#hasFailedAsAWhole(suite) || !failures?.every(isUnchanged)) return rows;

    const hasFailed = ({ name }: TestCase): boolean => this.#failed.has(testKey(file, [...titles, name]));
    if (!nearest(model, 'stepwise')) return rows.filter(hasFailed);
    // In a stepwise feature, a row needs those before it.
    return rows.slice(0, rows.findLastIndex(hasFailed) + 1);
  }

  /** A test or feature that failed and is no longer there may have been renamed, so its whole file is rerun. */
  #markFilesOfMissingTests(): void {
    if (this.#failuresIn.size === 0) return;
    const { root, omissions } = this.#run;
    const features = new Set<string>();
    const others = new Set<string>();
    const visit = (runnable: Runnable): void => {
      if (this.#isFeature(runnable)) {
        features.add(keyOfRunnable(runnable));
        return;
      }
      others.add(keyOfRunnable(runnable));
      if (isSuite(runnable)) [...runnable.tests, ...runnable.suites].forEach(visit);
    };
    visit(root);
    for (const [holder, failures] of this.#failuresIn) {
      for (const { file, titles, seed, selection = '' } of failures) {
        const key = testKey(file, titles);
        // A feature has only its chosen rows by now, so a failing row counts as there if its feature is.
        const isThere = others.has(key) || features.has(key) || features.has(holder);
        if (!isThere && omissions.holds('every test is declared', selection)) this.#markAsFailed(file, [], seed);
      }
    }
  }

  #keepFailures(suite: Suite): void {
    const holdsFailure = (child: Runnable): boolean =>
      this.#holders.has(keyOfRunnable(child)) || this.#hasFailedAsAWhole(child);
    const isStepwise = this.#run.models.get(suite)?.modifiers.stepwise;
    // In a stepwise spec, a feature needs those before it.
    const lastFailed = isStepwise ? suite.suites.findLastIndex(holdsFailure) : -1;
    const neededBefore = new Set<Runnable>(suite.suites.filter((_child, index) => index < lastFailed));
    keepChildren(suite, (child) => holdsFailure(child) || neededBefore.has(child));
    for (const child of suite.suites) {
      // A child that holds no failure has been kept only because a later one needs it.
      const runsWhole = this.#hasFailedAsAWhole(child) || !this.#holders.has(keyOfRunnable(child));
      if (!runsWhole && !this.#isFeature(child)) this.#keepFailures(child);
    }
  }

  #hasFailedAsAWhole(runnable: Runnable): boolean {
    return keysDownTo(runnable).some((key) => this.#failed.has(key));
  }

  #isFeature(runnable: Runnable): boolean {
    return isFeature(this.#run.models.get(runnable as Suite));
  }
}

/** Whether a rerun may leave out the tests that passed. If not, this prints the reason. */
function canNarrow(record: FailureRecord, failures: readonly RecordedFailure[]): boolean {
  if (record.brokenRuns().size > 0) {
    warn('An earlier run ended early, or failed outside any test, so all tests run.');
    return false;
  }
  const hasFailures = failures.some(({ isUnsure }) => !isUnsure);
  if (!hasFailures) warn('No failure is on record, so all tests run.');
  return hasFailures;
}

function keysDownTo(runnable: Runnable): string[] {
  return keysOfPath(fileKey(runnable.file), titlesOf(runnable));
}

/** The keys of the file, of each suite on the way, and of the test itself. */
function keysOfPath(file: string, titles: Titles): string[] {
  return Array.from({ length: titles.length + 1 }, (_, depth) => testKey(file, titles.slice(0, depth)));
}
