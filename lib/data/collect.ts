// Collects the rows that `where()` is given into the table of a feature's model.

import { settings } from '../context/settings.js';
import { misuse } from '../model/errors.js';
import type { RowModel, TableModel } from '../model/feature-model.js';
import { setOwn } from '../support/objects.js';
import { type Dictionary, isIterable, isThenable } from '../support/type-guards.js';
import { formatNumber } from '../support/words.js';
import { show } from '../values/printing/print.js';
import { generatedTableFactoryOf } from './generated-source.js';
import { copyHeadingOrder } from './heading-order.js';
import { MARKS, marksOf } from './row.js';

export async function collectAsyncRows(rows: AsyncIterable<unknown>): Promise<TableModel> {
  const collector = new RowCollector();
  for await (const row of rows) collector.add(row);
  return collector.finish();
}

export function collectRows(rows: Iterable<unknown>): TableModel {
  const collector = new RowCollector();
  for (const row of rows) collector.add(row);
  return collector.finish();
}

/** Checks and copies rows one at a time, so that an endless source is stopped at the limit. */
class RowCollector {
  readonly #columns = new Set<string>();
  readonly #rows: RowModel[] = [];
  #cellCount = 0;

  add(row: unknown): void {
    const index = this.#rows.length;
    if (index === settings.maxRows) throw tooManyRows('where() was given');

    const original = checkRow(row, index, 'where()');
    const values = { ...original };
    copyHeadingOrder(original, values);
    // The marks from `row()`, such as `skip`, are moved out of the values, so that no block sees them.
    const marks = marksOf(values);
    if (marks) Reflect.deleteProperty(values, MARKS);

    for (const column in values) {
      this.#columns.add(column);
      this.#cellCount++;
    }
    this.#rows.push({ index, values, marks });
  }

  finish(): TableModel {
    const columns = [...this.#columns];
    // A row may lack a column that another row has.
    const hasMissingCells = this.#cellCount < columns.length * this.#rows.length;
    if (hasMissingCells) this.#fillMissingCells();
    return { columns, rows: this.#rows };
  }

  #fillMissingCells(): void {
    for (const { values } of this.#rows) {
      for (const column of this.#columns) {
        if (!Object.hasOwn(values, column)) setOwn(values, column, undefined);
      }
    }
  }
}

/** Returns `row`, or throws if it is not an object of columns. `sourceName` is for the message, such as "where()". */
export function checkRow(row: unknown, index: number, sourceName: string): Dictionary {
  if (generatedTableFactoryOf(row)) {
    throw misuse(
      `Row #${index} of ${sourceName} is from forAll(), which stands alone: where(forAll(..., { examples })).`,
    );
  }
  if (!canBeRow(row)) {
    throw misuse(
      `Row #${index} of ${sourceName} is ${show(row)}, ` +
        'but a row must be an object whose keys are the columns, such as { a: 1, b: 2 }.',
    );
  }
  return row;
}

function canBeRow(value: unknown): value is Dictionary {
  if (typeof value !== 'object' || value === null) return false;
  return !isIterable(value) && !isThenable(value) && !(value instanceof Date);
}

/** `messageStart` has a subject and a verb, such as "where() was given" or "prices.csv has". */
export function tooManyRows(messageStart: string): Error {
  return misuse(
    `${messageStart} more than ${formatNumber(settings.maxRows)} rows, which is the limit for one feature. ` +
      'Use fewer, or raise the limit with configure({ maxRows }).',
  );
}
