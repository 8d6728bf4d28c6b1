import type { Group, SuiteReport, TestReport } from '../../model/report.js';
import type { Status } from '../../model/status.js';
import { reportError } from './error-report.js';
import { type MochaItem, reportSuite, reportTest } from './item-report.js';
import { noteOf } from './notes/note.js';
import type { SuiteNote } from './notes/suite-note.js';
import type { HookNote } from './notes/unrun-tests.js';
import { finalAttempts } from './queries.js';
import type { TestNote } from './recorder.js';

/** Builds the report's tree of suites and tests, from the items of Mocha's events and the notes on those items. */
export class Collector {
  readonly #root: Group = { tests: [], suites: [] };
  /** The note of each spec and feature. */
  readonly suiteNotes = new Map<SuiteReport, SuiteNote>();
  /** The suites that have started and not yet ended, outermost first. */
  readonly #openSuites: SuiteReport[] = [];
  readonly #addedItems = new WeakSet<MochaItem>();
  /**
   * The features' tests whose notes have not been read yet. A note cannot be read at once, because a skipped test gets
   * its note only after Mocha has reported the test.
   */
  readonly #testsAwaitingNotes = new Map<TestReport, MochaItem>();
  readonly #failedHooks = new Map<TestReport, MochaItem>();
  /** The errors of the attempts that Mocha has retried, for the plain test that is running. */
  #retriedErrors: string[] = [];

  get currentSuite(): SuiteReport | undefined {
    return this.#openSuites.at(-1);
  }

  /** How many suites are open. */
  get depth(): number {
    return this.#openSuites.length;
  }

  openSuite(item: MochaItem): SuiteReport {
    const note = (noteOf(item) ?? {}) as Partial<SuiteNote>;
    const suite = reportSuite(item, note);
    this.#currentGroup().suites.push(suite);
    this.#openSuites.push(suite);
    const isSpecOrFeature = note.kind !== undefined;
    if (isSpecOrFeature) this.suiteNotes.set(suite, note as SuiteNote);
    return suite;
  }

  closeSuite(): SuiteReport | undefined {
    const suite = this.#openSuites.pop();
    if (suite?.kind === 'feature') {
      for (const test of suite.tests) this.#applyTestNote(test);
    }
    return suite;
  }

  addRetry(error: unknown): void {
    // A feature's test has an iteration for each attempt, so its retries are in its note.
    if (this.#isInFeature()) return;
    const { name, message } = reportError(error);
    this.#retriedErrors.push(`${name}: ${message}`);
  }

  /** Adds a test that has ended, or a hook that has failed. */
  addTest(item: MochaItem, status: Status, error?: unknown): TestReport {
    const test = reportTest(item, status, error);
    // A test may fail again after it has ended. Mocha counts that as one more failure, but not as one more test. A
    // failed hook is counted in the same way, so the second failure is reported with the kind `hook`.
    if (this.#addedItems.has(item)) test.kind = 'hook';
    this.#addedItems.add(item);
    if (this.#retriedErrors.length > 0) {
      test.retried = this.#retriedErrors;
      this.#retriedErrors = [];
    }

    this.#currentGroup().tests.push(test);
    for (const suite of this.#openSuites) suite.file ??= test.file;
    if (item.type === 'hook') this.#failedHooks.set(test, item);
    if (test.kind === 'test' && this.#isInFeature()) this.#testsAwaitingNotes.set(test, item);
    return test;
  }

  /** Reads the remaining notes, and returns the tree. It may be called more than once. */
  finish(): Group {
    for (const test of this.#testsAwaitingNotes.keys()) this.#applyTestNote(test);
    for (const [hook, item] of this.#failedHooks) {
      const note = noteOf(item) as HookNote | undefined;
      Object.assign(hook, note);
    }
    return this.#root;
  }

  #currentGroup(): Group {
    return this.currentSuite ?? this.#root;
  }

  #isInFeature(): boolean {
    return this.currentSuite?.kind === 'feature';
  }

  /** Copies the iterations and the other members of the test's note to `test`, if the note is there yet. */
  #applyTestNote(test: TestReport): void {
    const item = this.#testsAwaitingNotes.get(test);
    if (!item) return;
    const note = noteOf(item) as TestNote | undefined;
    if (!note) return;
    this.#testsAwaitingNotes.delete(test);
    Object.assign(test, note);
    if (test.status === 'skipped') test.reason = finalAttempts(test).find(({ reason }) => reason)?.reason;
  }
}
