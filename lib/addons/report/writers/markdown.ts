// Writes the specs as a document for the user to commit. So the document has nothing that differs from run to run.

import type { IterationReport, Report, SuiteReport, TableReport } from '../../../model/report.js';
import { groupBy } from '../../../support/collections.js';
import { paragraphs } from '../../../support/words.js';
import { columnsOf, hasCells, outlineOf } from '../queries.js';
import { sourcesComment } from './markdown-guard.js';
import { escapeMarkdown, inlineCode } from './markdown-text.js';

const TITLE_LEVEL = 1;
const DEEPEST_HEADING_LEVEL = 6;
const AFTER_EVERY_ORDER = Number.MAX_SAFE_INTEGER;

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
  return [...suitesByFile.values()].flatMap((suitesOfFile) => suitesOfFile.toSorted(compareOrders));
}

/** A suite that was declared after its file had loaded, as under --delay, has no `order`. Its line and its name decide then. */
function compareOrders(a: SuiteReport, b: SuiteReport): number {
  const byOrder = (a.order ?? AFTER_EVERY_ORDER) - (b.order ?? AFTER_EVERY_ORDER);
  return byOrder || firstLineOf(a) - firstLineOf(b) || a.name.localeCompare(b.name, 'en', { numeric: true });
}

/** A plain `describe` has no line of its own. */
function firstLineOf({ line, suites }: SuiteReport): number {
  return line ?? Math.min(...suites.map(firstLineOf));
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
  const { columns, rows } = feature.table ?? guessTable(feature);
  if (columns.length === 0) return '';
  const header = columns.map(escapeMarkdown);
  const rule = columns.map(() => '---');
  const body = rows.map((cells) => cells.map(escapeMarkdown));
  return [header, rule, ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/**
 * A report from an older release has no declared table, so the table is made from the first attempt at each row. The
 * rows are sorted, as they may have run in a random order.
 */
function guessTable({ tests }: SuiteReport): Pick<TableReport, 'columns' | 'rows'> {
  const iterations = tests
    .filter((test) => !test.generated)
    .flatMap((test) => test.iterations)
    .filter(({ attempt }) => attempt === 1)
    .toSorted((a, b) => a.index - b.index);
  const columns = columnsOf(iterations);
  const rows = iterations.filter(hasCells).map((row) => columns.map((column) => cellOf(row, column)));
  return { columns, rows };
}

function cellOf(row: IterationReport, column: string): string {
  const cell = row.data.find((candidate) => candidate.column === column);
  if (!cell) return '';
  return cell.whole ?? cell.quoted ?? cell.value;
}
