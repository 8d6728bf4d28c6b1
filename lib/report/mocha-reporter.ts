import { takeDoubts } from '../context/doubts.js';
import { failAtExit, witnessCrash, witnessExit } from '../mocha/guards/exit-code.js';
import { baseReporter, changingFailures } from '../mocha/internals/base-reporter.js';
import { observeMocha } from '../mocha/observe.js';
import { commandOfThisRun } from '../mocha/rerunning/rerun-command.js';
import { optionOf, thisRun } from '../mocha/selecting/run-options.js';
import { OUTSIDE_ANY_TEST } from '../mocha/session.js';
import { briefing } from '../mocha/workers/briefing.js';
import { noteOf } from '../mocha/workers/notes.js';
import { misuse } from '../model/errors.js';
import type { Status } from '../model/events.js';
import { errorFor, testFailureOf } from '../run/failures/failure-message.js';
import { takeLateFailures } from '../run/failures/late-failures.js';
import { now } from '../support/clock.js';
import { warn } from '../support/stderr.js';
import { tamed, withoutColours } from '../text/colour-codes.js';
import { grouped } from '../text/words.js';
import { assemble } from './assemble.js';
import { Collector, type Reported } from './collector.js';
import { ConsoleView } from './console.js';
import { Debugging } from './for-debugging.js';
import { type DoubtReport, type Report, type TestReport, untoldRerun } from './model.js';
import { recordIterations } from './recorder.js';
import { packageName, readOptions } from './reporter-options.js';
import { clashIn, OUTPUT_KINDS, type Outputs, writeReports } from './write.js';

const UNREPORTED = 'Mocha failed the run for a reason that is in no test or hook. Its own output says why.';

interface Runner {
  readonly total: number;
  readonly stats: { readonly tests: number; readonly failures: number };
  on(event: string, listener: (subject: Reported, error?: unknown) => void): this;
}

type Options = Record<string, unknown> & { reporterOption?: Outputs; reporterOptions?: Outputs; color?: boolean };

/** A Mocha reporter that prints each block, and writes the files that `json`, `html` and `junit` options ask for. */
export class Reporter {
  readonly #collector = new Collector();
  readonly #outputs: Outputs;
  readonly #title: string | undefined;
  readonly #command: string | undefined;
  /** In the order of Mocha's list. */
  readonly #failures: TestReport[] = [];
  readonly #isShared: boolean;
  readonly #shards: string[];
  readonly #startedAt = new Date().toISOString();
  readonly #start = now();
  readonly #doubts: DoubtReport[] = [];
  readonly #runner: Runner;
  #duration: number | undefined;
  #debugging: Debugging | undefined;

