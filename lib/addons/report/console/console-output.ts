import type { BaseReporter } from '../../../mocha/internals/base-reporter.js';
import { now } from '../../../support/clock.js';
import { escapeGithubCommands } from '../../../support/github-commands.js';

/** Mocha's names for its colours. They are green, red, cyan and grey, in this order. */
export type Colour = 'checkmark' | 'fail' | 'pending' | 'light';

/** Writes indented, coloured lines to stdout. */
export class ConsoleOutput {
  readonly #Base: BaseReporter;
  /** The real `write` is kept from before the tests run, so that a test that replaces it cannot swallow the report. */
  readonly #write = process.stdout.write.bind(process.stdout);
  #lastLineTime = now();

  constructor(Base: BaseReporter) {
    this.#Base = Base;
  }

  get msSinceLastLine(): number {
    return now() - this.#lastLineTime;
  }

  printLine(depth: number, text: string): void {
    const indentation = '  '.repeat(depth);
    this.#write(`${indentation}${escapeGithubCommands(text)}\n`);
    this.#lastLineTime = now();
  }

  printBlankLine(): void {
    this.#write('\n');
  }

  paint(colour: Colour, text: string): string {
    return this.#Base.color(colour, text);
  }
}
