// Prints each feature's table as it was declared. The iterations of a report cannot stand in for that: a skipped row may
// have no iteration, and a block may change a cell before another row or another attempt prints it.

import { perRun } from '../../context/run.js';
import { headingsOf } from '../../data/heading-order.js';
import { type FeatureModel, isGeneratedTable, type Table } from '../../model/feature-model.js';
import type { TableReport } from '../../model/report.js';
import { whyUnfinished } from '../../runner/rows/test-cases.js';
import { types } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { isObject } from '../../support/type-guards.js';
import { clip, showInFull } from '../../values/printing/print.js';
import { isUnclearWithoutQuotes } from './print-row.js';

const MAX_TEXT_LENGTH = 10_000;

/** The document must give each string back exactly, so these strings get quotes too, though a report's cell has none. */
const ALSO_NEEDS_QUOTES = [
  // It is how Node quotes a string that has an apostrophe.
  /^(["`]).*'.*\1$/s,
  // It is empty.
  /^$/,
  // It has half of a surrogate pair, or a control character other than a line feed.
  /\p{Cs}|(?!\n)\p{Cc}/u,
];

/** The tables that were read as their features were compiled, when it is not known yet whether a report is wanted. */
const readTables = new WeakMap<FeatureModel, Table>();
const reports = new WeakMap<FeatureModel, TableReport>();

/**
 * Several tables may share an object. A worker loads its next file, and an async source its rows, after tests that may have
 * changed that object. So an object keeps the text that it had in the first table.
 */
const firstTexts = perRun(() => new WeakMap<object, string>());

export function noteRowsRead(feature: FeatureModel, table: Table): void {
  const report = reports.get(feature);
  if (report) Object.assign(report, printTable(table));
  else readTables.set(feature, table);
}

/** Call this before any test runs. The result is live: the rows of an async source are added to it once they are read. */
export function declaredTableOf(feature: FeatureModel): TableReport | undefined {
  const { where } = feature;
  if (!where) return undefined;
  // No run reads the rows of an unfinished feature. So every report is without them, and none lacks anything.
  if (typeof where.rows === 'function' && whyUnfinished(feature)) return undefined;

  return getOrCreate(reports, feature, () => {
    const table = readTables.get(feature);
    if (table) return printTable(table);
    return withoutRows(where.isGenerated ? 'generated' : 'unread');
  });
}

function withoutRows(kind: TableReport['kind']): TableReport {
  return { kind, columns: [], rows: [] };
}

function printTable(table: Table): TableReport {
  if (isGeneratedTable(table)) return withoutRows('generated');
  const headings = headingsOf(table.rows[0]?.values ?? {}).filter((heading) => table.columns.includes(heading));
  const columns = [...new Set([...headings, ...table.columns])];
  const rows = table.rows.map(({ values }) => columns.map((column) => printCell(values[column])));
  return { kind: 'listed', columns, rows };
}

function printCell(value: unknown): string {
  if (typeof value === 'string') return printString(value);
  if (!isObject(value)) return showInFull(value);
  // Node would print whether the promise has settled, and the ids of its async hooks. Both differ from run to run.
  if (types.isPromise(value)) return '[Promise]';
  return getOrCreate(firstTexts(), value, () => showInFull(value));
}

function printString(text: string): string {
  const needsQuotes = isUnclearWithoutQuotes(text) || ALSO_NEEDS_QUOTES.some((pattern) => pattern.test(text));
  return needsQuotes ? showInFull(text) : clip(text, MAX_TEXT_LENGTH);
}
