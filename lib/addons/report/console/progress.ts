import { formatNumber } from '../../../support/words.js';
import type { RecordedRunner } from '../run-record.js';
import type { ConsoleOutput } from './console-output.js';

const FIRST_SILENCE_MS = 2000;
const LONGEST_SILENCE_MS = 30_000;
const CHECK_INTERVAL_MS = 500;

/** Prints a line such as `… 120 of 500 tests done, 2 failed` whenever nothing has been printed for a while. */
export class Progress {
  readonly #output: ConsoleOutput;
  readonly #runner: RecordedRunner;
  /** This doubles with each progress line, so that a long run does not fill the log. */
  #allowedSilenceMs = FIRST_SILENCE_MS;
  #timer: NodeJS.Timeout | undefined;

  constructor(output: ConsoleOutput, runner: RecordedRunner) {
    this.#output = output;
    this.#runner = runner;
  }

  start(): void {
    this.#check();
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  #check(): void {
    if (this.#output.msSinceLastLine >= this.#allowedSilenceMs) {
      const line = this.#output.paint('light', `… ${this.#describe()}`);
      this.#output.printLine(1, line);
      this.#allowedSilenceMs = Math.min(this.#allowedSilenceMs * 2, LONGEST_SILENCE_MS);
    }
    this.#timer = setTimeout(() => this.#check(), CHECK_INTERVAL_MS).unref();
  }

  #describe(): string {
    const { stats, total } = this.#runner;
    // Under --parallel, the total is not known beforehand.
    const isTotalKnown = total > 0 && total >= stats.tests;
    const done = isTotalKnown ? `${formatNumber(stats.tests)} of ${formatNumber(total)}` : formatNumber(stats.tests);
    return `${done} tests done, ${formatNumber(stats.failures)} failed`;
  }
}