  constructor(mochaRunner: unknown, mochaOptions?: unknown) {
    const [runner, options] = [mochaRunner as Runner, (mochaOptions ?? {}) as Options];
    const given = readOptions(options.reporterOption ?? options.reporterOptions);
    this.#outputs = given.outputs;
    this.#isShared = given.isShared;
    this.#title = given.outputs.title ?? packageName();
    this.#command = commandOfThisRun(given.isShared ? thisRun().options : options);
    const clash = clashIn(this.#outputs);
    if (clash) throw misuse(clash);
    this.#shards = [optionOf('shard', given.isShared ? undefined : options) ?? []].flat();
    this.#runner = runner;
    observeMocha();
    briefing().reporter = this.#hasFiles ? 'files' : 'console';
    recordIterations();
    witnessExit((error) => this.#addAfterwards(error));

    const Base = baseReporter();
    const base = new Base(runner, options);
    const view = new ConsoleView((colour, text) => Base.color(colour, text));
    this.#follow(runner, view);
    runner.on('start', () => {
      if (process.env['NO_COLOR'] && options.color !== true) Base.useColors = false;
      const { stats } = runner;
      // With workers, the total is not known beforehand.
      view.startProgress(
        () =>
          `${grouped(stats.tests)}${runner.total >= stats.tests && runner.total > 0 ? ` of ${grouped(runner.total)}` : ''} tests done, ${grouped(stats.failures)} failed`,
      );
    });
    runner.on('end', () => {
      view.stopProgress();
      const { doubts } = this.#assemble();
      changingFailures(
        Base,
        () => base.epilogue(),
        (index, [titles = '', ...rest]) => {
          const [message = '', stack = ''] = rest.map((part) => tamed(Base.useColors ? part : withoutColours(part)));
          const rerun = this.#failures[index] && untoldRerun(this.#failures[index]);
          // Any colour in a title is the user's, and would run on.
          return [
            tamed(titles.replaceAll('\u001b', '\\u001b')),
            message,
            rerun ? `${stack.trimEnd()}\n\n     Rerun: ${tamed(rerun)}` : stack,
          ];
        },
      );
      if (doubts) view.doubts(doubts);
      witnessCrash();
    });
  }

  get #hasFiles(): boolean {
    return OUTPUT_KINDS.some((kind) => this.#outputs[kind]);
  }

  /** Mocha calls this last, and makes an exit code of the number that it gets back. */
  done(failures: number, exit: (failures: number) => void): void {
    // Under --parallel, run resources stop after Mocha's last event.
    const failure = testFailureOf(takeLateFailures());
    const late = failure && errorFor(failure);
    // Such as a failed global teardown, or --fail-zero.
    const unreported = failures > this.#runner.stats.failures && new Error(UNREPORTED);
    for (const error of [late, unreported])
      if (error) this.#collector.add({ title: OUTSIDE_ANY_TEST }, 'failed', error);
    if (late) warn(late.message);
    this.#duration = Math.round(now() - this.#start);
    const added = Number(Boolean(late)) + this.#write();
    // mocha-multi-reporters does not pass the number on.
    if (this.#isShared && added > 0)
      failAtExit(() => (process.exitCode ? undefined : 'The run failed, for the reason above.'));
    exit(failures + added);
  }

  /** A failure as the process ends must not leave files that say that all is well. */
  #addAfterwards(error: unknown): void {
    this.#collector.add({ title: OUTSIDE_ANY_TEST }, 'failed', error);
    this.#write();
  }

  /** Gives the number of files that could not be written. */
  #write(): number {
    const problems = writeReports(this.#assemble(), this.#outputs);
    for (const problem of problems) warn(problem);
    return problems.length;
  }

  #assemble(): Report {
    this.#doubts.push(...takeDoubts());
    const root = this.#collector.finish();
    (this.#debugging ??= new Debugging(this.#command, this.#collector.notes, this.#hasFiles)).addTo(root);
    return assemble(root, {
      title: this.#title,
      startedAt: this.#startedAt,
      duration: this.#duration ?? Math.round(now() - this.#start),
      shards: this.#shards,
      doubts: this.#doubts,
    });
  }

  #follow(runner: Runner, view: ConsoleView): void {
    const collector = this.#collector;
    const ending = (status: Status) => (source: Reported, error?: unknown) => {
      const test = collector.add(source, status, error);
      if (status === 'failed') view.noteFailure(test, this.#failures.push(test));
      if (collector.current?.kind !== 'feature') view.test(test, collector.depth + 1);
    };
    runner.on('pass', ending('passed')).on('fail', ending('failed')).on('pending', ending('skipped'));
    runner.on('retry', (_source, error) => collector.noteRetry(error));
    runner.on('suite', (source) => {
      // A worker sends its doubts along with the root of each file.
      if (source.root) this.#doubts.push(...((noteOf(source) ?? []) as DoubtReport[]));
      const suite = source.root ? undefined : collector.openSuite(source);
      if (suite && suite.kind !== 'feature') view.heading(suite, collector.depth);
    });
    runner.on('suite end', (source) => {
      const suite = source.root ? undefined : collector.closeSuite();
      if (suite?.kind === 'feature') view.feature(suite, collector.depth + 1);
    });
  }
}
