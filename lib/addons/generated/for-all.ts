import { checkRow } from '../../data/collect.js';
import { GENERATED, type GeneratedSource, isArbitrary } from '../../data/generated-source.js';
import { marksOf } from '../../data/row.js';
import { misuse } from '../../model/errors.js';
import { type Dictionary, isPlainObject } from '../../support/type-guards.js';
import { formatList } from '../../support/words.js';
import { checkOptions, MILLISECONDS, type Rule, TIMES } from '../../values/check-options.js';
import { show } from '../../values/printing/print.js';
import { FastCheckGenerator, type GeneratorSettings, SEED_LIMIT } from './fast-check-generator.js';
import type { ArbitraryTable } from './generated-rows.js';
import { fastCheckOf } from './load-fast-check.js';

const DEFAULT_SHRINK_TIME = 5000;
const SEED: Rule = [
  'a whole number of at most 15 digits',
  (value) => Number.isInteger(value) && Math.abs(value as number) < SEED_LIMIT,
];
const ROWS: Rule = ['an array of rows', Array.isArray];

/**
 * The shape of a fast-check arbitrary, which is a generator of values. fast-check's own class cannot be used here, since
 * it has one declaration for `import` and another for `require`.
 */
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
 * Rows that fast-check generates, either from one arbitrary for each column, or from a single arbitrary that generates
 * whole rows. A failure is shrunk to the smallest row that fails.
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
export function forAll(input: unknown, options?: ForAllOptions<unknown>): GeneratedSource<unknown> {
  // The arguments are checked later. A mistake then fails the feature's own test, and the rest of the file still loads.
  const source = { [GENERATED]: () => createTable(input, options) };
  // Messages that print the source show this tag.
  return Object.defineProperty(source, Symbol.toStringTag, { value: 'forAll()' });
}

function createTable(input: unknown, options: ForAllOptions<unknown> | undefined): ArbitraryTable {
  const rules = { runs: TIMES, seed: SEED, examples: ROWS, shrinkTime: MILLISECONDS };
  const { runs, seed, examples = [], shrinkTime = DEFAULT_SHRINK_TIME } = checkOptions('forAll()', options, rules);
  const columns = isArbitrary(input) ? undefined : checkColumns(input);
  const arbitraries = columns ? Object.values(input as Dictionary) : [input];
  const settings: GeneratorSettings = {
    arbitraries: arbitraries as GeneratorSettings['arbitraries'],
    columns,
    examples: examples.map((example, index) => checkExample(example, index, columns)),
    runs,
    seed,
  };
  return {
    isGenerated: true,
    shrinkTime,
    async createGenerator() {
      const fc = await fastCheckOf(arbitraries[0]);
      return new FastCheckGenerator(fc, settings);
    },
  };
}

/** Returns the names of the columns. Throws unless each column has an arbitrary. */
function checkColumns(input: unknown): string[] {
  if (!isPlainObject(input) || Object.keys(input).length === 0) {
    throw misuse(
      'forAll() needs an arbitrary for each column, such as { a: fc.nat() }, or one arbitrary of rows, ' +
        `but got ${show(input)}.`,
    );
  }
  for (const [column, value] of Object.entries(input)) {
    if (isArbitrary(value)) continue;
    const advice =
      typeof value === 'function' ? 'Call it, as in fc.nat().' : 'For fixed values use fc.constantFrom(...).';
    throw misuse(`The column "${column}" of forAll() needs an arbitrary, but got ${show(value)}. ${advice}`);
  }
  return Object.keys(input);
}

/** Returns a copy of the example. `columns` is `undefined` if one arbitrary generates whole rows. */
function checkExample(example: unknown, index: number, columns: readonly string[] | undefined): Dictionary {
  const row = checkRow(example, index, 'the examples of forAll()');
  if (marksOf(row)) {
    throw misuse(
      `Example #${index} of forAll() has marks from row(), but all its rows are one test. Use a table for it.`,
    );
  }
  if (columns && !hasExactColumns(row, columns)) {
    throw misuse(`Example #${index} of forAll() is ${show(row)}, but it must have the columns ${formatList(columns)}.`);
  }
  return { ...row };
}

function hasExactColumns(row: Dictionary, columns: readonly string[]): boolean {
  const keys = Object.keys(row);
  return keys.length === columns.length && columns.every((column) => keys.includes(column));
}
