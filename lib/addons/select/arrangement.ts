import { isInWorker } from '../../mocha/internals/attach.js';
import { keepChildren, orderChildren } from '../../mocha/internals/suite-tree.js';
import type { Options, Runnable, Suite } from '../../mocha/mocha-types.js';
import { type Briefing, briefing } from '../../mocha/workers/briefing.js';
import { misuse } from '../../model/errors.js';
import { nearest } from '../../model/modifiers.js';
import type { TestCase } from '../../runner/rows/test-cases.js';
import { getOrCreate } from '../../support/collections.js';
import { quickHash, randomSeed } from '../../support/hash.js';
import { warn } from '../../support/stderr.js';
import { cellsOf, FailureRecord, fileKey, type LastFailure, type Titles, titlesOf } from '../rerun/failure-record.js';
import { declaredAt, type Model } from './at-line.js';
import type { Choices } from './choices.js';

type Agreed = NonNullable<Briefing['order']>;

function keyOf(file: string, titles: Titles): string {
  return JSON.stringify([file, ...titles]);
}

/** Which tests run, and in which order, by `--at`, `--rerun` and `--sequence`. */
export class Arrangement {
  readonly choices: Choices;
  readonly agreed: Agreed;
  readonly #models = new Map<Suite, Model>();
  /** The keys of the tests and suites that failed, and of the suites and files that hold any of them. */
  readonly #failed = new Set<string>();
  readonly #holders = new Set<string>();
  /** By the key of what holds them directly. */
  readonly #failuresIn = new Map<string, (LastFailure & { readonly file: string })[]>();
  readonly #seeds = new Map<string, number[]>();
  #seesAll: (selection?: string) => boolean = () => false;

  constructor(choices: Choices, options: Options | undefined) {
    const { at, rerun, sequence } = (this.choices = choices);
    const isWorker = isInWorker(options);
    if (isWorker && (at || rerun || sequence) && !briefing().link)
      throw misuse('Under --parallel, --at, --rerun and --sequence need --require blockspec/plugin.');
    const record = rerun || sequence === 'failed-first' ? new FailureRecord() : undefined;
    const failures = [...(record?.read() ?? [])].flatMap(([file, list]) => list.map((one) => ({ ...one, file })));
    for (const failure of failures) {
      const holder = keyOf(failure.file, failure.titles.slice(0, -1));
      getOrCreate(this.#failuresIn, holder, () => []).push(failure);
      this.#markAsFailed(failure.file, failure.titles, failure.seed);
    }
    const hasFailures = failures.some(({ isUnsure }) => !isUnsure);
    this.agreed = (isWorker && briefing().order) || this.#agree(hasFailures, Boolean(record?.brokenRuns().size));
  }

  #markAsFailed(file: string, titles: Titles, seed: number | undefined): void {
    const key = keyOf(file, titles);
    this.#failed.add(key);
    if (seed !== undefined) this.#seeds.set(key, [...(this.#seeds.get(key) ?? []), seed]);
    for (let depth = 0; depth <= titles.length; depth++) this.#holders.add(keyOf(file, titles.slice(0, depth)));
  }

