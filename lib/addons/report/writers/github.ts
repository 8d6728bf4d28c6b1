// In GitHub Actions, annotates each failure and doubt at its line, and adds the results to the job's summary.

import { relative } from 'node:path';
import type { DoubtReport, ErrorReport, Group, Report, SuiteReport, TestReport } from '../../../model/report.js';
import { append } from '../../../support/files/file-system.js';
import { fromStartFolder } from '../../../support/files/start-folder.js';
import { warn } from '../../../support/stderr.js';
import { paragraphs, pluralize } from '../../../support/words.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { messageOf } from '../../../values/printing/error-text.js';
import { clip } from '../../../values/printing/print.js';
import { describeActualAndExpected, describeTotals } from '../descriptions.js';
import { parsePlace, rerunToPrint } from '../queries.js';
import { codeBlock, escapeMarkdown } from './markdown-text.js';

// These limits keep a job's summary below the 1 MiB that GitHub allows.
const MAX_FAILURES_IN_SUMMARY = 50;
const MAX_MESSAGE_LENGTH = 4000;
const MAX_TITLE_LENGTH = 500;

/** GitHub obeys a line of output that starts with `::`, or that has `##[`. This matches the first `:`, or the `##`. */
const START_OF_COMMAND = /^\s*:(?=:)|##(?=\[)/gm;
const ZERO_WIDTH_SPACE = '\u200b';
/** The characters that must be percent-encoded in each part of a command. */
const SPECIAL_IN_MESSAGE = /[%\r\n]/g;
const SPECIAL_IN_PROPERTY = /[%\r\n:,]/g;

type Level = 'error' | 'warning';

interface Failure {
  readonly error: ErrorReport;
  readonly annotation: Annotation;
}

interface Annotation {
  readonly title: string;
  readonly message: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
}

export class GithubWriter {
  // Both variables are read at the start, since a test may change them.
  readonly #repository = fromStartFolder(process.env['GITHUB_WORKSPACE'] ?? '');
  readonly #summaryPath = process.env['GITHUB_STEP_SUMMARY'];
  readonly #markedErrors = new WeakSet<ErrorReport>();
  readonly #markedDoubts = new WeakSet<DoubtReport>();
  #isFinished = false;

  /** Marks the failures and doubts that no earlier call has marked. */
  printNewMarks(report: Report): void {
    for (const { error, annotation } of failuresIn(report, [])) {
      if (!this.#markedErrors.has(error)) this.#print('error', annotation);
      this.#markedErrors.add(error);
    }
    for (const doubt of report.doubts ?? []) {
      if (!this.#markedDoubts.has(doubt)) this.#print('warning', annotationOfDoubt(doubt));
      this.#markedDoubts.add(doubt);
    }
  }

  /** Adds to the job's summary. Other programs add to the same file, so this is done only once, when no more failures can come. */
  finish(report: Report): void {
    if (this.#isFinished) return;
    this.#isFinished = true;
    this.printNewMarks(report);
    if (this.#summaryPath) appendToJobSummary(this.#summaryPath, report);
  }

  #print(level: Level, annotation: Annotation): void {
    const file = annotation.file && this.#pathInRepository(annotation.file);
    console.log(formatCommand(level, { ...annotation, file }));
  }

  /** A report's paths are relative to the folder in which the run started, which may be a package deep in the repository. */
  #pathInRepository(file: string): string {
    return relative(this.#repository, fromStartFolder(file)).replaceAll('\\', '/');
  }
}

/**
 * Makes the user's text safe to print, by putting an invisible character into anything that GitHub would run as a
 * command.
 */
export function escapeGithubCommands(text: string): string {
  return text.replace(START_OF_COMMAND, (start) => start + ZERO_WIDTH_SPACE);
}

/** `path` has the suites that lead to the group, outermost first. */
function* failuresIn({ tests, suites }: Group, path: readonly SuiteReport[]): Generator<Failure> {
  for (const test of tests) {
    if (test.error) yield { error: test.error, annotation: annotationOfFailure(test, test.error, path) };
  }
  for (const suite of suites) yield* failuresIn(suite, [...path, suite]);
}

function annotationOfFailure(test: TestReport, error: ErrorReport, path: readonly SuiteReport[]): Annotation {
  const titles = [...path.map((suite) => suite.name), test.title];
  const explanation = withoutColours(paragraphs(error.message, describeActualAndExpected(error)));
  const rerun = rerunToPrint(test);
  const message = paragraphs(clip(explanation, MAX_MESSAGE_LENGTH), rerun && `Rerun: ${rerun}`);
  // If the place of the error is not known, the annotation goes on the first line of the feature or spec.
  const { file, line } = error.source ?? { file: test.file, line: path.at(-1)?.line };
  return { title: titles.join(' › '), message, file, line };
}

function annotationOfDoubt({ name, place, message }: DoubtReport): Annotation {
  const position = parsePlace(place);
  return { title: name ? `Doubt: ${name}` : 'Doubt', message, file: position?.file, line: position?.line };
}

/** Returns a line such as `::error file=cart.spec.ts,line=12,title=Carts › adding::Condition not satisfied`. */
function formatCommand(level: Level, { title, message, file, line }: Annotation): string {
  const values = { file, line, title };
  const properties: string[] = [];
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const encodedValue = String(value).replace(SPECIAL_IN_PROPERTY, encodeURIComponent);
    properties.push(`${name}=${encodedValue}`);
  }
  const encodedMessage = message.replace(SPECIAL_IN_MESSAGE, encodeURIComponent);
  return `::${level} ${properties.join(',')}::${encodedMessage}`;
}

function appendToJobSummary(path: string, report: Report): void {
  const failures = Array.from(failuresIn(report, []), ({ annotation }) => annotation);
  try {
    append(fromStartFolder(path), formatSummary(report, failures));
  } catch (error) {
    warn(`The job's summary could not be written to ${path}: ${messageOf(error)}`);
  }
}

function formatSummary({ title = 'Tests', totals, doubts = [] }: Report, failures: readonly Annotation[]): string {
  let counts = describeTotals(totals);
  if (doubts.length > 0) counts += `, and ${pluralize(doubts.length, 'doubt')}`;
  const parts = [`## ${escapeMarkdown(title)}`, counts];

  for (const failure of failures.slice(0, MAX_FAILURES_IN_SUMMARY)) {
    const heading = escapeMarkdown(clip(failure.title, MAX_TITLE_LENGTH));
    parts.push(`### ${heading}`, codeBlock(failure.message));
  }
  const omittedCount = failures.length - MAX_FAILURES_IN_SUMMARY;
  if (omittedCount > 0) parts.push(`The log has ${pluralize(omittedCount, 'more failure')}.`);
  return `\n${paragraphs(...parts)}\n`;
}
