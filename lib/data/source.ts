// Reads the rows from whatever `where()` is given: an iterable, a function, a promise, `forAll()` or `fromFixtures()`.

import { errorKindOf, misuse } from '../model/errors.js';
import type { FeatureInfo } from '../model/events.js';
import type { AsyncTable, Table, TableModel } from '../model/feature-model.js';
import { types } from '../support/built-ins.js';
import { noop } from '../support/functions.js';
import {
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
import { collectAsyncRows, collectRows } from './collect.js';
import { type GeneratedSource, generatedTableFactoryOf, isArbitrary } from './generated-source.js';

const FIXTURE_READER: unique symbol = Symbol.for('blockspec.fromFixtures');

type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

/** A source of rows that needs no fixtures. */
export type Source<Row> =
  | Rows<Row>
  | GeneratedSource<Row>
  | PromiseLike<Rows<Row> | GeneratedSource<Row>>
  | ((feature: FeatureInfo) => Source<Row>);

/** What `fromFixtures` returns. */
export interface FixtureSource<Shared, Row> {
  readonly [FIXTURE_READER]: (vars: Shared) => Source<Row>;
}

/**
 * Rows from what the spec's `setupSpec` and resources made. They are read just before the feature runs.
 *
 * @example .where(fromFixtures(({ db }) => db.query('select * from cases')))
 */
export function fromFixtures<Shared, Row>(read: (vars: Shared) => Source<Row>): FixtureSource<Shared, Row> {
  return { [FIXTURE_READER]: read };
}

function isFixtureSource(source: unknown): source is FixtureSource<Dictionary, unknown> {
  return hasBrand(source, FIXTURE_READER);
}

/** Returns the table of `source`. For an async source, returns an `AsyncTable`, which loads the rows when it is asked. */
export function loadRows(source: unknown, feature: FeatureInfo): Table | AsyncTable {
  if (isIterable(source)) return readRows(source);

  const createGeneratedTable = generatedTableFactoryOf(source);
  if (createGeneratedTable) return createGeneratedTable();

  if (isFunction(source) && !types.isAsyncFunction(source)) {
    const returned = withSourceErrors(() => source(feature));
    return loadRows(returned, feature);
  }

  // Any other valid source is async: a promise, a stream, an async function or `fromFixtures()`.
  checkSource(source);
  return createAsyncTable(source, feature);
}

export function readRows(rows: Iterable<unknown>): TableModel {
  return withSourceErrors(() => collectRows(rows));
}

function createAsyncTable(source: unknown, feature: FeatureInfo): AsyncTable {
  const loadAfresh = (shared: Dictionary): Promise<Table> => loadAsyncSource(source, feature, shared);
  if (isFixtureSource(source)) return { needsFixtures: true, load: loadAfresh };
  if (isFunction(source)) return { needsFixtures: false, load: loadAfresh };

  // The source is a promise or a stream, and a stream can be read only once. So if Mocha runs the same suites again,
  // the feature gets the rows of the first run.
  let firstLoad: Promise<Table> | undefined;
  return {
    needsFixtures: false,
    load(shared) {
      firstLoad ??= loadAfresh(shared);
      return firstLoad;
    },
  };
}

/** `shared` has the variables of `setupSpec` and of resources. */
async function loadAsyncSource(source: unknown, feature: FeatureInfo, shared: Dictionary): Promise<Table> {
  try {
    if (hasMethod(source, Symbol.asyncIterator)) return await collectAsyncRows(source as AsyncIterable<unknown>);

    // What an async source resolves to is a source too, and may be async again.
    const innerSource = await startAsyncSource(source, feature, shared);
    const table = loadRows(innerSource, feature);
    const isLoaded = !('load' in table);
    if (isLoaded) return table;
    if (table.needsFixtures) {
      throw misuse('fromFixtures() came too late, from an async source. Give it to where() itself.');
    }
    return await table.load(shared);
  } catch (error) {
    throw toSourceError(error);
  }
}

/** Calls the source's function, if it has one. Any other source is a promise, which has started already. */
function startAsyncSource(source: unknown, feature: FeatureInfo, shared: Dictionary): unknown {
  if (isFixtureSource(source)) {
    const read = source[FIXTURE_READER];
    return read(shared);
  }
  return isFunction(source) ? source(feature) : source;
}

/**
 * Checks a source that is not iterable, and throws if no rows can ever come from it. For a promise, it also keeps Node
 * from reporting an early rejection.
 */
export function checkSource(source: unknown): void {
  const createGeneratedTable = generatedTableFactoryOf(source);
  if (createGeneratedTable) {
    // Creating the table checks the arguments of `forAll`.
    createGeneratedTable();
    return;
  }
  if (isFixtureSource(source)) {
    checkValue('fromFixtures()', source[FIXTURE_READER], FUNCTION);
    return;
  }
  if (isThenable(source)) {
    // The feature's own test reports a rejection later. Until then, Node must not see the rejection as unhandled.
    if (types.isPromise(source)) source.catch(noop);
    return;
  }
  // A function or a stream can be checked only when its rows are read.
  if (isFunction(source) || hasMethod(source, Symbol.asyncIterator)) return;

  throw misuse(`where() needs rows, such as [{ a: 1 }, { a: 2 }], but got ${show(source)}. ${adviceFor(source)}`);
}

function adviceFor(wrongSource: unknown): string {
  if (typeof wrongSource === 'string') return 'For a text table use table(text), and for a file fromFile(path).';
  const members = isPlainObject(wrongSource) ? Object.values(wrongSource) : [];
  const hasArbitrary = isArbitrary(wrongSource) || members.some(isArbitrary);
  if (hasArbitrary) return 'For arbitraries use forAll(), from blockspec/fast-check.';
  return 'For columns use zip() or combine().';
}

/** Runs the user's code in `action`. If that code throws, the error says that the source of rows threw. */
function withSourceErrors<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw toSourceError(error);
  }
}

function toSourceError(error: unknown): unknown {
  // The errors of blockspec itself already say where they come from.
  if (errorKindOf(error)) return error;
  return misuse(`The source of rows for where() threw ${describeError(error)}`, error);
}
