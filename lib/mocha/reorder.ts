// Puts files, suites, tests and rows in another order, for the add-ons that offer one.

import { isFeature } from '../model/feature-model.js';
import { nearest } from '../model/modifiers.js';
import type { TestCase } from '../runner/rows/test-cases.js';
import type { CompiledFeature, RunContext } from './add-on.js';
import { orderChildren } from './internals/suite-tree.js';
import type { Runner, Suite } from './mocha-types.js';
import { fileKey, keyOfRunnable, testKey, titlesOf } from './test-tree.js';

/**
 * Returns a rank for the `testKey` of a file, suite, test or row. Lower ranks come first, and equal ones keep their
 * order.
 */
export type Rank = (key: string) => number;

export class Reordering {
  readonly #run: RunContext;
  readonly #rankOf: Rank;

  constructor(run: RunContext, rankOf: Rank) {
    this.#run = run;
    this.#rankOf = rankOf;
  }

  /**
   * The main process of a parallel run orders the files, since Mocha hands them to the workers in that order. Any other
   * process orders its suites and plain tests.
   */
  applyTo(runner: Runner): void {
    if (this.#run.role === 'main') {
      this.#orderFiles(this.#run.files);
    } else {
      // Under --delay, the tests are there only when the run starts.
      runner.prependListener('start', () => this.#orderSuite(this.#run.root));
    }
  }

  orderRows({ suite }: CompiledFeature, rows: readonly TestCase[]): readonly TestCase[] {
    if (this.#hasFixedOrder(suite)) return rows;
    const file = fileKey(suite.file);
    const titles = titlesOf(suite);
    return this.#sorted(rows, ({ name }) => testKey(file, [...titles, name]));
  }

  /** It changes the array in place, because Mocha holds the same array. */
  #orderFiles(files: string[]): void {
    const sorted = this.#sorted(files, (file) => testKey(fileKey(file), []));
    for (const [index, file] of sorted.entries()) files[index] = file;
  }

  #orderSuite(suite: Suite): void {
    // A feature has ordered its rows already.
    if (isFeature(this.#run.models.get(suite)) || this.#hasFixedOrder(suite)) return;
    orderChildren(suite, (children) => this.#sorted(children, keyOfRunnable));
    for (const child of suite.suites) this.#orderSuite(child);
  }

  #hasFixedOrder(suite: Suite): boolean {
    return nearest(this.#run.models.get(suite), 'stepwise') === true;
  }

  #sorted<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
    const ranked = items.map((item) => ({ item, rank: this.#rankOf(keyOf(item)) }));
    return ranked.toSorted((a, b) => a.rank - b.rank).map(({ item }) => item);
  }
}
