import type { BaseReporter } from '../../../mocha/internals/base-reporter.js';
import { now } from '../../../support/clock.js';
import { escapeGithubCommands } from '../writers/github.js';

/** Mocha's names for its colours. They are green, red, cyan and grey, in this order. */
export type Colour = 'checkmark' | 'fail' | 'pending' | 'light';

export interface OutputOptions {
  /** Set in GitHub Actions, which would run text such as `::error` in a title or a message as a command. */
  readonly escapesGithubCommands: boolean;
}

/** Writes indented, coloured lines to stdout. */
export class ConsoleOutput {
  readonly #Base: BaseReporter;
  readonly #options: OutputOptions;
  /** The real `write` is kept from before the tests run, so that a test that replaces it cannot swallow the report. */
  readonly #write = process.stdout.write.bind(process.stdout);
  #lastLineTime = now();

  constructor(Base: BaseReporter, options: OutputOptions) {
    this.#Base = Base;
    this.#options = options;
  }

  get msSinceLastLine(): number {
    return now() - this.#lastLineTime;
  }

  printLine(depth: number, text: string): void {
    const indentation = '  '.repeat(depth);
    this.#write(`${indentation}${this.escapeCommands(text)}\n`);
    this.#lastLineTime = now();
  }

  printBlankLine(): void {
    this.#write('\n');
  }

  paint(colour: Colour, text: string): string {
    return this.#Base.color(colour, text);
  }

  escapeCommands(text: string): string {
    return this.#options.escapesGithubCommands ? escapeGithubCommands(text) : text;
  }
}
