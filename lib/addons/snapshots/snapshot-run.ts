// The state that `matchesSnapshot` shares with the add-on's hooks in snapshots.ts.

import type { RunningIteration } from '../../context/current.js';
import { atExit } from '../../context/exit.js';
import { perRun } from '../../context/run.js';
import { withoutFakes } from '../../support/built-ins.js';
import { getOrCreate } from '../../support/collections.js';
import { SnapshotStore } from './snapshot-store.js';

/** What snapshots need to know about the test that is running. */
export interface SnapshotTest {
  readonly file: string;
  /** The full title. In a rollup, it is the title of the row. */
  readonly title: string;
  /** Another full title, under which the file may have the test's entries. other-titles.ts says why. */
  readonly otherTitle: string | undefined;
  /** The titles of the suites and of the test, from which Vitest's form of a key is made. */
  readonly titles: readonly string[];
  /** An object that stands for the test, and stays the same when the test is retried. */
  readonly identity: object;
  /** An object that stands for this one execution of the test. Each retry or repeat has a new one. */
  readonly execution: object;
  /** The answer is known only after the test has ended. */
  hasPassed(): boolean;
}

/** Returns the test that Mocha is running. A feature's test is found only if its running `iteration` is passed. */
type FindRunningTest = (iteration: RunningIteration | undefined) => SnapshotTest | undefined;

interface WriteFailure {
  readonly path: string;
  readonly error: unknown;
}

/** Matches the values of the variable `CI` that mean "no": empty, `0` and `false`. */
const NOT_SET = /^(?:|0|false)$/i;

/** `current` is set from the start of the run until its snapshots are written. */
export const snapshotState = perRun(() => ({ current: undefined as SnapshotRun | undefined }));

/** The snapshots of one run of Mocha. */
export class SnapshotRun {
  readonly isUpdate: boolean;
  /** This is read at the start of the run, since a test may change the environment. */
  readonly isCi = !NOT_SET.test(process.env['CI'] ?? '');
  readonly findRunningTest: FindRunningTest;
  /** The titles of the tests that have asked for a snapshot. */
  readonly titlesWithSnapshots = new Set<string>();
  /** The errors that `matchesSnapshot` has thrown in plain tests. A test may have caught such an error, and passed. */
  readonly thrownErrors: { readonly test: SnapshotTest; readonly error: unknown }[] = [];
  /** The calls from code that outlived its test, each with the title of that test. */
  readonly lateCalls: { readonly testTitle: string; readonly error: unknown }[] = [];
  readonly #storesBySpecFile = new Map<string, SnapshotStore>();
  #removeExitHandler: (() => void) | undefined;

  constructor(isUpdate: boolean, findRunningTest: FindRunningTest) {
    this.isUpdate = isUpdate;
    this.findRunningTest = findRunningTest;
  }

  /** Returns the test that Mocha is running, if that is a plain test. */
  findRunningPlainTest(): SnapshotTest | undefined {
    return this.findRunningTest(undefined);
  }

  storeFor(specFile: string): SnapshotStore {
    // The snapshots are also saved if the process exits before the run ends.
    this.#removeExitHandler ??= atExit(() => this.saveAll());
    const createStore = (): SnapshotStore => withoutFakes(() => new SnapshotStore(specFile, this.isUpdate));
    return getOrCreate(this.#storesBySpecFile, specFile, createStore);
  }

  /** Writes what has changed, and returns the files that could not be written. */
  saveAll(): WriteFailure[] {
    this.#removeExitHandler?.();
    const failures: WriteFailure[] = [];
    for (const store of this.#storesBySpecFile.values()) {
      try {
        store.save();
      } catch (error) {
        failures.push({ path: store.path, error });
      }
    }
    return failures;
  }
}
