import { failAtExit, onFailureAtExit, watchForCrashAfterRun } from '../../mocha/ending/exit-code.js';
import { observeMocha } from '../../mocha/run/observe.js';
import { misuse } from '../../model/errors.js';
import { takeLateError } from '../../runner/failures/late-failures.js';
import { warn } from '../../support/stderr.js';
import { ConsoleReporter } from './console/console-reporter.js';
import { setReportMode } from './report-mode.js';
import { isFromMultiReporters, readOptions } from './reporter-options.js';
import { type RecordedRunner, RunRecord } from './run-record.js';
import { reportToGithub } from './writers/github.js';
import { clashIn, OUTPUT_KINDS, type Outputs, writeReports } from './writers/write.js';

const FAILED_OUTSIDE_TESTS = 'Mocha failed the run for a reason that is in no test or hook. Its own output says why.';

interface MochaOptions {
  readonly reporterOption?: object;
  /** The older name of `reporterOption`. */
  readonly reporterOptions?: object;
  readonly color?: boolean;
}

/** A Mocha reporter that prints each block, and writes the files that its options ask for. */
export class Reporter {
  readonly #runner: RecordedRunner;
  readonly #record: RunRecord;
  readonly #outputs: Outputs;
  readonly #isUnderMultiReporters: boolean;
  readonly #reportsToGithub: boolean;

  // The parameters are `unknown`, so that the published types need none of Mocha's.
  constructor(mochaRunner: unknown, mochaOptions?: unknown) {
    const runner = mochaRunner as RecordedRunner;
    const allOptions = (mochaOptions ?? {}) as MochaOptions;
    const rawOptions = allOptions.reporterOption ?? allOptions.reporterOptions;
    const options = readOptions(rawOptions);
    const clash = clashIn(options);
    if (clash) throw misuse(clash);

    this.#runner = runner;
    this.#outputs = options;
    this.#isUnderMultiReporters = isFromMultiReporters(rawOptions);
    this.#reportsToGithub = String(options.github) === 'true' && process.env['GITHUB_ACTIONS'] === 'true';

    observeMocha();
    const writesFiles = OUTPUT_KINDS.some((kind) => options[kind]);
    setReportMode(writesFiles || this.#reportsToGithub ? 'full' : 'console');
    // The callback gets any failure that comes as the process exits.
    onFailureAtExit((error) => this.#addFailureAtExit(error));

    const consoleReporter = new ConsoleReporter(runner, allOptions, { escapesGithubCommands: this.#reportsToGithub });
    this.#record = new RunRecord(runner, { title: options.title, observer: consoleReporter });
    runner.on('start', () => consoleReporter.runStarted());
    runner.on('end', () => {
      consoleReporter.runEnded(this.#record.report());
      // From here on, an uncaught exception also goes to the callback of `onFailureAtExit`.
      watchForCrashAfterRun();
    });
  }

  /** Mocha calls this last, and makes an exit code of the number that is passed to `exit`. */
  done(failures: number, exit: (failures: number) => void): void {
    const hasLateFailure = this.#recordLateFailure();
    // Mocha also fails a run for a global teardown that throws, and under --fail-zero. Neither has an event, so they
    // show only as a higher count of failures.
    if (failures > this.#runner.stats.failures) this.#record.addFailure(new Error(FAILED_OUTSIDE_TESTS));
    this.#record.stopClock();
    if (this.#reportsToGithub) reportToGithub(this.#record.report());

    let addedFailures = this.#writeFiles(this.#outputs);
    if (hasLateFailure) addedFailures++;
    // mocha-multi-reporters ignores the number that is passed to `exit`, so the exit code must be set in another way.
    if (this.#isUnderMultiReporters && addedFailures > 0) {
      // The function returns a message to fail the run. It returns none if the exit code shows a failure already.
      failAtExit(() => (process.exitCode ? undefined : 'The run failed, for the reason above.'));
    }
    exit(failures + addedFailures);
  }

  /**
   * A listener or the global teardown may fail after Mocha's last event. This records such a failure, and returns whether
   * there was one.
   */
  #recordLateFailure(): boolean {
    const error = takeLateError();
    if (!error) return false;
    this.#record.addFailure(error);
    warn(error.message);
    return true;
  }

  /** The files are written again, so that they do not report success for a run that fails as the process ends. */
  #addFailureAtExit(error: unknown): void {
    this.#record.addFailure(error);
    // The Markdown document is left alone. It shows no failures, and the run may have been cut short.
    this.#writeFiles({ ...this.#outputs, markdown: undefined });
  }

  /** Returns the number of files that could not be written. */
  #writeFiles(outputs: Outputs): number {
    const problems = writeReports(this.#record.report(), outputs);
    for (const problem of problems) warn(problem);
    return problems.length;
  }
}
