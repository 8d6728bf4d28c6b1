import type { RunningIteration } from '../../context/current.js';
import { atExit } from '../../context/exit.js';
import type { PollAttempt } from '../../context/polling.js';
import { perRun } from '../../context/run.js';
import { withoutFakes } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { SnapshotBook } from './snapshot-book.js';

/** The test that is running, as snapshots know it. */
export interface SnapshotTest {
  readonly file: string;
  /** The full title; in a rollup, that of the row. */
  readonly title: string;
  /** Its parts, which Vitest joins in another way. */
  readonly titles: readonly string[];
  /** The same for each retry. */
  readonly identity: object;
  /** Another one each time that it starts. */
  readonly start: object;
  /** Known once it has ended. */
  hasPassed(): boolean;
}

/** The snapshots of one run of Mocha. */
export class SnapshotRun {
  readonly isUpdate: boolean;
  /** Read at the start, since a test may change the environment. */
  readonly isCi = !/^(?:|0|false)$/i.test(process.env['CI'] ?? '');
  /** `run` is the iteration, if one is running. */
  readonly runningTest: (run: RunningIteration | undefined) => SnapshotTest | undefined;
  /** Of the tests that have asked for a snapshot. */
  readonly titles = new Set<string>();
  /** What was thrown into plain tests, which may have caught it. */
  readonly thrown: { readonly test: SnapshotTest; readonly error: unknown }[] = [];
  /** The calls from code that outlived its test, whose title is `starter`. */
  readonly leftover: { readonly starter: string; readonly error: unknown }[] = [];
  readonly #books = new Map<string, SnapshotBook>();
  #withdraw: (() => void) | undefined;

  constructor(isUpdate: boolean, runningTest: SnapshotRun['runningTest']) {
    this.isUpdate = isUpdate;
    this.runningTest = runningTest;
  }

  bookOf(specFile: string): SnapshotBook {
    // For a process that ends before the run does.
    this.#withdraw ??= atExit(() => this.close());
    return getOrCreate(this.#books, specFile, () => withoutFakes(() => new SnapshotBook(specFile, this.isUpdate)));
  }

  /** Writes what has changed, and gives the files that could not be written. */
  close(): { readonly path: string; readonly error: unknown }[] {
    this.#withdraw?.();
    return [...this.#books.values()].flatMap((book) => {
      try {
        book.save();
        return [];
      } catch (error) {
        return { path: book.path, error };
      }
    });
  }
}

/** They are open while tests run. */
export const snapshotsOfRun = perRun(() => ({ open: undefined as SnapshotRun | undefined }));

/** By the start of a test, or by an attempt of a poll. */
const countsSince = new WeakMap<object, Map<string, number>>();
/** By poll, the numbers that its attempts have taken so far. */
const takenIn = new WeakMap<object, Map<string, number>>();

/** Which snapshot of that name this is since `start`, from 1. Every attempt of a poll gets the same numbers. */
export function nextNumber(name: string, start: object, attempt: PollAttempt | undefined): number {
  const counts = getOrCreate(countsSince, attempt ?? start, () => new Map());
  const count = (counts.get(name) ?? 0) + 1;
  counts.set(name, count);
  if (!attempt) return count;
  const taken = getOrCreate(takenIn, attempt.poll, () => new Map());
  return getOrCreate(taken, `${count} ${name}`, () => nextNumber(name, start, attempt.outer));
}

/** What `nextNumber` would give outside a poll. */
export function peekNumber(name: string, start: object): number {
  return (countsSince.get(start)?.get(name) ?? 0) + 1;
}
