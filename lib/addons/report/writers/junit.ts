// Writes a report as JUnit XML, in a form that both Jenkins and GitLab read.

import type { ErrorReport, Group, Report, TestReport } from '../../../model/report.js';
import { paragraphs } from '../../../support/words.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { describeActualAndExpected, describeGenerated } from '../descriptions.js';
import { finalAttempts, missingShards, rerunToPrint, retriedErrors, testsIn, totalsOf, trailOf } from '../queries.js';
import type { GitlabPath } from './gitlab.js';
import { type CaseName, CaseNamer, type FlatSuite } from './junit-names.js';
import { escapeXml, xmlElement } from './xml.js';

const MAX_SUMMARY_LENGTH = 1000;
/** Matches the `TypeError` of `TypeError: x is not a function`. */
const ERROR_NAME = /^\w+(?=:)/;

export interface JunitOptions {
  /** If this is set, each test case names its file. The schema of Jenkins' xUnit plugin refuses that attribute. */
  readonly gitlabPath?: GitlabPath | undefined;
}

export function toJunit(report: Report, options: JunitOptions): string {
  const suites = [...flattenSuites(report, [])];
  const namer = new CaseNamer(suites, { lacksShards: missingShards(report).length > 0 });
  // JUnit's timestamps have no milliseconds and no time zone.
  const timestamp = report.startedAt.slice(0, 'YYYY-MM-DDThh:mm:ss'.length);
  const suiteElements = suites.map((suite) => suiteElement(suite, namer, timestamp, options));

  const attributes = { name: 'blockspec', ...countsOf([...testsIn(report)]), time: inSeconds(report.duration) };
  const root = xmlElement('testsuites', attributes, onLines(suiteElements, ''));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root}\n`;
}

/** CI servers do not agree on nested suites. So each suite that has tests goes at the top level, named by its path. */
function* flattenSuites({ tests, suites }: Group, path: readonly string[]): Generator<FlatSuite> {
  if (tests.length > 0) yield { name: path.join(' › ') || 'Root', tests };
  for (const suite of suites) yield* flattenSuites(suite, [...path, suite.name]);
}

function suiteElement({ name, tests }: FlatSuite, namer: CaseNamer, timestamp: string, options: JunitOptions): string {
  const caseElements = tests.map((test) => caseElement(test, namer.nameCase(name, test), options));
  const duration = tests.reduce((sum, test) => sum + test.duration, 0);
  const firstFile = tests[0]?.file;
  const isInOneFile = tests.every((test) => test.file === firstFile);
  // The schema of Jenkins' xUnit plugin allows `skipped` and `file` only on this element.
  const attributes = {
    name,
    ...countsOf(tests),
    skipped: totalsOf(tests).skipped,
    time: inSeconds(duration),
    timestamp,
    file: isInOneFile ? firstFile : undefined,
  };
  return xmlElement('testsuite', attributes, onLines(caseElements, '  '));
}

/** A failed hook counts as a test case here, since a CI server shows nothing but test cases. */
function countsOf(tests: readonly TestReport[]): Record<string, number> {
  return { tests: tests.length, failures: totalsOf(tests).failed, errors: 0 };
}

function caseElement(test: TestReport, { name, classname }: CaseName, { gitlabPath }: JunitOptions): string {
  const earlierErrors = retriedErrors(test).map(withoutColours);
  const children: string[] = [];
  if (test.error) children.push(failureElement(test, test.error));
  if (test.status === 'skipped') children.push(xmlElement('skipped', { message: test.reason }));
  for (const message of earlierErrors) children.push(earlierAttemptElement(test, message));
  const output = outputOf(test, earlierErrors);
  if (output) children.push(textElement('system-out', {}, output));
  const file = test.file && gitlabPath?.(test.file);
  return xmlElement('testcase', { name, classname, file, time: inSeconds(test.duration) }, children.join(''));
}

/** GitLab shows only the text of this element, and not its attributes. So the text repeats the message. */
function failureElement(test: TestReport, error: ErrorReport): string {
  const rerun = rerunToPrint(test);
  const text = paragraphs(error.message, describeActualAndExpected(error), error.stack, rerun && `Rerun: ${rerun}`);
  return textElement('failure', { message: summaryOf(error.message), type: error.name }, text);
}

/**
 * Returns the element for an attempt that failed and was retried. Jenkins reads these elements, which Maven defined.
 */
function earlierAttemptElement(test: TestReport, message: string): string {
  const name = test.error ? 'rerunFailure' : 'flakyFailure';
  const type = ERROR_NAME.exec(message)?.[0] ?? 'Error';
  const stackTrace = xmlElement('stackTrace', {}, escapeXml(message));
  return xmlElement(name, { message: summaryOf(message), type }, stackTrace);
}

/**
 * Returns the text of `<system-out>`. GitLab ignores `<flakyFailure>`, so a test that passed lists its earlier errors
 * here too.
 */
function outputOf(test: TestReport, earlierErrors: readonly string[]): string {
  const generated = test.generated && describeGenerated(test.generated);
  const attempts = earlierErrors.map((message, index) => `Attempt ${index + 1} had failed with:\n${message}`);
  if (test.error) return paragraphs(generated, describeBlocks(test));
  return paragraphs(generated, describeBlocks(test), ...attempts);
}

/**
 * Lists the blocks and steps of a test that has exactly one row. It returns `undefined` for a plain test, which has no
 * rows, and for a rollup with several.
 */
function describeBlocks(test: TestReport): string | undefined {
  const [row, ...otherRows] = finalAttempts(test);
  if (!row || otherRows.length > 0) return undefined;
  const lines = trailOf(row).map(({ depth, status, text }) => `${'  '.repeat(depth)}${status}: ${text}`);
  return lines.join('\n');
}

/** Returns the start of a failure's message, without the list of blocks. */
function summaryOf(message: string): string {
  const [beforeBlocks = ''] = withoutColours(message).split('\n\nBlocks:');
  return beforeBlocks.slice(0, MAX_SUMMARY_LENGTH);
}

function textElement(name: string, attributes: Record<string, string>, text: string): string {
  return xmlElement(name, attributes, escapeXml(withoutColours(text)));
}

/** Puts each child element on a line of its own, one level deeper than its parent. */
function onLines(children: readonly string[], parentIndent: string): string {
  const lines = children.map((child) => `\n${parentIndent}  ${child}`);
  return `${lines.join('')}\n${parentIndent}`;
}

function inSeconds(ms: number): string {
  return (ms / 1000).toFixed(3);
}
