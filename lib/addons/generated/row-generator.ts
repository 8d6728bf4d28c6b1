import type { Arbitrary } from 'fast-check';
import { checkRow } from '../../data/collect.js';
import { inspect } from '../../support/built-ins.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { safeGet, setOwn } from '../../support/objects.js';
import { type Dictionary, isObject, isPlainObject } from '../../support/type-guards.js';
import { ChangeWatch } from '../../values/change-watch.js';
import { checkValue, TIMES } from '../../values/check-options.js';
import { copyOfData } from '../../values/describing/copier.js';
import { clip, escapeControls, showInFull } from '../../values/printing/print.js';
import type { GeneratedRow, RowGenerator, RowReply } from './generated-rows.js';
import type { Library } from './load-fast-check.js';
import { fixed, type Renewable, renewables } from './renewable.js';

const USUAL_RUNS = 100;
/** How many rows of one arbitrary are looked at for columns that only some of them have. */
const SAMPLED = 50;

/**
 * Over the global settings of fast-check 3 to 5. With these it throws nothing for a failing row, and it neither cuts an
 * iteration off, nor leaves rows out, nor keeps them all.
 */
const OVERRULED = {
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

/** One for each arbitrary, however many there are. */
type Parts = [Renewable];

/** The arguments of `forAll`, checked. */
export interface Recipe {
  /** One for each column, or with no `columns`, one of whole rows. */
  readonly arbitraries: readonly Arbitrary<unknown>[];
  readonly columns: readonly string[] | undefined;
  readonly examples: readonly Dictionary[];
  readonly runs: number | undefined;
  readonly seed: number | undefined;
}

/** Lets fast-check generate and shrink the rows. */
export class FastCheckRows implements RowGenerator {
  readonly rows: number;
  readonly seed: number | undefined;
  readonly #fc: Library;
  readonly #recipe: Recipe;

  constructor(fc: Library, recipe: Recipe) {
    const { numRuns = USUAL_RUNS, seed } = fc.readConfigureGlobal();
    this.#fc = fc;
    this.#recipe = recipe;
    this.rows =
      (recipe.runs ?? checkValue('The numRuns of fc.configureGlobal()', numRuns, TIMES)) + recipe.examples.length;
    this.seed = recipe.seed ?? (seed === undefined ? undefined : wholeSeed(seed));
  }

  async generate(seed: number, tryRow: (row: GeneratedRow) => Promise<RowReply>): Promise<void> {
    const [fc, { arbitraries, columns, examples }] = [this.#fc, this.#recipe];
    const known = columns ?? (await this.#sampledColumns(seed));
    const faults: unknown[] = [];
    const predicate = async (...parts: Renewable[]): Promise<boolean> => {
      let reply: RowReply = 'enough';
      try {
        reply = await tryRow(this.#rowOf(parts, known, seed));
      } catch (error) {
        // fast-check would take it for a failing row.
        faults.push(error);
      }
      if (reply === 'discarded' || reply === 'enough') throw new fc.PreconditionFailure(reply === 'enough');
      return reply === 'passed';
    };
    const wrapped = arbitraries.map((arbitrary) => renewables(fc, arbitrary)) as [Arbitrary<Renewable>];
    const cellsOf = (row: Dictionary): unknown[] => columns?.map((column) => row[column]) ?? [row];
    await fc.assert(fc.asyncProperty<Parts>(...wrapped, predicate), {
      ...OVERRULED,
      seed,
      numRuns: this.rows,
      examples: examples.map((row) => cellsOf(row).map((one) => fixed(fc, one)) as Parts),
    });
    if (faults.length > 0) throw faults[0];
  }

  async #sampledColumns(seed: number): Promise<string[]> {
    const { arbitraries, examples } = this.#recipe;
    const options = { ...OVERRULED, seed, numRuns: SAMPLED, examples: [] };
    // From version 5 on, this is a promise.
    const sample = await Promise.resolve(this.#fc.sample(arbitraries[0] as Arbitrary<unknown>, options));
    return [
      ...new Set([...examples, ...sample].flatMap((row, index) => Object.keys(checkRow(row, index, 'forAll()')))),
    ];
  }

  #rowOf(parts: readonly Renewable[], columns: readonly string[], seed: number): GeneratedRow {
    const values: Dictionary = {};
    const isByColumn = this.#recipe.columns !== undefined;
    for (const [index, column] of columns.entries())
      setOwn(values, column, isByColumn ? parts[index]?.take() : undefined);
    if (!isByColumn)
      for (const [column, value] of Object.entries(checkRow(parts[0]?.take(), 0, 'forAll()')))
        setOwn(values, column, value);
    return new FastCheckRow(this.#fc, values, seed, () => this.#rowOf(parts, columns, seed));
  }
}

/** The 32 bits that fast-check makes of any number, so that `--seed` and the record of failures can hold it. */
function wholeSeed(seed: number): number {
  return Number.isInteger(seed) && Math.abs(seed) < 1e15 ? seed : seed ^ ((seed - (seed | 0)) * 2 ** 32);
}

/** Gives a function that prints `value` as it is now. Plain data is copied, which is many times faster than printing it. */
function printLater(value: unknown): () => string {
  const copies = copyOfData(value, 100_000);
  const text = copies ? undefined : showInFull(value);
  // fast-check gives some records no prototype, which is not worth showing.
  for (const copy of copies?.values() ?? [])
    if (!Object.getPrototypeOf(copy)) Object.setPrototypeOf(copy, Object.prototype);
  const kept = copies?.get(value as object) ?? value;
  return () => text ?? showInFull(kept);
}

/** fast-check's functions, commands and the like tell what was done with them, so they are printed afterwards. */
function printerOf(fc: Library, value: unknown): () => string {
  if (!fc.hasCloneMethod(value)) return printLater(value);
  if (!Array.isArray(value) && !isPlainObject(value)) return () => fc.stringify(value);
  const parts = Object.entries(value).map(([key, part]) => [key, { [inspect.custom]: printerOf(fc, part) }] as const);
  return () => showInFull(Array.isArray(value) ? parts.map(([, part]) => part) : Object.fromEntries(parts));
}

class FastCheckRow implements GeneratedRow {
  readonly values: Dictionary;
  readonly seed: number;
  readonly again: () => GeneratedRow;
  readonly #fc: Library;
  readonly #printers: (() => string)[];
  #watch: ChangeWatch | undefined;

  constructor(fc: Library, values: Dictionary, seed: number, again: () => GeneratedRow) {
    this.seed = seed;
    this.values = values;
    this.again = again;
    this.#fc = fc;
    this.#printers = Object.values(values).map((value) => printerOf(fc, value));
  }

  watch(): void {
    this.#watch = excludedFromTimeout(() => new ChangeWatch(this.#objects()));
  }

  /** `fc.pre()` throws such an error. */
  isDiscardedBy(error: unknown): boolean {
    return safeGet(error, 'footprint') === Symbol.for('fast-check/PreconditionFailure');
  }

  isLike(other: GeneratedRow): boolean {
    if (!(#printers in other)) return false;
    const printsAlike = Object.values(this.values).every(
      (value, index) => this.#fc.hasCloneMethod(value) || this.#printers[index]?.() === other.#printers[index]?.(),
    );
    const watch = other.#watch;
    // What both rows hold is a constant or an example.
    return (
      printsAlike && !(watch && excludedFromTimeout(() => watch.hasChangedAnyOf(new ChangeWatch(this.#objects()))))
    );
  }

  #objects(): object[] {
    return Object.values(this.values).filter(isObject);
  }

  describe(limit: number = Infinity): string {
    return Object.keys(this.values)
      .map((column, index) => {
        const text = this.#printers[index]?.() ?? '';
        return `${column}: ${limit === Infinity ? text : escapeControls(clip(text, limit))}`;
      })
      .join(', ');
  }
}
