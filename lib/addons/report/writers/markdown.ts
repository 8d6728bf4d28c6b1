// Writes the specs as a document for the user to commit. So the document has nothing that differs from run to run.

import type { IterationReport, Report, SuiteReport } from '../../../model/report.js';
import { groupBy } from '../../../support/collections.js';
import { paragraphs } from '../../../support/words.js';
import { columnsOf, finalAttempts, hasCells, outlineOf } from '../queries.js';
import { sourcesComment } from './markdown-guard.js';
import { escapeMarkdown, inlineCode } from './markdown-text.js';

const TITLE_LEVEL = 1;
const DEEPEST_HEADING_LEVEL = 6;

export function toMarkdown(report: Report): string {
  const title = heading(report.title ?? 'Specification', TITLE_LEVEL);
  const sections = sectionsOf(report.suites, TITLE_LEVEL + 1);
  const footer = sourcesComment(filesWithFeatures(report));
  return `${paragraphs(title, ...sections, footer)}\n`;
}

/** Plain Mocha suites are left out of the document, unless there is a feature somewhere inside them. */
function hasFeature({ kind, suites }: SuiteReport): boolean {
  return kind === 'feature' || suites.some(hasFeature);
}

function filesWithFeatures({ suites }: Report): string[] {
  const files = suites.filter(hasFeature).map((suite) => suite.file);
  return [...new Set(files)].filter((file) => file !== undefined);
}

function sectionsOf(suites: readonly SuiteReport[], level: number): string[] {
  return inDeclaredOrder(suites.filter(hasFeature)).map((suite) => sectionOf(suite, level));
}

/** A suite's `order` is its position within its own file, so each file's suites are sorted separately. */
function inDeclaredOrder(suites: readonly SuiteReport[]): SuiteReport[] {
  const suitesByFile = groupBy(suites, (suite) => suite.file);
  const compareOrders = (a: SuiteReport, b: SuiteReport): number => (a.order ?? 0) - (b.order ?? 0);
  return [...suitesByFile.values()].flatMap((suitesOfFile) => suitesOfFile.toSorted(compareOrders));
}

function sectionOf(suite: SuiteReport, level: number): string {
  const body = suite.kind === 'feature' ? [blockListOf(suite), tableOf(suite)] : sectionsOf(suite.suites, level + 1);
  return paragraphs(heading(suite.name, level), narrativeOf(suite), ...body);
}

function heading(text: string, level: number): string {
  const hashes = '#'.repeat(Math.min(level, DEEPEST_HEADING_LEVEL));
  return `${hashes} ${escapeMarkdown(text)}`;
}

function narrativeOf({ narrative = '' }: SuiteReport): string {
  const lines = narrative.trim().split('\n');
  return lines.map((line) => escapeMarkdown(line.trim())).join('\n');
}

function blockListOf(feature: SuiteReport): string {
  const items = outlineOf(feature).map(({ keyword, label, isCode }) => {
    const text = isCode ? inlineCode(label) : escapeMarkdown(label);
    return `- **${keyword}** ${text}`.trimEnd();
  });
  return items.join('\n');
}

function tableOf(feature: SuiteReport): string {
  const rows = declaredRowsOf(feature);
  if (rows.length === 0) return '';
  const columns = columnsOf(rows);
  const header = columns.map(escapeMarkdown);
  const rule = columns.map(() => '---');
  const body = rows.map((row) => columns.map((column) => cellOf(row, column)));
  return [header, rule, ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/**
 * Generated rows are left out, as they differ from run to run. The other rows are sorted, as they may have run in a
 * random order.
 */
function declaredRowsOf({ tests }: SuiteReport): IterationReport[] {
  return tests
    .filter((test) => !test.generated)
    .flatMap(finalAttempts)
    .filter(hasCells)
    .toSorted((a, b) => a.index - b.index);
}

function cellOf(row: IterationReport, column: string): string {
  const cell = row.data.find((candidate) => candidate.column === column);
  if (!cell) return '';
  return escapeMarkdown(cell.whole ?? cell.quoted ?? cell.value);
}
