// Makes the report of one run from Mocha's events, in the main process. The reporter and `reportReady` share one
// record.

import { takeDoubts } from '../../context/doubts.js';
import type { RunContext } from '../../mocha/add-on.js';
import type { Suite } from '../../mocha/mocha-types.js';
import { existingContextOf } from '../../mocha/run/run-context.js';
import { OUTSIDE_ANY_TEST } from '../../mocha/tests/session.js';
import type { DoubtReport, Group, Report, SuiteReport, TestReport } from '../../model/report.js';
import type { Status } from '../../model/status.js';
import { now } from '../../support/clock.js';
import { readText } from '../../support/files/file-system.js';
import { fromStartFolder } from '../../support/files/start-folder.js';
import { tryOr } from '../../support/functions.js';
import { assemble } from './assemble.js';
import { Collector } from './collector.js';
import { addBlockCode } from './details/block-code.js';
import { addErrorSources } from './details/error-source.js';
import { RerunCommands } from './details/rerun-commands.js';
import { type MochaItem, reportTest } from './item-report.js';
import { noteOf } from './notes/note.js';
import type { RootNote } from './notes/root-note.js';
import { testsIn, totalsOf } from './queries.js';
import { isFullReportWanted } from './report-mode.js';

/** The members of Mocha's runner that a reporter uses. */
export interface RecordedRunner {
  readonly suite: Suite;
  readonly stats: { readonly tests: number; readonly failures: number };
  readonly total: number;
  on(event: string, listener: (item: MochaItem, error?: unknown) => void): unknown;
}

/** Gets each suite and test of the report as soon as it is recorded. A `depth` of 1 is the top level. */
export interface RecordObserver {
  suiteOpened(suite: SuiteReport, depth: number): void;
  suiteClosed(suite: SuiteReport, depth: number): void;
  testEnded(test: TestReport, suite: SuiteReport | undefined, depth: number): void;
}

interface RecordOptions {
  /** The default is the name in package.json. */
  readonly title?: string | undefined;
  readonly observer?: RecordObserver;
}

/** A placeholder under which a failure is reported if it belongs to no test and no hook. */
const NO_TEST: MochaItem = { title: OUTSIDE_ANY_TEST };

const recordsByRunner = new WeakMap<object, RunRecord>();

/** Returns the reporter's record of the run, or a new record if blockspec's reporter is not in use. */
export function recordOf(runner: object): RunRecord {
  return recordsByRunner.get(runner) ?? new RunRecord(runner as RecordedRunner, {});
}

export class RunRecord {
  readonly #runner: RecordedRunner;
  readonly #title: string | undefined;
  readonly #observer: RecordObserver | undefined;
  readonly #collector = new Collector();
  readonly #doubts: DoubtReport[] = [];
  readonly #startDate = new Date().toISOString();
  readonly #startTime = now();
  #finalDuration: number | undefined;
  #isPartialInSomeWorker = false;
  #hasRunnerEnded = false;
  #rerunCommands: RerunCommands | undefined;

  constructor(runner: RecordedRunner, { title, observer }: RecordOptions) {
    this.#runner = runner;
    this.#title = title ?? readPackageName();
    this.#observer = observer;
    recordsByRunner.set(runner, this);

    runner.on('pass', (item) => this.#onResult(item, 'passed'));
    runner.on('fail', (item, error) => this.#onResult(item, 'failed', error));
    runner.on('pending', (item) => this.#onResult(item, 'skipped'));
    runner.on('retry', (_item, error) => this.#collector.addRetry(error));
    runner.on('suite', (item) => this.#onSuiteStart(item));
    runner.on('suite end', (item) => this.#onSuiteEnd(item));
    runner.on('end', () => {
      this.#hasRunnerEnded = true;
    });
  }

  get hasFailure(): boolean {
    return totalsOf(testsIn(this.#collector.finish())).failed > 0;
  }

  /** Whether it has neither a test nor a failure. */
  get isEmpty(): boolean {
    return testsIn(this.#collector.finish()).next().done === true;
  }

  /** Records a failure that Mocha does not know of. */
  addFailure(error: unknown): void {
    this.#collector.addTest(NO_TEST, 'failed', error);
  }

  /** Every report that is made after this call has the duration that the run has now. */
  stopClock(): void {
    this.#finalDuration = this.#elapsedMs();
  }

  /**
   * Returns the report as it is so far. `extraFailure` is added to this one report, but is not recorded. It is for a
   * failure that the reporter will record later.
   */
  report(extraFailure?: Error): Report {
    this.#doubts.push(...takeDoubts());
    const { tests, suites } = this.#collector.finish();
    const root = { tests: [...tests], suites };
    if (extraFailure) root.tests.push(reportTest(NO_TEST, 'failed', extraFailure));

    const run = existingContextOf(this.#runner.suite);
    this.#addDetails(root, run);

    const shard = run?.options['shard'];
    const isPartialHere = run !== undefined && !run.omissions.holds('every test is reported');
    const isPartial = isPartialHere || this.#isPartialInSomeWorker || !this.#hasRunnerEnded;
    return assemble(root, {
      title: this.#title,
      startedAt: this.#startDate,
      duration: this.#finalDuration ?? this.#elapsedMs(),
      shards: shard === undefined ? [] : [shard],
      partial: isPartial ? true : undefined,
      doubts: this.#doubts,
    });
  }

  /** Adds what helps to debug a failure: a command that reruns it, and code from the spec files. */
  #addDetails(root: Group, run: RunContext | undefined): void {
    const { suiteNotes } = this.#collector;
    this.#rerunCommands ??= new RerunCommands(run, suiteNotes);
    this.#rerunCommands.addTo(root);
    if (isFullReportWanted()) addErrorSources(root);
    for (const [suite, { details }] of suiteNotes) {
      if (details) addBlockCode(suite, details);
    }
  }

  #onResult(item: MochaItem, status: Status, error?: unknown): void {
    const collector = this.#collector;
    const test = collector.addTest(item, status, error);
    this.#observer?.testEnded(test, collector.currentSuite, collector.depth + 1);
  }

  #onSuiteStart(item: MochaItem): void {
    if (item.root) {
      this.#readRootNote(item);
      return;
    }
    const suite = this.#collector.openSuite(item);
    this.#observer?.suiteOpened(suite, this.#collector.depth);
  }

  #onSuiteEnd(item: MochaItem): void {
    if (item.root) return;
    const depth = this.#collector.depth;
    const suite = this.#collector.closeSuite();
    if (suite) this.#observer?.suiteClosed(suite, depth);
  }

  /** Only the root suite of a worker has a note. */
  #readRootNote(root: MochaItem): void {
    const note = noteOf(root) as RootNote | undefined;
    if (!note) return;
    this.#doubts.push(...note.doubts);
    if (note.isPartial) this.#isPartialInSomeWorker = true;
  }

  #elapsedMs(): number {
    return Math.round(now() - this.#startTime);
  }
}

function readPackageName(): string | undefined {
  // `trim()` also removes a byte order mark, which JSON.parse() would refuse.
  const readManifest = (): { name?: unknown } => JSON.parse(readText(fromStartFolder('package.json')).trim());
  const name = tryOr(() => readManifest().name, undefined);
  return typeof name === 'string' && name !== '' ? name : undefined;
}
