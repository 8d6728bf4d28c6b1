// Lets fast-check generate and shrink the rows, by running a fast-check property whose predicate tries one row.

import type { Arbitrary } from 'fast-check';
import { checkRow } from '../../data/collect.js';
import { toRow } from '../../data/header.js';
import { setOwn } from '../../support/objects.js';
import type { Dictionary } from '../../support/type-guards.js';
import { checkValue, TIMES } from '../../values/check-options.js';
import { FastCheckRow } from './fast-check-row.js';
import type { GeneratedRow, RowGenerator, RowReply } from './generated-rows.js';
import type { FastCheckModule } from './load-fast-check.js';
import { reproducibleArbitrary, reproducibleExample, type ReproducibleValue } from './reproducible-value.js';

const DEFAULT_RUNS = 100;
/** When one arbitrary generates whole rows, this many are sampled, to find the columns that only some rows have. */
const SAMPLE_SIZE = 50;
/** A seed has at most 15 digits. */
export const SEED_LIMIT = 1e15;

/**
 * These options override the user's global settings, in fast-check 3 to 5. With them, fast-check does not throw for a
 * failing row, does not interrupt an iteration, does not leave rows out, and does not keep all the rows in memory.
 */
const FORCED_OPTIONS = {
  reporter: undefined,
  asyncReporter: (): Promise<void> => Promise.resolve(),
  noDefaultPlugins: true,
  timeout: undefined,
  skipAllAfterTimeLimit: undefined,
  interruptAfterTimeLimit: undefined,
  skipEqualValues: false,
  ignoreEqualValues: false,
  verbose: false,
  endOnFailure: false,
  path: '',
  plugins: [],
  noGlobalPlugins: true,
};

/**
 * The predicate gets a value from each arbitrary. The types of fast-check want a tuple of fixed length, so this type
 * pretends that there is exactly one arbitrary.
 */
type PredicateArguments = [ReproducibleValue];

/** The arguments of `forAll`, after they have been checked. */
export interface GeneratorSettings {
  /** One arbitrary for each of the `columns`. If `columns` is `undefined`, one arbitrary that generates whole rows. */
  readonly arbitraries: readonly Arbitrary<unknown>[];
  readonly columns: readonly string[] | undefined;
  readonly examples: readonly Dictionary[];
  readonly runs: number | undefined;
  readonly seed: number | undefined;
}

export class FastCheckGenerator implements RowGenerator {
  readonly rowCount: number;
  readonly seed: number | undefined;
  readonly #fc: FastCheckModule;
  readonly #settings: GeneratorSettings;

  constructor(fc: FastCheckModule, settings: GeneratorSettings) {
    this.#fc = fc;
    this.#settings = settings;

    const { numRuns = DEFAULT_RUNS, seed: globalSeed } = fc.readConfigureGlobal();
    const runs = settings.runs ?? checkValue('The numRuns of fc.configureGlobal()', numRuns, TIMES);
    this.rowCount = runs + settings.examples.length;
    this.seed = settings.seed;
    if (globalSeed !== undefined) this.seed ??= toIntegerSeed(globalSeed);
  }

  async generate(seed: number, tryRow: (row: GeneratedRow) => Promise<RowReply>): Promise<void> {
    const fc = this.#fc;
    const columns = this.#settings.columns ?? (await this.#sampleColumns(seed));

    const errors: unknown[] = [];
    const predicate = async (...args: ReproducibleValue[]): Promise<boolean> => {
      // After the values, version 5 passes one more argument of its own.
      const generatedValues = args.slice(0, this.#settings.arbitraries.length);
      let reply: RowReply;
      try {
        reply = await tryRow(this.#createRow(generatedValues, columns, seed));
      } catch (error) {
        // fast-check would treat an error from the predicate as a failing row. So the error is kept, and thrown after
        // fast-check has stopped.
        errors.push(error);
        reply = 'stop';
      }
      if (reply === 'passed') return true;
      if (reply === 'failed') return false;
      // This error makes fast-check discard the row, or with `interruptsRun`, stop altogether.
      const interruptsRun = reply === 'stop';
      throw new fc.PreconditionFailure(interruptsRun);
    };

    const arbitraries = this.#settings.arbitraries.map((arbitrary) => reproducibleArbitrary(fc, arbitrary));
    const property = fc.asyncProperty<PredicateArguments>(
      ...(arbitraries as [Arbitrary<ReproducibleValue>]),
      predicate,
    );
    const examples = this.#settings.examples.map((example) => this.#toPredicateArguments(example));
    await fc.assert(property, { ...FORCED_OPTIONS, seed, numRuns: this.rowCount, examples });
    if (errors.length > 0) throw errors[0];
  }

  #toPredicateArguments(example: Dictionary): PredicateArguments {
    const { columns } = this.#settings;
    const values = columns ? columns.map((column) => example[column]) : [example];
    return values.map((value) => reproducibleExample(this.#fc, value)) as PredicateArguments;
  }

  async #sampleColumns(seed: number): Promise<string[]> {
    const { arbitraries, examples } = this.#settings;
    const rowArbitrary = arbitraries[0] as Arbitrary<unknown>;
    const options = { ...FORCED_OPTIONS, seed, numRuns: SAMPLE_SIZE, examples: [] };
    // From version 5 on, `sample` returns a promise.
    const sample = await Promise.resolve(this.#fc.sample(rowArbitrary, options));

    const rows = [...examples, ...sample].map((row, index) => checkRow(row, index, 'forAll()'));
    const columns = rows.flatMap((row) => Object.keys(row));
    return [...new Set(columns)];
  }

  #createRow(generatedValues: readonly ReproducibleValue[], columns: readonly string[], seed: number): GeneratedRow {
    const taken = generatedValues.map((value) => value.take());
    const hasArbitraryPerColumn = this.#settings.columns !== undefined;
    const values = hasArbitraryPerColumn ? toRow(columns, taken) : withAllColumns(taken[0], columns);
    const createAgain = (): GeneratedRow => this.#createRow(generatedValues, columns, seed);
    return new FastCheckRow(this.#fc, values, seed, createAgain);
  }
}

/** Copies a generated row, with `undefined` for each of the `columns` that it lacks. */
function withAllColumns(generatedRow: unknown, columns: readonly string[]): Dictionary {
  const row = checkRow(generatedRow, 0, 'forAll()');
  const values = toRow(columns, []);
  for (const [column, value] of Object.entries(row)) setOwn(values, column, value);
  return values;
}

/**
 * fast-check accepts any number as a seed, such as `Math.random()`, and folds it into 32 bits. Doing the same here
 * returns an integer that generates the same rows, and that `--seed` and the record of failures can hold.
 */
function toIntegerSeed(seed: number): number {
  if (Number.isInteger(seed) && Math.abs(seed) < SEED_LIMIT) return seed;
  const low32Bits = seed | 0;
  const remainder = seed - low32Bits;
  return low32Bits ^ (remainder * 2 ** 32);
}
