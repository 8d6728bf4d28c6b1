import type { DoubtReport, IterationReport, SuiteReport, TestReport } from '../../model/report.js';
import type { Status } from '../../model/status.js';
import { MARKS } from '../../runner/failures/failure-message.js';
import { now } from '../../support/clock.js';
import { counted, grouped } from '../../support/words.js';
import { escapeControls } from '../../values/printing/print.js';
import { describeGenerated, finalAttempts, trailIn } from './queries.js';

/** A larger table shows only its first few rows, and those that fail. */
const LARGEST_UNFOLDED = 10;
const KEPT_WHEN_FOLDED = 3;
const FIRST_PROGRESS = 2000;
const RAREST_PROGRESS = 30_000;

const COLOURS: Record<Status, string> = { passed: 'checkmark', failed: 'fail', skipped: 'pending' };

export type Paint = (colour: string, text: string) => string;

interface Row {
  readonly title: string;
  readonly status: Status;
  readonly test: TestReport | undefined;
  readonly iteration: IterationReport | undefined;
}

/** Prints suites as they start, plain tests as they end, and each feature once it is whole. */
export class ConsoleView {
  readonly #paint: Paint;
  readonly #harmless: (text: string) => string;
  /** Taken now, so that nothing that a test does to stdout can swallow the report. */
  readonly #write = process.stdout.write.bind(process.stdout);
  readonly #failureNumbers = new Map<TestReport, number>();
  #lastOutput = now();
  #timer: NodeJS.Timeout | undefined;

  constructor(paint: Paint, harmless: (text: string) => string) {
    this.#paint = paint;
    this.#harmless = harmless;
  }

  /** Prints a line whenever the run has been silent for a while, and less often as it goes on. */
  startProgress(describe: () => string): void {
    let pause = FIRST_PROGRESS;
    const check = (): void => {
      if (now() - this.#lastOutput >= pause) {
        this.#line(1, this.#paint('light', `… ${describe()}`));
        pause = Math.min(pause * 2, RAREST_PROGRESS);
      }
      this.#timer = setTimeout(check, FIRST_PROGRESS / 4).unref();
    };
    check();
  }

  stopProgress(): void {
    clearTimeout(this.#timer);
  }

  noteFailure(test: TestReport, number: number): void {
    this.#failureNumbers.set(test, number);
  }

  heading({ name, narrative, tags, kind }: SuiteReport, depth: number): void {
    if (depth === 1) this.#write('\n');
    this.#line(depth, escapeControls(name) + (kind === 'spec' ? this.#tags(tags) : ''));
    for (const line of narrative?.trim().split('\n') ?? [])
      this.#line(depth + 1, this.#paint('light', escapeControls(line.trim())));
  }

  test(test: TestReport, depth: number): void {
    this.#row({ title: test.title, status: test.status, test, iteration: undefined }, depth);
  }

  feature(feature: SuiteReport, depth: number): void {
    const rows = feature.tests.flatMap(rowsOf);
    const [first] = rows;
    if (first && rows.length === 1 && !first.iteration?.data.length && !first.test?.generated) {
      if (depth === 1) this.#write('\n');
      return this.#row({ ...first, title: feature.name }, depth);
    }
    this.heading(feature, depth);
    const folded = { passed: 0, skipped: 0 };
    for (const [position, row] of rows.entries()) {
      if (row.status === 'failed' || rows.length <= LARGEST_UNFOLDED || position < KEPT_WHEN_FOLDED)
        this.#row(row, depth + 1);
      else folded[row.status]++;
    }
    for (const status of ['passed', 'skipped'] as const) {
      if (folded[status] > 0)
        this.#line(
          depth + 1,
          `${this.#mark(status)} ${this.#paint('light', `${counted(folded[status], 'more row')} ${status}`)}`,
        );
    }
  }

  doubts(doubts: readonly DoubtReport[]): void {
    this.#line(1, this.#paint('pending', counted(doubts.length, 'doubt')));
    for (const { place, message } of doubts) this.#line(2, escapeControls(`${place}: ${message}`));
    this.#write('\n');
  }

  #row({ title, status, test, iteration }: Row, depth: number): void {
    const number = test && this.#failureNumbers.get(test);
    const remarks = [
      iteration?.reason,
      iteration && iteration.attempt > 1 && `attempt ${iteration.attempt}`,
      test && test.duration >= 100 && `${grouped(test.duration)} ms`,
    ];
    const remark = remarks.some(Boolean)
      ? this.#paint('light', ` (${escapeControls(remarks.filter(Boolean).join(', '))})`)
      : '';
    const text = escapeControls(number ? `${number}) ${title}` : title);
    this.#line(
      depth,
      `${this.#mark(status)} ${status === 'passed' ? text : this.#paint(COLOURS[status], text)}${remark}`,
    );
    for (const part of iteration ? trailIn(iteration) : []) {
      const phrase = this.#paint(part.status === 'failed' ? 'fail' : 'light', escapeControls(part.text));
      this.#line(depth + 2 + part.depth, `${this.#mark(part.status)} ${phrase}`);
    }
  }

  #tags(tags: readonly string[]): string {
    return tags.length > 0 ? this.#paint('light', escapeControls(` [${tags.join(', ')}]`)) : '';
  }

  #mark(status: Status): string {
    return this.#paint(COLOURS[status], MARKS[status]);
  }

  #line(depth: number, text: string): void {
    this.#write(`${'  '.repeat(depth)}${this.#harmless(text)}\n`);
    this.#lastOutput = now();
  }
}

/** The test itself, or for a rollup each of its rows. */
function rowsOf(test: TestReport): Row[] {
  const attempts = finalAttempts(test);
  const { generated, status } = test;
  if (generated) {
    const shown = attempts.find((one) => one.status !== 'passed' || one.attempt > 1);
    const title = `${describeGenerated(generated)}${shown ? `: ${shown.name}` : ''}`;
    return [{ title, status, test, iteration: shown }];
  }
  if (attempts.length <= 1) return [{ title: test.title, status: test.status, test, iteration: attempts[0] }];
  const rows = attempts.map((iteration): Row => ({
    title: iteration.name,
    status: iteration.status,
    test: undefined,
    iteration,
  }));
  return test.status === 'failed'
    ? [...rows, { title: test.title, status: test.status, test, iteration: undefined }]
    : rows;
}
