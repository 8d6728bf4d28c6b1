import { misuse } from '../../../model/errors.js';
import { show } from '../../../values/printing/print.js';
import { filled, headerIndex } from './csv-header.js';
import { type CsvRecord, type CsvText, readRecords } from './csv-records.js';

const SEPARATORS = ['\t', ';', ','];
const SAMPLE = 200;
const HEAD = 100_000;

interface Fit {
  readonly separator: string;
  /** To compare in turn: how regular the rows are, how many headings there are, and how early. */
  readonly scores: readonly number[];
}

/** How well a separator fits; nothing if it splits no header. */
function fitOf(text: CsvText, head: string, separator: string, headerLine: number | undefined): Fit[] {
  if (!head.includes(separator)) return [];
  let records: CsvRecord[];
  try {
    records = readRecords(text, separator, SAMPLE, (one) =>
      one.blank || one.line < (headerLine ?? 0) ? undefined : one,
    );
  } catch {
    // The real reading will report the quote, if this is the separator.
    const firstLine = head.trimStart().split('\n', 1)[0] ?? '';
    return firstLine.replace(/"[^"]*"/g, '').includes(separator) ? [{ separator, scores: [-1, 0, 0] }] : [];
  }
  const start = headerLine ? 0 : headerIndex(records);
  const [header, ...rows] = records.slice(start);
  if (!header || header.cells.length < 2) return [];
  const regular = rows.filter(({ cells }) => cells.length === header.cells.length).length;
  return [{ separator, scores: [rows.length > 0 ? regular / rows.length : 1, filled(header).length, -start] }];
}

function rank(a: Fit, b: Fit): number {
  return b.scores.map((score, index) => score - (a.scores[index] ?? 0)).find(Boolean) ?? 0;
}

/** A first line such as `sep=;`, which is no part of the table. */
export function separatorLine(content: string): { readonly separator: string; readonly length: number } | undefined {
  const [line, separator] = /^"?sep=(.)"?[,;\t ]*(?=[\r\n]|$)/i.exec(content) ?? [];
  return line && separator ? { separator, length: line.length } : undefined;
}

/** The separator that makes the most regular table. */
export function findSeparator(text: CsvText, headerLine: number | undefined): string {
  const head = text.bytes.toString('utf8', 0, HEAD);
  const [best, second] = SEPARATORS.flatMap((separator) => fitOf(text, head, separator, headerLine)).toSorted(rank);
  // A pipe is common in text, so it must do better than the others.
  const [pipe] = best?.scores[0] === 1 && !best.scores[2] ? [] : fitOf(text, head, '|', headerLine);
  if (pipe && (!best || rank(pipe, best) < 0)) return '|';
  if (best && second && best.separator !== '\t' && rank(best, second) === 0) {
    throw misuse(
      `${text.file}, line 1: both ${show(best.separator)} and ${show(second.separator)} could be the separator. ` +
        `Say which, as in { separator: ${show(best.separator)} }.`,
    );
  }
  return best?.separator ?? (/\.tsv$/i.test(text.file) ? '\t' : ',');
}
