// The reporter. All its outputs are drawn from one record, in up to three steps:
//
// 1. When Mocha has its result, the files are written, and GitHub's marks are printed.
// 2. Each later failure goes into the record, and step 1 is repeated.
// 3. As the process ends, the record is checked against the exit code. Then come the outputs that can be written only once: pipes,
//    devices and GitHub's summary.

import { isNestedRun } from '../../context/run.js';
import { atProcessEnd, failExitCode, onFailureAtExit, watchForCrashAfterRun } from '../../mocha/ending/exit-code.js';
import { isMochaCommand } from '../../mocha/internals/attach.js';
import { observeMocha } from '../../mocha/run/observe.js';
import { existingContextOf } from '../../mocha/run/run-context.js';
import { misuse } from '../../model/errors.js';
import { takeLateError } from '../../runner/failures/late-failures.js';
import { startFolder } from '../../support/files/start-folder.js';
import { noop } from '../../support/functions.js';
import { warn } from '../../support/stderr.js';
import { ConsoleReporter } from './console/console-reporter.js';
import { errorWithoutStack } from './error-report.js';
import { setReportMode } from './report-mode.js';
import { isFromMultiReporters, isOn, readOptions } from './reporter-options.js';
import { type RecordedRunner, RunRecord } from './run-record.js';
import { GithubWriter } from './writers/github.js';
import { gitlabPathsFrom } from './writers/gitlab.js';
import { ReportWriter } from './writers/report-writer.js';
import { clashIn, discardResults, locateOutputs } from './writers/write.js';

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
  readonly #writer: ReportWriter;
  readonly #github: GithubWriter | undefined;
  readonly #isUnderMultiReporters: boolean;
  /** False in a program that runs Mocha itself, whose exit code may be about something else. */
  readonly #isRunOfCommand: boolean;
  readonly #cancelLastStep: () => void;
  /** How many failures the reporter itself has found, and has printed. */
  #ownFailures = 0;
  #hasPublished = false;

  // The parameters are `unknown`, so that the published types need none of Mocha's.
  constructor(mochaRunner: unknown, mochaOptions?: unknown) {
    const runner = mochaRunner as RecordedRunner;
    const allOptions = (mochaOptions ?? {}) as MochaOptions;
    const rawOptions = allOptions.reporterOption ?? allOptions.reporterOptions;
    const outputs = locateOutputs(rawOptions ?? {}, startFolder());
    // Under Mocha's command, old-reports.ts has usually done this already.
    discardResults(outputs);
    const options = readOptions(rawOptions);
    const clash = clashIn(outputs);
    if (clash) throw misuse(clash);

    const reportsToGithub = isOn(options.github) && process.env['GITHUB_ACTIONS'] === 'true';
    this.#runner = runner;
    this.#github = reportsToGithub ? new GithubWriter() : undefined;
    this.#isUnderMultiReporters = isFromMultiReporters(rawOptions);
    this.#isRunOfCommand = isMochaCommand() && !isNestedRun();

    observeMocha();
    const hasOutputs = outputs.length > 0 || reportsToGithub;
    setReportMode(hasOutputs ? 'full' : 'console');
    const consoleReporter = new ConsoleReporter(runner, allOptions);
    this.#record = new RunRecord(runner, { title: options.title, observer: consoleReporter });
    const junitOptions = { gitlabPath: isOn(options.gitlab) ? gitlabPathsFrom(startFolder()) : undefined };
    this.#writer = new ReportWriter(outputs, junitOptions, {
      report: () => this.#record.report(),
      addProblem: (message) => this.#addOwnFailure(errorWithoutStack(message)),
    });

    onFailureAtExit({ onFailure: (error) => this.#publishFailure(error) });
    // A program may run Mocha thousands of times, so a reporter is kept until the end only if it has something to do then.
    const hasLastStep =
      this.#isRunOfCommand || reportsToGithub || outputs.some(({ destination }) => destination.isStream);
    this.#cancelLastStep = hasLastStep ? atProcessEnd(() => this.#onProcessEnd()) : noop;
    runner.on('start', () => consoleReporter.runStarted());
    runner.on('end', () => {
      consoleReporter.runEnded(this.#record.report());
      // From here on, an uncaught exception also goes to the listener of `onFailureAtExit`.
      watchForCrashAfterRun();
    });
  }

  /** Mocha calls this last, and makes an exit code of the number that is passed to `exit`. */
  done(failures: number, exit: (failures: number) => void): void {
    // A listener or the global teardown may have left a failure since Mocha's last event.
    const lateError = takeLateError();
    if (lateError) this.#addOwnFailure(lateError);
    // Mocha also fails a run for a global set-up or teardown that throws, and under --fail-zero. None of those has an event, so
    // they show only as a higher count of failures.
    if (failures > this.#runner.stats.failures) this.#record.addFailure(errorWithoutStack(FAILED_OUTSIDE_TESTS));
    this.#record.stopClock();
    this.#writer.writeDocument();
    this.#publish();

    // A watch goes on after this run. Its exit code says how the watch was ended, and nothing of the run.
    if (existingContextOf(this.#runner.suite)?.mochaOptions['watch']) {
      this.#cancelLastStep();
      this.#writeFinalOutputs();
    }
    // mocha-multi-reporters ignores the number that is passed to `exit`, so the exit code must be set in another way.
    if (this.#isUnderMultiReporters && this.#ownFailures > 0) atProcessEnd(failExitCode);
    exit(failures + this.#ownFailures);
  }

  #onProcessEnd(): void {
    const ownFailuresBefore = this.#ownFailures;
    const exitCode = Number(process.exitCode ?? 0);
    const isUnexplained = this.#isRunOfCommand && exitCode !== 0 && !this.#record.hasFailure;
    if (isUnexplained) this.#record.addFailure(unexplainedExitError(exitCode));
    // If the process ends before its first test and nothing has failed, an empty report would only look like a success.
    if (!this.#hasPublished && this.#record.isEmpty) return;
    if (isUnexplained || !this.#hasPublished) this.#publish();
    this.#writeFinalOutputs();
    if (this.#ownFailures > ownFailuresBefore) failExitCode();
  }

  #publishFailure(error: unknown): void {
    this.#record.addFailure(error);
    this.#publish();
  }

  /** Brings up to date all that can be written more than once. */
  #publish(): void {
    this.#hasPublished = true;
    this.#writer.writeFiles();
    this.#github?.printNewMarks(this.#record.report());
  }

  #writeFinalOutputs(): void {
    this.#writer.writeStreams();
    this.#github?.finish(this.#record.report());
  }

  #addOwnFailure(error: Error): void {
    this.#ownFailures++;
    this.#record.addFailure(error);
    warn(error.message);
  }
}

function unexplainedExitError(exitCode: number): Error {
  return errorWithoutStack(
    `The process exited with code ${exitCode}, though no test or hook had failed. ` +
      'Its output may say why. If not, look for code that calls process.exit() or sets process.exitCode.',
  );
}
