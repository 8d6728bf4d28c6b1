import type { CsvRecord } from './csv-records.js';

/** A CSV file whose header and columns are known, and whose cells are still text. */
export interface CsvTable {
  /** The short path, for messages. */
  readonly file: string;
  readonly separator: string;
  readonly columns: readonly CsvColumn[];
  /** The records below the header. */
  readonly rows: readonly CsvRecord[];
}

export interface CsvColumn {
  readonly name: string;
  /** The index of the column's cell in each record. */
  readonly position: number;
  /** Whether the option `text` lists the column. */
  readonly isDeclaredText: boolean;
  /** Whether the option `mixed` lists the column. */
  readonly isDeclaredMixed: boolean;
}

/** Returns the first row whose cell in `column` is not empty and passes `test`. */
export function findRow(table: CsvTable, column: CsvColumn, test: (cell: string) => boolean): CsvRecord | undefined {
  return table.rows.find(({ cells }) => {
    const cell = cells[column.position];
    return cell ? test(cell) : false;
  });
}

/** Whether all the cells in `column` that are not empty pass `test`. */
export function everyCell(table: CsvTable, column: CsvColumn, test: (cell: string) => boolean): boolean {
  return findRow(table, column, (cell) => !test(cell)) === undefined;
}
