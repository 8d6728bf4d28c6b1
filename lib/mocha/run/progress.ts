import { activeOutsideWork } from '../../context/helpers.js';
import { isInterrupted } from '../../context/interruption.js';
import { pluralize } from '../../support/words.js';
import { failAtExit } from '../ending/exit-code.js';
import type { MochaOptions, Runnable, Runner, Suite, Test } from '../mocha-types.js';

export const EXIT_ADVICE =
  "If the code under test calls process.exit(), stub that, as in iteration.sandbox.stub(process, 'exit').";

/**
 * Follows how far one run of Mocha has come. If the process ends before Mocha has its result, this fails the run, and
 * says where.
 */
export class Progress {
  readonly runner: Runner;
  readonly options: MochaOptions;
  readonly #root: Suite;
  /** Under --delay, tests may be declared until the run begins. */
  hasBegun: boolean;
  #hasEnded = false;
  #finishedTests = 0;
  /** The test or hook that is running. */
  #running: Runnable | undefined;

  constructor(runner: Runner, options: MochaOptions) {
    this.runner = runner;
    this.options = options;
    this.#root = runner.suite;
    this.hasBegun = !options['delay'];
    runner.prependListener('start', () => {
      this.hasBegun = true;
    });
    runner.prependListener('end', () => {
      this.#hasEnded = true;
    });
    // The main process of a parallel run gets a file's events only after that file has run.
    if (!runner.isParallelMode()) this.#followTests();
  }

  #followTests(): void {
    const { runner } = this;
    let currentTest: Runnable | undefined;
    runner.prependListener('test', (test) => {
      currentTest = test;
      this.#running = test;
    });
    runner.prependListener('hook', (hook) => {
      this.#running = hook;
    });
    // A test's "before each" hooks run after its 'test' event.
    runner.prependListener('hook end', () => {
      this.#running = currentTest;
    });
    runner.prependListener('test end', () => {
      currentTest = undefined;
      this.#running = undefined;
      this.#finishedTests++;
    });
  }

  /** It is `undefined` while a hook runs. */
  get runningTest(): Test | undefined {
    return this.#running?.type === 'test' ? (this.#running as Test) : undefined;
  }

  /**
   * Fails the run if the process ends during `work`. Once Mocha has returned its result, the exit code is up to whoever
   * got it.
   */
  async guard(work: () => Promise<unknown>): Promise<unknown> {
    const cancel = failAtExit(this.whyUnfinished);
    try {
      return await work();
    } finally {
      cancel();
    }
  }

  /** Why the process must not end with success now, if that is so. */
  readonly whyUnfinished = (): string | undefined => {
    const { runner, options } = this;
    const failures = options['passOnFailingTestSuite'] ? 0 : runner.failures;
    const testsLeft = runner.grepTotal(this.#root) - this.#finishedTests;
    const mayHaveTestsLeft = testsLeft > 0 || !this.hasBegun || runner.isParallelMode();
    const isCutShort = !this.#hasEnded && mayHaveTestsLeft;
    // After the last test, a resource may still be stopping, and others may be waiting for their turn.
    const isInOwnWork = activeOutsideWork() !== undefined;
    if (!isCutShort && !isInOwnWork && failures === 0) return undefined;

    const sentences = [`The process ended ${this.#describeMoment()}.`];
    if (isCutShort && testsLeft > 0) sentences.push(`${pluralize(testsLeft, 'test')} had not finished.`);
    if (failures > 0) sentences.push(`There had been ${pluralize(failures, 'failure')}.`);
    if (!isInterrupted()) sentences.push(EXIT_ADVICE);
    return sentences.join(' ');
  };

  #describeMoment(): string {
    const work = activeOutsideWork();
    if (work) return `in ${work.describe()}`;
    if (!this.#running) return 'before Mocha had given its result';
    const title = this.#running.fullTitle().trim();
    return `while "${title}" was running`;
  }
}
