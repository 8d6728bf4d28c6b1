import { errorKindOf, misuse } from '../model/errors.js';
import type { FeatureInfo } from '../model/events.js';
import type { LaterTable, Table, TableModel } from '../model/feature-model.js';
import { types } from '../support/built-ins.js';
import { noop } from '../support/functions.js';
import {
  type AnyFunction,
  type Dictionary,
  hasBrand,
  hasMethod,
  isFunction,
  isIterable,
  isPlainObject,
  isThenable,
} from '../support/type-guards.js';
import { checkValue, FUNCTION } from '../values/check-options.js';
import { describeError } from '../values/printing/error-text.js';
import { show } from '../values/printing/print.js';
import { collectRows, RowCollector } from './collect.js';
import { type GeneratedSource, generatedTableOf, isArbitrary } from './generated-source.js';

/** The rows of `source`, or for an async one the way to get them. */
export function loadRows(source: unknown, feature: FeatureInfo): Table | LaterTable {
  if (isIterable(source)) return readRows(source);
  const generated = generatedTableOf(source);
  if (generated) return generated();
  if (isFunction(source) && !types.isAsyncFunction(source))
    return loadRows(
      blamingSource(() => source(feature)),
      feature,
    );
  checkSource(source);
  const read = fixtureReaderOf(source)?.read as AnyFunction | undefined;
  const load = async (shared: Dictionary): Promise<Table> => {
    try {
      if (hasMethod(source, Symbol.asyncIterator)) return await collectAsync(source as AsyncIterable<unknown>);
      const loaded = loadRows(await (read ? read(shared) : isFunction(source) ? source(feature) : source), feature);
      if (!('load' in loaded)) return loaded;
      if (loaded.needsFixtures)
        throw misuse('fromFixtures() came too late, from an async source. Give it to where() itself.');
      return await loaded.load(shared);
    } catch (error) {
      throw sourceError(error);
    }
  };
  // A stream can be read only once, so a further run of the same suites gets the rows of the first.
  let first: ReturnType<typeof load> | undefined;
  return {
    needsFixtures: Boolean(read),
    load: read || isFunction(source) ? load : (shared) => (first ??= load(shared)),
  };
}

export function readRows(rows: Iterable<unknown>): TableModel {
  return blamingSource(() => collectRows(rows));
}

/** Refuses what can give no rows. A promise's rejection is held for the feature's own test. */
export function checkSource(source: unknown): void {
  const reader = fixtureReaderOf(source);
  const generated = generatedTableOf(source);
  if (generated) generated();
  else if (reader) checkValue('fromFixtures()', reader.read, FUNCTION);
  else if (isThenable(source)) {
    if (types.isPromise(source)) source.catch(noop);
  } else if (!isFunction(source) && !hasMethod(source, Symbol.asyncIterator)) {
    throw misuse(`where() needs rows, such as [{ a: 1 }, { a: 2 }], but got ${show(source)}. ${fixFor(source)}`);
  }
}

function fixFor(source: unknown): string {
  if (typeof source === 'string') return 'For a text table use table(text), and for a file fromFile(path).';
  return [source, ...(isPlainObject(source) ? Object.values(source) : [])].some(isArbitrary)
    ? 'For arbitraries use forAll(), from blockspec/fast-check.'
    : 'For columns use zip() or combine().';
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
  return errorKindOf(error) ? error : misuse(`The source of rows for where() threw ${describeError(error)}`, error);
}

const READ: unique symbol = Symbol.for('blockspec.fromFixtures');

type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

/** Whatever can give rows by itself. */
export type Source<Row> =
  | Rows<Row>
  | GeneratedSource<Row>
  | PromiseLike<Rows<Row> | GeneratedSource<Row>>
  | ((feature: FeatureInfo) => Source<Row>);

/** What `fromFixtures` gives. */
export interface FixtureSource<Shared, Row> {
  readonly [READ]: (vars: Shared) => Source<Row>;
}

/**
 * Rows from what the spec's `setupSpec` and resources made. They are read just before the feature runs.
 *
 * @example .where(fromFixtures(({ db }) => db.query('select * from cases')))
 */
export function fromFixtures<Shared, Row>(read: (vars: Shared) => Source<Row>): FixtureSource<Shared, Row> {
  return { [READ]: read };
}

/** What `fromFixtures` was given, if `source` is from there. */
export function fixtureReaderOf(source: unknown): { readonly read: unknown } | undefined {
  return hasBrand(source, READ) ? { read: (source as FixtureSource<never, unknown>)[READ] } : undefined;
}
