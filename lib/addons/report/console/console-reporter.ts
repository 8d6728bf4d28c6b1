// The part of the reporter that prints to the console: the tests as they run, and then the totals, failures and doubts.

import { type BaseReporter, baseReporter, withChangedFailures } from '../../../mocha/internals/base-reporter.js';
import type { DoubtReport, Report, SuiteReport, TestReport } from '../../../model/report.js';
import { escapeGithubCommands } from '../../../support/github-commands.js';
import { pluralize } from '../../../support/words.js';
import { escapeForTerminal, withoutColours } from '../../../values/printing/colour-codes.js';
import { escapeControls } from '../../../values/printing/print.js';
import { rerunToPrint } from '../queries.js';
import type { RecordedRunner, RecordObserver } from '../run-record.js';
import { ConsoleOutput } from './console-output.js';
import { Progress } from './progress.js';
import { TreePrinter } from './tree-printer.js';

export class ConsoleReporter implements RecordObserver {
  /** The class of Mocha's base reporter, whose static members control colours. */
  readonly #BaseClass: BaseReporter;
  /** An instance of Mocha's base reporter, which prints the totals and the list of failures. */
  readonly #baseInstance: InstanceType<BaseReporter>;
  readonly #isColourForced: boolean;
  readonly #output: ConsoleOutput;
  readonly #tree: TreePrinter;
  readonly #progress: Progress;
  /** The failed tests and hooks, in the order in which Mocha lists them. */
  readonly #failures: TestReport[] = [];

  constructor(runner: RecordedRunner, mochaOptions: { readonly color?: boolean }) {
    const Base = baseReporter();
    this.#BaseClass = Base;
    this.#baseInstance = new Base(runner, mochaOptions);
    this.#isColourForced = mochaOptions.color === true;
    this.#output = new ConsoleOutput(Base);
    this.#tree = new TreePrinter(this.#output);
    this.#progress = new Progress(this.#output, runner);
  }

  runStarted(): void {
    if (process.env['NO_COLOR'] && !this.#isColourForced) this.#BaseClass.useColors = false;
    this.#progress.start();
  }

  suiteOpened(suite: SuiteReport, depth: number): void {
    if (suite.kind !== 'feature') this.#tree.printHeading(suite, depth);
  }

  /** A feature is printed only when it has ended, since its layout depends on how many rows it has. */
  suiteClosed(suite: SuiteReport, depth: number): void {
    if (suite.kind === 'feature') this.#tree.printFeature(suite, depth);
  }

  testEnded(test: TestReport, suite: SuiteReport | undefined, depth: number): void {
    if (test.status === 'failed') {
      this.#failures.push(test);
      this.#tree.setFailureNumber(test, this.#failures.length);
    }
    if (suite?.kind !== 'feature') this.#tree.printTest(test, depth);
  }

  runEnded({ doubts }: Report): void {
    this.#progress.stop();
    const printTotalsAndFailures = (): void => this.#baseInstance.epilogue();
    withChangedFailures(this.#BaseClass, printTotalsAndFailures, (index, parts) => this.#rewriteFailure(index, parts));
    if (doubts) this.#printDoubts(doubts);
  }

  /**
   * Takes the three texts that Mocha would print for a failure, and returns them escaped for the terminal. The command
   * that reruns the test is added after the stack.
   */
  #rewriteFailure(index: number, [titles = '', message = '', stack = '']: string[]): string[] {
    // Mocha puts no colour codes in a title, so any such code is the user's. It is escaped, as it would colour all the
    // text after it.
    const safeTitles = escapeForTerminal(titles.replaceAll('\u001b', '\\u001b'));
    const safeMessage = this.#makePrintable(message);
    let safeStack = this.#makePrintable(stack);

    const test = this.#failures[index];
    const rerun = test && rerunToPrint(test);
    if (rerun) safeStack = `${safeStack.trimEnd()}\n\n     Rerun: ${escapeForTerminal(rerun)}`;
    return [safeTitles, safeMessage, safeStack].map(escapeGithubCommands);
  }

  /** Escapes control characters. Colour codes are kept only if the run uses colours. */
  #makePrintable(text: string): string {
    return escapeForTerminal(this.#BaseClass.useColors ? text : withoutColours(text));
  }

  #printDoubts(doubts: readonly DoubtReport[]): void {
    const output = this.#output;
    output.printLine(1, output.paint('pending', pluralize(doubts.length, 'doubt')));
    for (const { place, message } of doubts) output.printLine(2, escapeControls(`${place}: ${message}`));
    output.printBlankLine();
  }
}
