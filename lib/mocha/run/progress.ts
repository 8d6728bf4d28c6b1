import { counted } from '../../support/words.js';
import type { MochaOptions, Runnable, Runner, Suite, Test } from '../mocha-types.js';
import { failAtExit } from './exit-code.js';

export const EXIT_ADVICE =
  "If the code under test calls process.exit(), stub that, as in iteration.sandbox.stub(process, 'exit').";

/** How far one run of Mocha has come, for a process that ends before Mocha has given its result. */
export class Progress {
  readonly runner: Runner;
  readonly options: MochaOptions;
  readonly #root: Suite;
  /** Under --delay, tests may be declared until the run begins. */
  hasBegun: boolean;
  #hasEnded = false;
  #finished = 0;
  #running: Runnable | undefined;

  constructor(runner: Runner, options: MochaOptions) {
    this.runner = runner;
    this.options = options;
    this.#root = runner.suite;
    this.hasBegun = !options['delay'];
    const begin = (runnable: Runnable): unknown => (this.#running = runnable);
    runner.prependListener('start', () => (this.hasBegun = true));
    runner.prependListener('end', () => (this.#hasEnded = true));
    if (runner.isParallelMode()) return;
    let test: Runnable | undefined;
    runner.prependListener('test', (started) => begin((test = started)));
    runner.prependListener('hook', begin);
    runner.prependListener('hook end', () => (this.#running = test));
    runner.prependListener('test end', () => {
      this.#running = test = undefined;
      this.#finished++;
    });
  }

  /** `undefined` in a hook. */
  get runningTest(): Test | undefined {
    return this.#running?.type === 'test' ? (this.#running as Test) : undefined;
  }

  /** Fails the run if the process ends during `work`. Once Mocha has given its result, the exit code is up to whoever got it. */
  async guard(work: () => Promise<unknown>): Promise<unknown> {
    const withdraw = failAtExit(this.whyUnfinished);
    try {
      return await work();
    } finally {
      withdraw();
    }
  }

  /** Why the process must not end with success now, if that is so. */
  readonly whyUnfinished = (): string | undefined => {
    const { runner, options } = this;
    const failures = options['passOnFailingTestSuite'] ? 0 : runner.failures;
    const left = runner.grepTotal(this.#root) - this.#finished;
    const isCutShort = !this.#hasEnded && (left > 0 || !this.hasBegun || runner.isParallelMode());
    if (!isCutShort && failures === 0) return undefined;
    const when = this.#running
      ? `while "${this.#running.fullTitle().trim()}" was running`
      : 'before Mocha had given its result';
    const facts = [
      isCutShort && left > 0 && `${counted(left, 'test')} had not finished.`,
      failures > 0 && `There had been ${counted(failures, 'failure')}.`,
    ];
    return [`The process ended ${when}.`, ...facts, EXIT_ADVICE].filter(Boolean).join(' ');
  };
}
