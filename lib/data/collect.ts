import { settings } from '../context/settings.js';
import { misuse } from '../model/errors.js';
import type { RowModel, TableModel } from '../model/feature-model.js';
import { setOwn } from '../support/objects.js';
import { type Dictionary, isIterable, isThenable } from '../support/type-guards.js';
import { grouped } from '../support/words.js';
import { show } from '../values/printing/print.js';
import { generatedTableOf } from './generated-source.js';
import { MARKS, marksOf } from './row.js';

export function tooManyRows(subject: string): Error {
  return misuse(
    `${subject} more than ${grouped(settings.maxRows)} rows, which is the limit for one feature. ` +
      'Use fewer, or raise the limit with configure({ maxRows }).',
  );
}

export function checkRow(row: unknown, index: number, source: string): Dictionary {
  if (generatedTableOf(row))
    throw misuse(`Row #${index} of ${source} is from forAll(), which stands alone: where(forAll(..., { examples })).`);
  if (typeof row === 'object' && row !== null && !isIterable(row) && !isThenable(row) && !(row instanceof Date))
    return row as Dictionary;
  throw misuse(
    `Row #${index} of ${source} is ${show(row)}, but a row must be an object whose keys are the columns, such as { a: 1, b: 2 }.`,
  );
}

/** Checks and copies rows one at a time, so that an endless source is stopped at the limit. */
export class RowCollector {
  readonly #columns = new Set<string>();
  readonly #rows: RowModel[] = [];
  #cells = 0;

  add(row: unknown): void {
    const index = this.#rows.length;
    if (index === settings.maxRows) throw tooManyRows('where() was given');
    const values = { ...checkRow(row, index, 'where()') };
    const marks = marksOf(values);
    if (marks) Reflect.deleteProperty(values, MARKS);
    for (const column in values) {
      this.#columns.add(column);
      this.#cells++;
    }
    this.#rows.push({ index, values, marks });
  }

  finish(): TableModel {
    const columns = [...this.#columns];
    if (this.#cells < columns.length * this.#rows.length) {
      for (const { values } of this.#rows) {
        for (const column of columns) if (!Object.hasOwn(values, column)) setOwn(values, column, undefined);
      }
    }
    return { columns, rows: this.#rows };
  }
}

export function collectRows(rows: Iterable<unknown>): TableModel {
  const collector = new RowCollector();
  for (const row of rows) collector.add(row);
  return collector.finish();
}