  #agree(hasFailures: boolean, wasBroken: boolean): Agreed {
    const { rerun, sequence, seed = randomSeed() } = this.choices;
    if (sequence === 'random') warn(`The order is random. To get it again: --sequence=random --seed=${seed}`);
    if (rerun && wasBroken) warn('An earlier run ended early, or failed outside any test, so all tests run.');
    else if (rerun && !hasFailures) warn('No failure is on record, so all tests run.');
    return { seed, narrowsToFailures: rerun && hasFailures && !wasBroken };
  }

  noteSight(seesAll: (selection?: string) => boolean): void {
    this.#seesAll = seesAll;
  }

  note(suite: Suite, model: Model): void {
    this.#models.set(suite, model);
  }

  /** The seeds that the options give a test's generated rows. */
  seedsFor(test: Runnable): number[] {
    const { seed, sequence } = this.choices;
    const failed = [...new Set(this.#keysDownTo(test).flatMap((key) => this.#seeds.get(key) ?? []))];
    if (seed !== undefined) return [seed];
    return failed.length === 0 && sequence === 'random' ? [this.agreed.seed] : failed;
  }

  /** The error for a run with no tests, if that is the doing of an option. */
  emptyRunError(): Error | undefined {
    const { at } = this.choices;
    const row = at?.row === undefined ? '' : ', and the index of one of its rows, from 0';
    if (at)
      return misuse(
        `--at=${at.text} selects no test. Name a line of a feature or spec in one of the run's files${row}.`,
      );
    if (!this.agreed.narrowsToFailures) return undefined;
    return misuse("--rerun=failed selects no test: last time's failures are not among this run's tests.");
  }

  /** The rows of a feature that are to run, in their order. */
  rows(suite: Suite, cases: readonly TestCase[]): TestCase[] {
    const [file, titles] = [fileKey(suite.file), titlesOf(suite)];
    const keyed = cases.map((one) => ({ one, key: keyOf(file, [...titles, one.name]) }));
    const hasFailed = ({ key }: { key: string }): boolean => this.#failed.has(key);
    const isStepwise = this.#isStepwise(suite);
    const byName = new Map(cases.map((one) => [one.name, one.row]));
    const isThere = ({ titles: own, cells }: LastFailure): boolean => {
      const row = byName.get(own.at(-1) ?? '');
      return row !== undefined && (cells ?? cellsOf(row)) === cellsOf(row);
    };
    // If a failing row is no longer there as it was, it has been edited, and may be any of the rows. Then all run.
    const isNarrow =
      this.agreed.narrowsToFailures &&
      !this.#hasFailedAsAWhole(suite) &&
      this.#failuresIn.get(keyOf(file, titles))?.every(isThere);
    const last = isNarrow ? keyed.findLastIndex(hasFailed) : -1;
    const { row } = this.choices.at ?? {};

    const wanted = keyed.filter(
      (item, index) =>
        (row ?? item.one.row.index) === item.one.row.index &&
        (last === -1 || (isStepwise ? index <= last : hasFailed(item))),
    );
    return (isStepwise ? wanted : this.#ordered(wanted, ({ key }) => key)).map(({ one }) => one);
  }

  /** Under --parallel, the spec files are handed out in their order. */
  orderFiles(files: string[]): void {
    this.#ordered(files, (file) => keyOf(fileKey(file), [])).forEach((file, index) => (files[index] = file));
  }

  /** Takes out and reorders the suites and plain tests. A feature has arranged its own rows. */
  apply(root: Suite): void {
    this.#widenWhatIsGone(root);
    const { at } = this.choices;
    if (at) {
      const wanted = new Set(
        declaredAt(at, root, this.#models).filter((one) => at.row === undefined || this.#isFeature(one)),
      );
      const isOnTheWay = (child: Runnable): boolean => [...wanted].some((one) => isWithin(one, child));
      this.#prune(
        root,
        () => isOnTheWay,
        (child) => wanted.has(child),
      );
    }
    if (this.agreed.narrowsToFailures)
      this.#prune(
        root,
        (suite) => this.#neededIn(suite),
        (child) => this.#isWhollyNeeded(child),
      );
    if (this.choices.sequence) this.#order(root);
  }

  /** A test or feature that failed and is no longer there may have been renamed, so its whole file is rerun. */
  #widenWhatIsGone(root: Suite): void {
    if (this.#failuresIn.size === 0) return;
    const [known, features] = [new Set<string>(), new Set<string>()];
    const visit = (child: Runnable): void => {
      (this.#isFeature(child) ? features : known).add(this.#keyOf(child));
      if ('suites' in child && !this.#isFeature(child))
        [...(child as Suite).tests, ...(child as Suite).suites].forEach(visit);
    };
    visit(root);
    for (const [holder, failures] of this.#failuresIn) {
      for (const { file, titles, seed, selection } of failures) {
        const key = keyOf(file, titles);
        if (!known.has(key) && !features.has(key) && !features.has(holder) && this.#seesAll(selection))
          this.#markAsFailed(file, [], seed);
      }
    }
  }

  #prune(
    suite: Suite,
    wantedIn: (suite: Suite) => (child: Runnable) => boolean,
    isWhole: (child: Suite) => boolean,
  ): void {
    keepChildren(suite, wantedIn(suite));
    for (const child of suite.suites)
      if (!this.#isFeature(child) && !isWhole(child)) this.#prune(child, wantedIn, isWhole);
  }

  #neededIn(suite: Suite): (child: Runnable) => boolean {
    const holdsFailure = (child: Runnable): boolean =>
      this.#holders.has(this.#keyOf(child)) || this.#hasFailedAsAWhole(child);
    const lastStep = this.#models.get(suite)?.modifiers.stepwise ? suite.suites.findLastIndex(holdsFailure) : -1;
    const earlierSteps = new Set<Runnable>(suite.suites.slice(0, Math.max(lastStep, 0)));
    return (child) => holdsFailure(child) || earlierSteps.has(child);
  }

  /** A suite runs whole if it failed as a whole, or if it holds no failure and was kept as an earlier step of one. */
  #isWhollyNeeded(suite: Suite): boolean {
    return this.#hasFailedAsAWhole(suite) || !this.#holders.has(this.#keyOf(suite));
  }

  #hasFailedAsAWhole(child: Runnable): boolean {
    return this.#keysDownTo(child).some((key) => this.#failed.has(key));
  }

  #keysDownTo(child: Runnable): string[] {
    const [file, titles] = [fileKey(child.file), titlesOf(child)];
    return [...titles.keys(), titles.length].map((depth) => keyOf(file, titles.slice(0, depth)));
  }

  #order(suite: Suite): void {
    if (this.#isFeature(suite) || this.#isStepwise(suite)) return;
    orderChildren(suite, (children) => this.#ordered(children, (child) => this.#keyOf(child)));
    for (const child of suite.suites) this.#order(child);
  }

  /** A place in a shuffle goes by the seed and the name alone, so neither a worker nor a narrower run changes it. */
  #ordered<Item>(items: readonly Item[], keyFor: (item: Item) => string): Item[] {
    const { sequence } = this.choices;
    const rankOf = (key: string): number =>
      sequence === 'random'
        ? quickHash(`${this.agreed.seed} ${key}`)
        : Number(sequence && !this.#holders.has(key)) || 0;
    const ranked = items.map((item) => ({ item, rank: rankOf(keyFor(item)) }));
    return ranked.toSorted((a, b) => a.rank - b.rank).map(({ item }) => item);
  }

  #keyOf(child: Runnable): string {
    return keyOf(fileKey(child.file), titlesOf(child));
  }

  #isFeature(child: Runnable): boolean {
    return 'blocks' in (this.#models.get(child as Suite) ?? {});
  }

  #isStepwise(suite: Suite): boolean {
    return nearest(this.#models.get(suite), 'stepwise') === true;
  }
}

function isWithin(inner: Runnable | undefined, outer: Runnable): boolean {
  return inner !== undefined && (inner === outer || isWithin(inner.parent, outer));
}
