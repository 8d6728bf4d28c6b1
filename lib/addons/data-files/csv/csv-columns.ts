import { exactNumber, isHash } from '../../../data/cell.js';
import type { DoubtData } from '../../../data/data-doubts.js';
import { misuse } from '../../../model/errors.js';
import { clip, show } from '../../../values/printing/print.js';
import type { CsvRecord } from './csv-records.js';

export interface Column {
  readonly name: string;
  readonly position: number;
  readonly isText: boolean;
  readonly isMixed: boolean;
}

export interface CsvTable {
  readonly file: string;
  readonly separator: string;
  readonly columns: readonly Column[];
  readonly rows: readonly CsvRecord[];
}

const MISSING = /^(?:#?N\/?A|NaN|null|none|nil|-?inf(?:inity)?|[-–—?.]+|\\N|#[A-Z/0]+[!?]|\s+)$/i;
/** Codes with leading zeros, dates, times and long ids, which the manual promises to leave as text. */
const CODE = /^(?:0\d+|\d+[-/:.]\d+[-/:.]\d.*|\d+:\d\d|-?\d{16,})$/;

const AMOUNT = /^[-+(]?(?:[A-Z]{0,2}\p{Sc}\s?-?\d[\d.,' \u00a0]*|\d[\d.,' \u00a0]*\s?\p{Sc})\)?$/u;

const asText: Reader = (cell) => cell;
const asBoolean: Reader = (cell) => (/^(?:true|false)$/i.test(cell) ? cell.length === 4 : undefined);
const asPointNumber: Reader = (cell) => plainNumber(cell, '.');
const asCommaNumber: Reader = (cell) => plainNumber(cell, ',');

function rowWith({ rows }: CsvTable, { position }: Column, test: (cell: string) => boolean): CsvRecord | undefined {
  return rows.find(({ cells }) => cells[position] && test(cells[position]));
}

/** How to read each column: as numbers or booleans only if all its filled cells are. */
export function columnReaders(table: CsvTable, decimal: Decimal | undefined, doubt: DoubtData): Reader[] {
  const numbers: Reader[] = decimal
    ? [(cell) => formattedNumber(cell, decimal)]
    : [asPointNumber, ...(table.separator === ';' ? [asCommaNumber] : [])];
  const readers = table.columns.map((column) => {
    if (column.isMixed)
      return (cell: string) =>
        [...numbers, asBoolean, asText].map((read) => read(cell)).find((value) => value !== undefined);
    const readsAll = (read: Reader): boolean => !rowWith(table, column, (cell) => read(cell) === undefined);
    return (column.isText ? undefined : [...numbers, asBoolean].find(readsAll)) ?? asText;
  });
  if (!decimal && table.separator !== ',') checkThousands(table, readers, doubt);
  return readers;
}

/** Where commas may mark decimals, a point may group thousands, and the other way round. */
function checkThousands(table: CsvTable, readers: readonly Reader[], doubt: DoubtData): void {
  const { file, columns, separator } = table;
  const shows = (test: (cell: string) => boolean): boolean =>
    columns.some((column) => !column.isText && rowWith(table, column, test));
  for (const [index, column] of columns.entries()) {
    const mark = readers[index] === asPointNumber ? '.' : readers[index] === asCommaNumber ? ',' : undefined;
    const row = mark && rowWith(table, column, (cell) => mayBeThousands(cell, mark));
    if (!row) continue;
    const start = `${file}, line ${row.line}: ${row.cells[column.position]} may be a decimal or a thousand`;
    const fix = `Say which mark the decimals have, with { decimal: ',' } or { decimal: '.' }, or pass { text: [${show(column.name)}] }.`;
    if (mark === '.' && shows((cell) => /^-?\d[\d.]*,\d+(?:[eE][+-]?\d+)?$/.test(cell)))
      throw misuse(`${start}, as the file has decimal commas. ${fix}`);
    const hasPoints = shows((cell) => showsDecimal(cell, '.'));
    if (mark === ',' ? hasPoints : separator === ';' && !hasPoints)
      doubt('thousands', `${start}, and is read as a decimal. ${fix}`);
  }
}

/** Raises a doubt for each column that is text only because of a few cells, or of how its numbers are written. */
export function doubtTextColumns(table: CsvTable, readers: readonly Reader[], doubt: DoubtData): void {
  for (const [index, column] of table.columns.entries()) {
    const row = readers[index] === asText && !column.isText ? culpritIn(table, column) : undefined;
    if (!row && readers[index] === asText && !column.isText) doubtAmounts(table, column, doubt);
    if (!row) continue;
    const cell = row.cells[column.position] ?? '';
    const decimal = (['.', ','] as const).find((mark) => formattedNumber(cell, mark) !== undefined);
    const fix = decimal
      ? `To read such numbers, pass { decimal: '${decimal}' }.`
      : 'Mend or empty that cell, or give a schema.';
    doubt(
      `text column ${column.name}`,
      `${table.file}, line ${row.line}: ${show(clip(cell, 40))} makes the whole column "${column.name}" text. ${fix} ` +
        `If text is meant, pass { text: [${show(column.name)}] }. To read each cell by itself, list it in { mixed }.`,
    );
  }
}

function doubtAmounts(table: CsvTable, column: Column, doubt: DoubtData): void {
  const first = rowWith(table, column, () => true);
  if (!first || rowWith(table, column, (cell) => cell.length > 40 || !AMOUNT.test(cell))) return;
  doubt(
    `amounts ${column.name}`,
    `${table.file}, line ${first.line}: the column "${column.name}" has only amounts, such as ${show(first.cells[column.position])}, and ` +
      `is read as text. For numbers, give a schema that converts them. If text is meant, pass { text: [${show(column.name)}] }.`,
    'amounts-as-text',
  );
}

function culpritIn(table: CsvTable, column: Column): CsvRecord | undefined {
  const counts = { typed: 0, formatted: 0, missing: 0, other: 0 };
  const kindOf = (cell: string): keyof typeof counts | 'code' => {
    if (cell.length > 40) return 'other';
    if ((asPointNumber(cell) ?? asBoolean(cell)) !== undefined) return 'typed';
    // A telephone number starts with a plus too.
    if (/^\+\d{7}/.test(cell) || CODE.test(cell) || isHash(cell)) return 'code';
    if ((formattedNumber(cell, '.') ?? formattedNumber(cell, ',')) !== undefined) return 'formatted';
    return MISSING.test(cell) ? 'missing' : 'other';
  };
  for (const { cells } of table.rows) {
    const kind = cells[column.position] ? kindOf(cells[column.position] ?? '') : undefined;
    if (kind === 'code') return undefined;
    if (kind) counts[kind]++;
  }
  if (counts.typed + counts.formatted < Math.max(counts.other, 1)) return undefined;
  const rowOf = (...kinds: string[]): CsvRecord | undefined =>
    rowWith(table, column, (cell) => kinds.includes(kindOf(cell)));
  return (
    rowOf('other', 'missing') ?? rowOf('formatted') ?? rowWith(table, column, (cell) => asBoolean(cell) !== undefined)
  );
}

export type Decimal = '.' | ',';
export type Reader = (cell: string) => unknown;

const GROUPED = {
  '.': /^[1-9]\d{0,2}(?:[, \u00a0\u202f']\d{3})+(?:\.\d+)?$/,
  ',': /^[1-9]\d{0,2}(?:[. \u00a0\u202f']\d{3})+(?:,\d+)?$/,
};

/** A number as programs write it, with that decimal mark. */
export function plainNumber(cell: string, decimal: Decimal): number | undefined {
  if (isHash(cell) || (decimal === ',' && cell.includes('.'))) return undefined;
  const pointed = decimal === ',' ? cell.replace(',', '.') : cell;
  return exactNumber(pointed) ?? exactNumber(pointed.replace(/^(-?)\./, '$10.'));
}

/** Also as people write it: with a plus, or with its thousands grouped. */
export function formattedNumber(cell: string, decimal: Decimal): number | undefined {
  const [sign, digits] = /^[-+−]/.test(cell) ? [cell.startsWith('+') ? '' : '-', cell.slice(1)] : ['', cell];
  const bare =
    digits.length < 40 && GROUPED[decimal].test(digits)
      ? digits.replace(/\D/g, (mark) => (mark === decimal ? mark : ''))
      : digits;
  return bare.startsWith('-') ? undefined : plainNumber(sign + bare, decimal);
}

/** Whether its only mark may as well group thousands, as in `1.500`. */
export function mayBeThousands(cell: string, mark: Decimal): boolean {
  return /^-?[1-9]\d{0,2}[.,]\d{3}$/.test(cell) && cell.includes(mark);
}

/** Whether `mark` can only be its decimal mark. */
export function showsDecimal(cell: string, mark: Decimal): boolean {
  return cell.includes(mark) && !mayBeThousands(cell, mark) && formattedNumber(cell, mark) !== undefined;
}
