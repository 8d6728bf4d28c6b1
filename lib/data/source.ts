import { types } from 'node:util';
import { kindOf, misuse } from '../model/errors.js';
import type { FeatureInfo } from '../model/events.js';
import type { LaterTable, TableModel } from '../model/feature-model.js';
import { hasMethod, ignore, isFunction, isIterable, isThenable } from '../support/kinds.js';
import { describeError } from '../text/error-text.js';
import { show } from '../text/print.js';
import { collectRows, RowCollector } from './collect.js';

/** The rows of `source`, or for an async one the function that will get them. */
export function loadRows(source: unknown, feature: FeatureInfo): TableModel | LaterTable {
  if (isIterable(source)) return readRows(source);
  if (isFunction(source) && !types.isAsyncFunction(source))
    return loadRows(
      blamingSource(() => source(feature)),
      feature,
    );
  checkSource(source);
  const load = async (): Promise<TableModel> => {
    try {
      if (hasMethod(source, Symbol.asyncIterator)) return await collectAsync(source as AsyncIterable<unknown>);
      const loaded = loadRows(await (isFunction(source) ? source(feature) : source), feature);
      return isFunction(loaded) ? await (loaded as LaterTable)() : loaded;
    } catch (error) {
      throw sourceError(error);
    }
  };
  // A stream can be read only once, so a further run of the same suites gets the rows of the first.
  let first: Promise<TableModel> | undefined;
  return isFunction(source) ? load : () => (first ??= load());
}

export function readRows(rows: Iterable<unknown>): TableModel {
  return blamingSource(() => collectRows(rows));
}

/** Refuses what can give no rows. A promise's rejection is held for the feature's own test. */
export function checkSource(source: unknown): void {
  if (isThenable(source)) {
    if (types.isPromise(source)) source.catch(ignore);
  } else if (!isFunction(source) && !hasMethod(source, Symbol.asyncIterator)) {
    const fix =
      typeof source === 'string'
        ? 'For a text table use table(text), and for a file fromFile(path).'
        : 'For columns use zip() or combine().';
    throw misuse(`where() needs rows, such as [{ a: 1 }, { a: 2 }], but got ${show(source)}. ${fix}`);
  }
}

async function collectAsync(rows: AsyncIterable<unknown>): Promise<TableModel> {
  const collector = new RowCollector();
  for await (const row of rows) collector.add(row);
  return collector.finish();
}

function blamingSource<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw sourceError(error);
  }
}

function sourceError(error: unknown): unknown {
  return kindOf(error) ? error : misuse(`The source of rows for where() threw ${describeError(error)}`, error);
}
