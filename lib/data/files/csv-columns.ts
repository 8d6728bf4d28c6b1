import { misuse } from '../../model/errors.js';
import { exactNumber } from '../cell.js';
import type { CsvRecord } from './csv-records.js';

type Reader = (cell: string) => unknown;

const DECIMAL_COMMA = /^-?\d[\d.]*,\d+(?:[eE][+-]?\d+)?$/;
const MAYBE_GROUPED = /^-?[1-9]\d{0,2}\.\d{3}$/;

const asText: Reader = (cell) => cell;
const asBoolean: Reader = (cell) => (/^(?:true|false)$/i.test(cell) ? cell.length === 4 : undefined);
const asCommaNumber: Reader = (cell) => (cell.includes('.') ? undefined : exactNumber(cell.replace(',', '.')));

/** How to read each column: as numbers or booleans only if all its filled cells are. */
export function columnReaders(
  columns: readonly { name: string; position: number; isText: boolean }[],
  rows: readonly CsvRecord[],
  separator: string,
  file: string,
): Reader[] {
  const candidates = [exactNumber, asBoolean, ...(separator === ';' ? [asCommaNumber] : [])];
  const readers = columns.map(({ position, isText }) => {
    const reads = (reader: Reader): boolean =>
      rows.every(({ cells }) => !cells[position] || reader(cells[position]) !== undefined);
    return (isText ? undefined : candidates.find(reads)) ?? asText;
  });

  // Where commas mark decimals, a point may group thousands.
  const hasCommas =
    separator !== ',' &&
    columns.some(
      ({ position, isText }) => !isText && rows.some(({ cells }) => DECIMAL_COMMA.test(cells[position] ?? '')),
    );
  for (const [index, { name, position }] of columns.entries()) {
    const doubtful =
      hasCommas &&
      readers[index] === exactNumber &&
      rows.find(({ cells }) => MAYBE_GROUPED.test(cells[position] ?? ''));
    if (!doubtful) continue;
    throw misuse(
      `${file}, line ${doubtful.line}: ${doubtful.cells[position]} may be a decimal or a thousand, as the file has decimal commas. ` +
        `Write it without the point, or keep the column as it is with { text: ['${name}'] }.`,
    );
  }
  return readers;
}
