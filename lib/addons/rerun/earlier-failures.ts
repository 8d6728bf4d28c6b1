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

/** The titles that stand for a whole file. */
const WHOLE_FILE: Titles = [];

type FailureInFile = RecordedFailure & { readonly file: string };

/**
 * Narrows a run to the failures that are on record, or puts them first. The keys in its sets and maps are from
 * `testKey`.
 */
export class EarlierFailures {
  readonly #run: RunContext;
  readonly #narrowsToFailures: boolean;
  readonly #failedFirst: Reordering | undefined;
  /**
   * What is on record as failed. Most entries are rows or tests. An entry for a suite or a file, as after a failing hook,
   * means that every test in it counts as failed.
   */
  readonly #failed = new Set<string>();
  /** The entries of `#failed`, and also every suite and file around them. */
  readonly #holders = new Set<string>();
  /** For each suite, the failures of the rows, tests and suites directly in it. */
  readonly #failuresIn = new Map<string, FailureInFile[]>();
  readonly #seeds = new Map<string, number[]>();

  constructor(
    run: RunContext,
    specFiles: readonly string[],
    { isRerun, putsFailedFirst }: { isRerun: boolean; putsFailedFirst: boolean },
  ) {
    this.#run = run;
    const record = new FailureRecord();
    const failures = [...record.read()].flatMap(([file, list]) => list.map((failure) => ({ ...failure, file })));
    for (const failure of failures) {
      const holder = testKey(failure.file, failure.titles.slice(0, -1));
      getOrCreate(this.#failuresIn, holder, () => []).push(failure);
      this.#markAsFailed(failure.file, failure.titles, failure.seed);
    }
    const decisionOfMain = run.role === 'worker' ? briefing().narrowsToFailures : undefined;
    this.#narrowsToFailures = decisionOfMain ?? (isRerun && canNarrow(record, failures, specFiles));
    if (putsFailedFirst) this.#failedFirst = new Reordering(run, (key) => (this.#holders.has(key) ? 0 : 1));
  }

  /** The seeds with which a test's generated rows failed. */
  seedsOf(test: Runnable): number[] {
    const seeds = keysDownTo(test).flatMap((key) => this.#seeds.get(key) ?? []);
    return [...new Set(seeds)];
  }

  emptyRunError(): Error | undefined {
    // With --at, the error about that option says more.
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
    // Under --delay, the tests are there only when the run starts.
    //
    // This listener is prepended last, so it runs before the listener that `#failedFirst.applyTo` has added above. It
    // must, since it may mark more files as failed, which changes the order.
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
    if (this.#countsAsFailed(suite)) return rows;
    const failures = this.#failuresIn.get(testKey(file, titles));
    // A feature with no failure keeps its rows for now. `#keepFailures` takes it out later, unless the feature is
    // needed after all.
    if (!failures) return rows;
    // If a failing row is missing or has other cells, it has been edited, and may now be any of the rows.
    if (!failures.every(isUnchanged)) return rows;

    const hasFailed = ({ name }: TestCase): boolean => this.#failed.has(testKey(file, [...titles, name]));
    if (!nearest(model, 'stepwise')) return rows.filter(hasFailed);
    // In a stepwise feature, a row needs the rows before it.
    return rows.slice(0, rows.findLastIndex(hasFailed) + 1);
  }

  /** A test or feature that failed and is no longer there may have been renamed, so its whole file is rerun. */
  #markFilesOfMissingTests(): void {
    if (this.#failuresIn.size === 0) return;
    const { root, omissions } = this.#run;
    // `declared` gets every suite, feature and plain test, but no rows.
    const declared = new Set<string>();
    const features = new Set<string>();
    const visit = (runnable: Runnable): void => {
      const key = keyOfRunnable(runnable);
      declared.add(key);
      if (this.#isFeature(runnable)) features.add(key);
      else if (isSuite(runnable)) [...runnable.tests, ...runnable.suites].forEach(visit);
    };
    visit(root);
    for (const [holder, failures] of this.#failuresIn) {
      for (const { file, titles, seed, selection = '' } of failures) {
        if (declared.has(testKey(file, titles))) continue;
        // `#rowsToRerun` has dealt with a missing row of a feature that is still there.
        const isRowOfDeclaredFeature = features.has(holder);
        if (isRowOfDeclaredFeature) continue;
        if (omissions.holds('every test is declared', selection)) this.#markAsFailed(file, WHOLE_FILE, seed);
      }
    }
  }

  #keepFailures(suite: Suite): void {
    const holdsFailure = (child: Runnable): boolean =>
      this.#holders.has(keyOfRunnable(child)) || this.#countsAsFailed(child);
    const isStepwise = this.#run.models.get(suite)?.modifiers.stepwise;
    // In a stepwise spec, a feature needs the features before it.
    const neededBefore = new Set<Runnable>(isStepwise ? suitesBeforeLast(suite.suites, holdsFailure) : []);
    keepChildren(suite, (child) => holdsFailure(child) || neededBefore.has(child));
    for (const child of suite.suites) {
      // A child that holds no failure has been kept only because a later one needs it.
      const runsWhole = this.#countsAsFailed(child) || !this.#holders.has(keyOfRunnable(child));
      if (!runsWhole && !this.#isFeature(child)) this.#keepFailures(child);
    }
  }

  /** Whether the test or suite is on record as failed, either itself or through a suite or file around it. */
  #countsAsFailed(runnable: Runnable): boolean {
    return keysDownTo(runnable).some((key) => this.#failed.has(key));
  }

  #isFeature(runnable: Runnable): boolean {
    return isFeature(this.#run.models.get(runnable as Suite));
  }
}

/** The suites before the last one that `matches`. There are none if no suite matches. */
function suitesBeforeLast(suites: readonly Suite[], matches: (suite: Suite) => boolean): Suite[] {
  const lastIndex = suites.findLastIndex(matches);
  return lastIndex === -1 ? [] : suites.slice(0, lastIndex);
}

/** Whether a rerun may leave out the tests that passed. If not, this prints the reason. */
function canNarrow(record: FailureRecord, failures: readonly RecordedFailure[], specFiles: readonly string[]): boolean {
  if (record.lostWrites(specFiles).length > 0 || !record.isWritable()) {
    warn('The record of failures could not be written, and may be out of date, so all tests run.');
    return false;
  }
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
