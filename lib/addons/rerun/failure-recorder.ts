import { atExit } from '../../context/exit.js';
import type { EndedTest, RunContext } from '../../mocha/add-on.js';
import { everyTestIn } from '../../mocha/internals/suite-tree.js';
import type { Runnable, Runner, Suite } from '../../mocha/mocha-types.js';
import { fileKey, titlesOf } from '../../mocha/test-tree.js';
import type { TestResult } from '../../mocha/tests/test-body.js';
import { isFeature } from '../../model/feature-model.js';
import type { Status } from '../../model/status.js';
import { isFailure } from '../../runner/rows/row-verdict.js';
import { getOrCreate, groupBy } from '../../support/collections.js';
import { FailureRecord, hashOfCells, type RecordedFailure } from './failure-record.js';
import { FileOutcomes, type TestOutcome } from './remaining-failures.js';

/**
 * Records the failures of the tests that this process runs, and takes an earlier failure off the record once its test
 * has passed or is gone.
 */
export class FailureRecorder {
  readonly #run: RunContext;
  readonly #record = new FailureRecord();
  /** The `fileKey` of each spec file. */
  readonly #fileKeys: Map<string | undefined, string>;
  readonly #earlierFailures: Map<string, RecordedFailure[]>;
  readonly #newFailures = new Map<string, RecordedFailure[]>();
  readonly #statuses = new WeakMap<Runnable, Status>();
  /** What Mocha does not know of a feature's test. */
  readonly #details = new WeakMap<Runnable, Pick<TestResult, 'rows' | 'seeds'>>();
  /**
   * The tests that share their full title with another. `--at` or `.only` may run one of them, which passes, and leave
   * out the one that had failed. The earlier failure must then stay on record.
   */
  readonly #testsWithSameTitle: Runnable[];
  readonly #cancelSaveAtExit: () => void;

  constructor(run: RunContext, runner: Runner) {
    this.#run = run;
    this.#fileKeys = new Map(run.files.map((file) => [file, fileKey(file)]));
    const onlyFile = run.role === 'worker' ? fileKey(run.files[0]) : undefined;
    this.#earlierFailures = this.#record.read(onlyFile);
    const mayHideFailures = this.#earlierFailures.size > 0 && run.omissions.has('focus');
    this.#testsWithSameTitle = mayHideFailures ? testsWithSameTitle(run.root) : [];

    runner.prependListener('pass', (test) => this.#statuses.set(test, 'passed'));
    runner.prependListener('pending', (test) => this.#statuses.set(test, 'skipped'));
    runner.prependListener('fail', (failing) => this.#noteFailure(failing));
    runner.prependListener('end', () => this.#save());
    this.#cancelSaveAtExit = atExit(() => this.#save());
  }

  noteTest({ test, verdict, rows, seeds }: EndedTest): void {
    // A test that passes matters only if it may clear a failure, and a large table has many.
    if (isFailure(verdict) || this.#earlierFailures.size > 0) this.#details.set(test, { rows, seeds });
  }

  #noteFailure(failing: Runnable): void {
    this.#statuses.set(failing, 'failed');
    const file = this.#fileKeys.get(failing.file);
    if (file === undefined || isOutsideAnyTest(failing)) return;
    const { selection } = this.#run.omissions;
    const failures = getOrCreate(this.#newFailures, file, () => []);
    if (failing.type !== 'test') {
      // A hook's failure stands for its whole suite.
      failures.push({ titles: titlesOf(failing).slice(0, -1), selection });
      return;
    }
    for (const { titles, status, cells, seeds } of this.#outcomesOf(failing)) {
      if (status === 'failed') failures.push({ titles, cells, seed: seeds?.at(-1), selection });
    }
  }

  /** A rollup has an outcome for each row. */
  #outcomesOf(test: Runnable): TestOutcome[] {
    const status = this.#statuses.get(test) ?? 'not run';
    const titles = titlesOf(test);
    const { rows, seeds } = this.#details.get(test) ?? {};
    const isRow = isFeature(test.parent && this.#run.models.get(test.parent));
    // A rollup can also fail with no row to blame.
    const isUnexplained = status === 'failed' && !rows?.some((row) => row.status === 'failed');
    if (!rows || status === 'not run' || isUnexplained) return [{ titles, status, isRow, seeds }];
    return rows.map(({ testCase, status: rowStatus }) => ({
      titles: titles.with(-1, testCase.name),
      status: rowStatus,
      isRow,
      cells: hashOfCells(testCase.row),
    }));
  }

  #save(): void {
    this.#cancelSaveAtExit();
    const outcomes = this.#outcomesByFile();
    // The answer for each selection is kept, as finding it walks all the suites.
    const answers = new Map<string, boolean>();
    const hasAllTestsOf = ({ selection = '' }: RecordedFailure): boolean =>
      getOrCreate(answers, selection, () => this.#run.omissions.holds('every test is declared', selection));

    for (const file of new Set([...outcomes.keys(), ...this.#newFailures.keys()])) {
      const added = this.#newFailures.get(file) ?? [];
      const remainsOf = (failure: RecordedFailure): RecordedFailure[] => {
        if (this.#isReplaced(failure, added)) return [];
        return outcomes.get(file)?.remainsOf(failure, hasAllTestsOf(failure)) ?? [failure];
      };
      this.#record.change(file, this.#run.omissions.selection, (failures) => [
        ...failures.flatMap(remainsOf),
        ...added,
      ]);
    }
  }

  /** The outcomes of this run's tests, only for the files that had failures on record. */
  #outcomesByFile(): Map<string, FileOutcomes> {
    const files = [...this.#fileKeys.values()].filter((file) => this.#earlierFailures.has(file));
    const byFile = new Map(files.map((file) => [file, new FileOutcomes()]));
    if (byFile.size === 0) return byFile;
    const outcomesFor = ({ file }: Runnable): FileOutcomes | undefined => byFile.get(this.#fileKeys.get(file) ?? '');
    for (const test of everyTestIn(this.#run.root)) {
      const outcomes = outcomesFor(test);
      if (!outcomes) continue;
      for (const outcome of this.#outcomesOf(test)) outcomes.add(outcome);
    }
    for (const test of this.#testsWithSameTitle) {
      const status = this.#statuses.get(test) ?? 'not run';
      outcomesFor(test)?.add({ titles: titlesOf(test), status, isRow: false });
    }
    return byFile;
  }

  /**
   * Whether a new failure replaces an earlier one that has a seed. Under `--seed`, a test that fails again keeps only
   * its new failure, so that a rerun uses the seed that was asked for.
   */
  #isReplaced({ titles, seed }: RecordedFailure, added: readonly RecordedFailure[]): boolean {
    if (seed === undefined || this.#run.options['seed'] === undefined) return false;
    return added.some((failure) => JSON.stringify(failure.titles) === JSON.stringify(titles));
  }
}

/**
 * Whether a failing test has no file, or a failing hook is the root's. The argument may also be the plain copy of a
 * test or hook that comes from a worker.
 */
export function isOutsideAnyTest({ type, parent, file }: Runnable): boolean {
  if (type === 'test') return !file;
  return !parent || parent.root;
}

function testsWithSameTitle(root: Suite): Runnable[] {
  const byTitle = groupBy(everyTestIn(root), (test) => test.fullTitle());
  return [...byTitle.values()].filter((tests) => tests.length > 1).flat();
}
