import { takeDoubts } from '../../context/doubts.js';
import type { Suite } from '../../mocha/mocha-types.js';
import { baseCommandOf, shellQuote } from '../../mocha/run/command-line.js';
import { existingContextOf } from '../../mocha/run/run-context.js';
import { OUTSIDE_ANY_TEST } from '../../mocha/tests/session.js';
import { briefing } from '../../mocha/workers/briefing.js';
import type { DoubtReport, Report, SuiteReport, TestReport } from '../../model/report.js';
import { now } from '../../support/clock.js';
import { assemble } from './assemble.js';
import { Collector, type Reported } from './collector.js';
import { Debugging } from './debugging-details.js';
import { noteOf, type RootNote } from './notes.js';
import { packageName } from './reporter-options.js';

export interface RecordedRunner {
  readonly suite: Suite;
  readonly stats: { readonly tests: number; readonly failures: number };
  readonly total: number;
  on(event: string, listener: (subject: Reported, error?: unknown) => void): unknown;
}

/** Hears of each part of the report as it is made. `depth` is that of the suite that is open. */
export interface Follower {
  suiteOpened(suite: SuiteReport, depth: number): void;
  suiteClosed(suite: SuiteReport, depth: number): void;
  testEnded(test: TestReport, suite: SuiteReport | undefined, depth: number): void;
}

interface About {
  readonly title?: string | undefined;
  readonly follower?: Follower;
}

const records = new WeakMap<object, RunRecord>();

/** Makes the report of one run from Mocha's events, in the main process. The reporter and `reportReady` share it. */
export class RunRecord {
  readonly #runner: RecordedRunner;
  readonly #collector = new Collector();
  readonly #doubts: DoubtReport[] = [];
  readonly #title: string | undefined;
  readonly #startedAt = new Date().toISOString();
  readonly #start = now();
  #duration: number | undefined;
  #isPartial = false;
  #debugging: Debugging | undefined;

  constructor(runner: RecordedRunner, { title = packageName(), follower }: About) {
    this.#runner = runner;
    this.#title = title;
    records.set(runner, this);

    const collector = this.#collector;
    for (const [event, status] of [
      ['pass', 'passed'],
      ['fail', 'failed'],
      ['pending', 'skipped'],
    ] as const)
      runner.on(event, (source, error) => {
        const test = collector.add(source, status, error);
        follower?.testEnded(test, collector.current, collector.depth);
      });
    runner.on('retry', (_source, error) => collector.noteRetry(error));
    runner.on('suite', (source) => {
      const suite = source.root ? this.#readRoot(noteOf(source) as RootNote | undefined) : collector.openSuite(source);
      if (suite) follower?.suiteOpened(suite, collector.depth);
    });
    runner.on('suite end', (source) => {
      const suite = source.root ? undefined : collector.closeSuite();
      if (suite) follower?.suiteClosed(suite, collector.depth);
    });
  }

  /** For a failure that Mocha does not know of. */
  addFailure(error: unknown): void {
    this.#collector.add({ title: OUTSIDE_ANY_TEST }, 'failed', error);
  }

  stopClock(): void {
    this.#duration = Math.round(now() - this.#start);
  }

  /** `pending` is a failure that something else is still to report. */
  report(pending?: Error): Report {
    this.#doubts.push(...takeDoubts());
    const { tests, suites } = this.#collector.finish();
    const last = pending ? [new Collector().add({ title: OUTSIDE_ANY_TEST }, 'failed', pending)] : [];
    const root = { tests: [...tests, ...last], suites };
    const run = existingContextOf(this.#runner.suite);
    const command = run && baseCommandOf(run)?.map(shellQuote).join(' ');
    this.#debugging ??= new Debugging(command, this.#collector.notes, briefing().reporter === 'files');
    this.#debugging.addTo(root);
    const isPartial = this.#isPartial || run?.omissions.holds('every test is reported') === false;
    return assemble(root, {
      title: this.#title,
      startedAt: this.#startedAt,
      duration: this.#duration ?? Math.round(now() - this.#start),
      shards: [run?.options['shard'] ?? []].flat(),
      partial: isPartial || undefined,
      doubts: this.#doubts,
    });
  }

  #readRoot(note: RootNote | undefined): undefined {
    this.#doubts.push(...(note?.doubts ?? []));
    this.#isPartial ||= note?.isPartial === true;
  }
}

/** The reporter's record of the run, or else a new one. */
export function recordOf(runner: object): RunRecord {
  return records.get(runner) ?? new RunRecord(runner as RecordedRunner, {});
}
