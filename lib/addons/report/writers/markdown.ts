import type { IterationReport, Report, SuiteReport } from '../../../model/report.js';
import { groupBy } from '../../../support/collections.js';
import { exists, readText } from '../../../support/files/file-work.js';
import { tryOr } from '../../../support/functions.js';
import { listed, paragraphs } from '../../../support/words.js';
import { columnsOf, finalAttempts, missingShards, outlineOf, testsIn } from '../queries.js';
import { inlineCode, plain } from './markdown-text.js';

// The specs as a document to commit. It has nothing that differs from run to run.

const SOURCES = /^<!-- Written by blockspec from: (.*) -->$/m;

export function toMarkdown(report: Report): string {
  const sources = filesOf(report).map((file) => encodeURI(file).replaceAll('--', '-%2D'));
  const parts = [`# ${plain(report.title ?? 'Specification')}`, ...sectionsOf(report.suites, 2)];
  return `${paragraphs(...parts, `<!-- Written by blockspec from: ${sources.join(' ')} -->`)}\n`;
}

/** Why the document at `path` would lose specs if it were written from `report`, if it would. */
export function lackOf(report: Report, path: string): string | undefined {
  const missing = missingShards(report);
  if (missing.length > 0) return `the report lacks shard ${listed(missing)}`;
  const isCutShort = (suite: SuiteReport): boolean =>
    suite.tests.some(
      ({ status, kind, iterations }) =>
        suite.kind === 'feature' && kind === 'test' && status === 'failed' && iterations.length === 0,
    ) || suite.suites.some(isCutShort);
  // That is how Mocha tells of a worker that crashed, or could not load its file.
  const hasLostFile = report.tests.some(({ title }) => title === 'Uncaught error outside test suite');
  if (
    report.partial ||
    hasLostFile ||
    report.suites.some(isCutShort) ||
    [...testsIn(report)].some(({ unrun }) => unrun)
  )
    return 'only some tests ran';
  const earlier = tryOr(() => SOURCES.exec(readText(path))?.[1]?.split(' ').map(decodeURIComponent), undefined);
  const files = new Set([...testsIn(report)].map(({ file }) => file));
  const unrun = earlier?.find((file) => file && !files.has(file) && exists(file));
  return unrun && `only some tests ran, and none of ${unrun}. If that file has no specs now, delete the document`;
}

function hasFeature({ kind, suites }: SuiteReport): boolean {
  return kind === 'feature' || suites.some(hasFeature);
}

function filesOf({ suites }: Report): string[] {
  return [...new Set(suites.filter(hasFeature).flatMap(({ file }) => file ?? []))];
}

function sectionsOf(suites: readonly SuiteReport[], level: number): string[] {
  const declared = [...groupBy(suites.filter(hasFeature), ({ file }) => file).values()].flatMap((ofFile) =>
    ofFile.toSorted((a, b) => (a.order ?? 0) - (b.order ?? 0)),
  );
  return declared.flatMap((suite) => [
    `${'#'.repeat(Math.min(level, 6))} ${plain(suite.name)}`,
    suite.narrative
      ?.trim()
      .split('\n')
      .map((line) => plain(line.trim()))
      .join('\n') ?? '',
    ...(suite.kind === 'feature' ? [blocksOf(suite), tableOf(suite)] : sectionsOf(suite.suites, level + 1)),
  ]);
}

function blocksOf(feature: SuiteReport): string {
  const lines = outlineOf(feature).map(({ keyword, label, isCode }) =>
    `- **${keyword}** ${isCode ? inlineCode(label) : plain(label)}`.trimEnd(),
  );
  return lines.join('\n');
}

function tableOf({ tests }: SuiteReport): string {
  const rows = tests
    .flatMap((test) => (test.generated ? [] : finalAttempts(test)))
    .filter(({ data }) => data.length > 0);
  rows.sort((a, b) => a.index - b.index);
  const columns = columnsOf(rows);
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const cellsOf = ({ data }: IterationReport): string[] =>
    columns
      .map((name) => data.find(({ column }) => column === name))
      .map((cell) => (cell ? plain(cell.whole ?? cell.quoted ?? cell.value) : ''));
  return rows.length === 0
    ? ''
    : [columns.map(plain), columns.map(() => '---'), ...rows.map(cellsOf)].map(line).join('\n');
}
