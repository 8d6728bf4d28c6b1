import { checkRow } from '../../data/collect.js';
import { GENERATED, type GeneratedSource, isArbitrary } from '../../data/generated-source.js';
import { marksOf } from '../../data/row.js';
import { misuse } from '../../model/errors.js';
import { type Dictionary, isPlainObject } from '../../support/type-guards.js';
import { listed } from '../../support/words.js';
import { checkOptions, MILLISECONDS, type Rule, TIMES } from '../../values/check-options.js';
import { show } from '../../values/printing/print.js';
import type { ArbitraryTable } from './generated-rows.js';
import { fastCheckOf } from './load-fast-check.js';
import { FastCheckRows, type Recipe } from './row-generator.js';

const SHRINK_TIME = 5000;
const SEED: Rule = [
  'a whole number of at most 15 digits',
  (value) => Number.isInteger(value) && Math.abs(value as number) < 1e15,
];
const ROWS: Rule = ['an array of rows', Array.isArray];

/** One of fast-check's, by its shape: its class has one declaration for `import` and another for `require`. */
interface Arbitrary<T> {
  generate(...args: never[]): { readonly value_: T };
}

/** The options of `forAll`. */
export interface ForAllOptions<Row> {
  /** How many rows are generated; 100 by default. */
  runs?: number;
  /** Makes each run generate the same rows. `--seed` overrides it. */
  seed?: number;
  /** Rows that always run first. */
  examples?: readonly Row[];
  /** How long a failure may be shrunk, in milliseconds; 5,000 by default. */
  shrinkTime?: number;
}

/**
 * Rows that fast-check generates, from an arbitrary for each column, or one of whole rows. A failure is shrunk to the
 * smallest row that fails.
 *
 * @example .where(forAll({ opening: fc.nat(), amount: fc.nat() }, { runs: 200 }))
 */
export function forAll<Row extends object>(
  rows: Arbitrary<Row>,
  options?: ForAllOptions<NoInfer<Row>>,
): GeneratedSource<Row>;
export function forAll<Row extends object>(
  columns: { [Column in keyof Row]: Arbitrary<Row[Column]> },
  options?: ForAllOptions<NoInfer<Row>>,
): GeneratedSource<Row>;
export function forAll(given: unknown, options?: ForAllOptions<unknown>): GeneratedSource<unknown> {
  // A mistake is thrown for the feature's own test, so that the rest of the file still loads.
  const source = { [GENERATED]: () => tableOf(given, options) };
  return Object.defineProperty(source, Symbol.toStringTag, { value: 'forAll()' });
}

function tableOf(given: unknown, options: ForAllOptions<unknown> | undefined): ArbitraryTable {
  const rules = { runs: TIMES, seed: SEED, examples: ROWS, shrinkTime: MILLISECONDS };
  const { runs, seed, examples = [], shrinkTime = SHRINK_TIME } = checkOptions('forAll()', options, rules);
  const columns = isArbitrary(given) ? undefined : columnsOf(given);
  const recipe: Recipe = {
    arbitraries: (columns ? Object.values(given as Dictionary) : [given]) as Recipe['arbitraries'],
    columns,
    examples: examples.map((example, index) => checkExample(example, index, columns)),
    runs,
    seed,
  };
  return {
    isGenerated: true,
    shrinkTime,
    open: async () => new FastCheckRows(await fastCheckOf(recipe.arbitraries[0]), recipe),
  };
}

function columnsOf(given: unknown): string[] {
  if (!isPlainObject(given) || Object.keys(given).length === 0) {
    throw misuse(
      `forAll() needs an arbitrary for each column, such as { a: fc.nat() }, or one arbitrary of rows, but got ${show(given)}.`,
    );
  }
  for (const [column, value] of Object.entries(given)) {
    if (isArbitrary(value)) continue;
    const fix = typeof value === 'function' ? 'Call it, as in fc.nat().' : 'For fixed values use fc.constantFrom(...).';
    throw misuse(`The column "${column}" of forAll() needs an arbitrary, but got ${show(value)}. ${fix}`);
  }
  return Object.keys(given);
}

function checkExample(example: unknown, index: number, columns: readonly string[] | undefined): Dictionary {
  const row = checkRow(example, index, 'the examples of forAll()');
  if (marksOf(row))
    throw misuse(
      `Example #${index} of forAll() has marks from row(), but all its rows are one test. Use a table for it.`,
    );
  const own = Object.keys(row);
  if (!columns || (own.length === columns.length && columns.every((column) => own.includes(column)))) return { ...row };
  throw misuse(`Example #${index} of forAll() is ${show(row)}, but it must have the columns ${listed(columns)}.`);
}
