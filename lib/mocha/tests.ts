import type { Problem } from '../model/feature.js';
import type { Reasoned } from '../model/modifiers.js';
import { activity, type Failure, failureOf } from '../run/failure.js';
import { errorFor } from '../run/failure-message.js';
import type { Case, FeatureRun } from '../run/feature-run.js';
import { addHook } from './hooks.js';
import { spotlight } from './notes.js';
import type { Session } from './session.js';
import type { Suite, Test, TestFunction } from './types.js';

export function addTest(session: Session, suite: Suite, title: string, fn: TestFunction | undefined): Test {
  const test = new session.Test(title, fn);
  test.file = suite.file;
  suite.addTest(test);
  return test;
}

export function errorOfProblem({ error, site }: Problem): Error {
  return errorFor({
    failures: [failureOf(error, activity('feature', 'the declaration', site))],
    context: [`Declared at ${site.toString()}.`],
  });
}

/** Makes the Mocha tests of one feature. */
export class FeatureTests {
  readonly #session: Session;
  readonly #suite: Suite;
  readonly #run: FeatureRun;
  readonly #name: string;
  #hasPending = false;

  constructor(session: Session, suite: Suite, run: FeatureRun, name: string) {
    this.#session = session;
    this.#suite = suite;
    this.#run = run;
    this.#name = name;
  }

  add(cases: readonly Case[]): void {
    for (const one of cases) {
      if (one.skip) this.#addPending(one, one.skip);
      else this.#addRunning(one.name, one);
    }
  }

  addRollup(cases: Case[]): void {
    this.#addRunning('every row', cases);
  }

  addFailing(problem: Problem): void {
    addTest(this.#session, this.#suite, this.#name, () => {
      this.#run.noteFailure(this.#name);
      return Promise.reject(errorOfProblem(problem));
    });
  }

  #addRunning(title: string, work: Case | Case[]): void {
    const execute = (test: Test): Promise<void> => this.#execute(test, work);
    addTest(this.#session, this.#suite, title, function () {
      return execute(this.test);
    });
  }

  #addPending(one: Case, skip: Reasoned): void {
    const [session, suite] = [this.#session, this.#suite];
    const test = addTest(session, suite, one.name, undefined);
    const announce = (): Promise<readonly Failure[]> => {
      spotlight.test = test;
      return this.#run.announceSkip(one, skip, suite.timeout());
    };
    let state: string | undefined;
    // Mocha sets the state of the pending tests that it reports, and not of those that it filters out.
    Object.defineProperty(test, 'state', {
      configurable: true,
      enumerable: true,
      get: () => state,
      set: (value: string) => {
        state = value;
        if (value === 'pending') session.dueSkips.push(announce);
      },
    });
    if (!this.#hasPending) addHook(suite, 'afterAll', 'skipped tests', () => session.announceSkips());
    this.#hasPending = true;
  }

  async #execute(test: Test, work: Case | Case[]): Promise<void> {
    // Mocha would go on to the next test without waiting for cleanup, so the iteration keeps the time itself.
    const timeout = test.timeout();
    test.timeout(0);
    if (this.#session.dueSkips.length > 0) await this.#session.announceSkips();
    spotlight.test = test;
    const occasion = { timeout, retried: test.currentRetry(), mayRetry: test.currentRetry() < test.retries() };
    const verdict = await (Array.isArray(work) ? this.#run.runAll(work, occasion) : this.#run.run(work, occasion));
    if (verdict === 'skipped') test.pending = true;
    else if (verdict !== 'passed') {
      // A retry copies the timeout from this test.
      test.timeout(timeout);
      throw errorFor(verdict);
    }
  }
}
