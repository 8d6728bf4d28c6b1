// In GitHub Actions, annotates each failure and doubt at its line, and adds the results to the job's summary.

import { relative, resolve } from 'node:path';
import type {
  DoubtReport,
  ErrorReport,
  Group,
  Report,
  SuiteReport,
  TestReport,
  Totals,
} from '../../../model/report.js';
import { append } from '../../../support/files/file-system.js';
import { warn } from '../../../support/stderr.js';
import { formatNumber, paragraphs, pluralize } from '../../../support/words.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { messageOf } from '../../../values/printing/error-text.js';
import { clip } from '../../../values/printing/print.js';
import { describeActualAndExpected } from '../descriptions.js';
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

interface Annotation {
  readonly title: string;
  readonly message: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
}

export function reportToGithub(report: Report): void {
  const failures = [...failuresIn(report, [])];
  const doubts = (report.doubts ?? []).map(annotationOfDoubt);
  for (const failure of failures) console.log(formatCommand('error', failure));
  for (const doubt of doubts) console.log(formatCommand('warning', doubt));
  appendToJobSummary(report, failures);
}

/**
 * Makes the user's text safe to print, by putting an invisible character into anything that GitHub would run as a
 * command.
 */
export function escapeGithubCommands(text: string): string {
  return text.replace(START_OF_COMMAND, (start) => start + ZERO_WIDTH_SPACE);
}

/** `path` has the suites that lead to the group, outermost first. */
function* failuresIn({ tests, suites }: Group, path: readonly SuiteReport[]): Generator<Annotation> {
  for (const test of tests) {
    if (test.error) yield annotationOfFailure(test, test.error, path);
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
  return { title: `Doubt: ${name}`, message, file: position?.file, line: position?.line };
}

/** Returns a line such as `::error file=cart.spec.ts,line=12,title=Carts › adding::Condition not satisfied`. */
function formatCommand(level: 'error' | 'warning', { title, message, file, line }: Annotation): string {
  const values = { file: file && pathInRepository(file), line, title };
  const properties: string[] = [];
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue;
    const encodedValue = String(value).replace(SPECIAL_IN_PROPERTY, encodeURIComponent);
    properties.push(`${name}=${encodedValue}`);
  }
  const encodedMessage = message.replace(SPECIAL_IN_MESSAGE, encodeURIComponent);
  return `::${level} ${properties.join(',')}::${encodedMessage}`;
}

/** A report's paths are relative to the working folder, which may be a package deep in the repository. */
function pathInRepository(file: string): string {
  const repository = process.env['GITHUB_WORKSPACE'] ?? '';
  return relative(repository, resolve(file)).replaceAll('\\', '/');
}

function appendToJobSummary(report: Report, failures: readonly Annotation[]): void {
  const path = process.env['GITHUB_STEP_SUMMARY'];
  if (!path) return;
  try {
    append(path, formatSummary(report, failures));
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

/** Returns a text such as `9 tests: 5 passed, 3 failed (with 1 hook), 2 skipped`. */
function describeTotals({ tests, passed, failed, skipped }: Totals): string {
  // Mocha counts a failed hook among the failures, but not among the tests. So the hooks are the difference between the
  // two totals.
  const hooks = passed + failed + skipped - tests;
  const withHooks = hooks > 0 ? ` (with ${pluralize(hooks, 'hook')})` : '';
  const counts = [
    `${formatNumber(passed)} passed`,
    `${formatNumber(failed)} failed${withHooks}`,
    `${formatNumber(skipped)} skipped`,
  ];
  return `${pluralize(tests, 'test')}: ${counts.join(', ')}`;
}
