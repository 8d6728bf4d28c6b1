import { misuse } from '../../model/errors.js';
import { show } from '../../text/print.js';
import { type CsvRecord, readRecords } from './csv-records.js';

const SEPARATORS = ['\t', ';', ','];
const SAMPLE = 200;

function filled({ cells }: CsvRecord): readonly string[] {
  return cells.filter((cell) => cell.trim() !== '');
}

function isDatum(cell: string): boolean {
  return /^(?:[-+]?[\d.,:/ -]+|true|false)$/i.test(cell);
}

/** The position of the header: after any title lines, which have one cell where the table has more. */
export function headerIndex(records: readonly CsvRecord[]): number {
  const index = records.findIndex((record) => filled(record).length > 1);
  const [title, header, firstRow] = [records[index - 1], records[index], records[index + 1]];
  if (!title || !header || !firstRow || index > 5) return 0;
  const names = filled(header);
  if (names.some(isDatum) || new Set(names).size < names.length) return 0;
  // A single word may be a header that lacks columns, and taking it for a title would lose a row.
  const isSurelyTitle =
    /[\s:#]/.test(filled(title)[0] ?? '') || header.line > title.line + 1 || filled(firstRow).some(isDatum);
  return isSurelyTitle ? index : 0;
}

/** How well a separator fits, as numbers to compare in turn; `undefined` if it splits no header. */
function fitOf(text: string, separator: string, file: string): number[] | undefined {
  let records: CsvRecord[];
  try {
    records = readRecords(text, separator, file, SAMPLE);
  } catch {
    // The real reading will report the quote, if this is the separator.
    return text
      .trimStart()
      .split('\n', 1)[0]
      ?.replace(/"[^"]*"/g, '')
      .includes(separator)
      ? [-1, 0, 0]
      : undefined;
  }
  const start = headerIndex(records);
  const [header, ...rows] = records.slice(start);
  if (!header || header.cells.length < 2) return undefined;
  const regular = rows.filter(({ cells }) => cells.length === header.cells.length).length;
  return [rows.length > 0 ? regular / rows.length : 1, filled(header).length, -start];
}

/** The separator that a `sep=` line names, or else the one that makes the most regular table. */
export function findSeparator(text: string, file: string): { separator: string; text: string } {
  const named = /^"?sep=(.)"?[,;\t ]*(?=\n|$)/i.exec(text);
  if (named?.[1]) return { separator: named[1], text: text.slice(named[0].length) };

  const head = text.slice(0, 100_000);
  const rank = (a: number[], b: number[]): number =>
    b.map((score, index) => score - (a[index] ?? 0)).find(Boolean) ?? 0;
  const [best, second] = SEPARATORS.filter((separator) => head.includes(separator))
    .flatMap((separator) => {
      const fit = fitOf(text, separator, file);
      return fit ? { separator, fit } : [];
    })
    .toSorted((a, b) => rank(a.fit, b.fit));
  if (best && second && best.separator !== '\t' && rank(best.fit, second.fit) === 0) {
    throw misuse(
      `${file}, line 1: both ${show(best.separator)} and ${show(second.separator)} could be the separator. ` +
        `Say which with a first line such as sep=${best.separator}`,
    );
  }
  return { separator: best?.separator ?? (/\.tsv$/i.test(file) ? '\t' : ','), text };
}
