import { baseReporter, changingFailures } from '../../mocha/internals/base-reporter.js';
import { failAtExit, witnessCrash, witnessExit } from '../../mocha/run/exit-code.js';
import { observeMocha } from '../../mocha/run/observe.js';
import { briefing } from '../../mocha/workers/briefing.js';
import { misuse } from '../../model/errors.js';
import type { TestReport } from '../../model/report.js';
import { errorFor, testFailureOf } from '../../runner/failures/failure-message.js';
import { takeLateFailures } from '../../runner/failures/late-failures.js';
import { warn } from '../../support/stderr.js';
import { grouped } from '../../support/words.js';
import { tamed, withoutColours } from '../../values/printing/colour-codes.js';
import { ConsoleView } from './console.js';
import { untoldRerun } from './queries.js';
import { readOptions } from './reporter-options.js';
import { type Follower, type RecordedRunner, RunRecord } from './run-record.js';
import { tellGithub, withoutCommands } from './writers/github.js';
import { clashIn, OUTPUT_KINDS, type Outputs, writeReports } from './writers/write.js';

const UNREPORTED = 'Mocha failed the run for a reason that is in no test or hook. Its own output says why.';

type MochaOptions = Record<string, unknown> & { reporterOption?: Outputs; reporterOptions?: Outputs; color?: boolean };

/** A Mocha reporter that prints each block, and writes the files that its options ask for. */
export class Reporter {
  readonly #record: RunRecord;
  readonly #outputs: Outputs;
  /** In the order of Mocha's list. */
  readonly #failures: TestReport[] = [];
  readonly #isShared: boolean;
  readonly #isInGithub: boolean;
  readonly #runner: RecordedRunner;

  constructor(mochaRunner: unknown, mochaOptions?: unknown) {
    const [runner, options] = [mochaRunner as RecordedRunner, (mochaOptions ?? {}) as MochaOptions];
    const { outputs, isShared } = readOptions(options.reporterOption ?? options.reporterOptions);
    this.#outputs = outputs;
    this.#isShared = isShared;
    this.#isInGithub = String(outputs.github) === 'true' && process.env['GITHUB_ACTIONS'] === 'true';
    const clash = clashIn(outputs);
    if (clash) throw misuse(clash);
    this.#runner = runner;

    observeMocha();
    briefing().reporter = this.#isInGithub || OUTPUT_KINDS.some((kind) => outputs[kind]) ? 'files' : 'console';
    witnessExit((error) => this.#addAfterwards(error));

    const Base = baseReporter();
    const base = new Base(runner, options);
    const harmless = this.#isInGithub ? withoutCommands : String;
    const view = new ConsoleView((colour, text) => Base.color(colour, text), harmless);
    const follower = this.#followerFor(view);
    this.#record = new RunRecord(runner, { title: outputs.title, follower });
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
      const { doubts } = this.#record.report();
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
          ].map((part) => harmless(part));
        },
      );
      if (doubts) view.doubts(doubts);
      witnessCrash();
    });
  }

  /** Mocha calls this last, and makes an exit code of the number that it gets back. */
  done(failures: number, exit: (failures: number) => void): void {
    // Under --parallel, run resources stop after Mocha's last event.
    const failure = testFailureOf(takeLateFailures());
    const late = failure && errorFor(failure);
    // Such as a failed global teardown, or --fail-zero.
    const unreported = failures > this.#runner.stats.failures && new Error(UNREPORTED);
    for (const error of [late, unreported]) if (error) this.#record.addFailure(error);
    if (late) warn(late.message);
    this.#record.stopClock();
    if (this.#isInGithub) tellGithub(this.#record.report());
    const added = Number(Boolean(late)) + this.#write();
    // mocha-multi-reporters does not pass the number on.
    if (this.#isShared && added > 0)
      failAtExit(() => (process.exitCode ? undefined : 'The run failed, for the reason above.'));
    exit(failures + added);
  }

  /** A failure as the process ends must not leave files that say that all is well. */
  #addAfterwards(error: unknown): void {
    this.#record.addFailure(error);
    this.#write(true);
  }

  /** Gives the number of files that could not be written. */
  #write(isAgain: boolean = false): number {
    // A document has no failures to add, and the run may have been cut short.
    const outputs = isAgain ? { ...this.#outputs, markdown: undefined } : this.#outputs;
    const problems = writeReports(this.#record.report(), outputs);
    for (const problem of problems) warn(problem);
    return problems.length;
  }

  #followerFor(view: ConsoleView): Follower {
    return {
      suiteOpened: (suite, depth) => suite.kind !== 'feature' && view.heading(suite, depth),
      suiteClosed: (suite, depth) => suite.kind === 'feature' && view.feature(suite, depth + 1),
      testEnded: (test, suite, depth) => {
        if (test.status === 'failed') view.noteFailure(test, this.#failures.push(test));
        if (suite?.kind !== 'feature') view.test(test, depth + 1);
      },
    };
  }
}
