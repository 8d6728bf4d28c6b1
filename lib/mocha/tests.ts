import { errorFor } from '../run/failure-message.js';
import type { Case, FeatureRun } from '../run/feature-run.js';
import { addHook } from './hooks.js';
import type { Session } from './session.js';
import type { Suite, Test, TestFunction } from './types.js';

/** Makes the Mocha tests of one feature. */
export class FeatureTests {
  readonly #session: Session;
  readonly #suite: Suite;
  readonly #run: FeatureRun;
  #hasPending = false;

  constructor(session: Session, suite: Suite, run: FeatureRun) {
    this.#session = session;
    this.#suite = suite;
    this.#run = run;
  }

  add(one: Case): void {
    if (one.skip) return this.#addPending(one, one.skip.reason);
    const execute = (test: Test): Promise<void> => this.#execute(test, one);
    this.#create(one.name, function () {
      return execute(this.test);
    });
  }

  addFailing(title: string, makeError: () => Error): void {
    this.#create(title, () => Promise.reject(makeError()));
  }

  #addPending(one: Case, reason: string | undefined): void {
    const [session, suite] = [this.#session, this.#suite];
    let state: string | undefined;
    // Mocha sets the state of the pending tests that it reports, and not of those that it filters out.
    Object.defineProperty(this.#create(one.name, undefined), 'state', {
      configurable: true,
      enumerable: true,
      get: () => state,
      set: (value: string) => {
        state = value;
        if (value === 'pending') session.dueSkips.push(() => this.#run.announceSkip(one, reason, suite.timeout()));
      },
    });
    if (!this.#hasPending) addHook(suite, 'afterAll', 'skipped tests', () => session.announceSkips());
    this.#hasPending = true;
  }

  #create(title: string, fn: TestFunction | undefined): Test {
    const test = new this.#session.Test(title, fn);
    test.file = this.#suite.file;
    this.#suite.addTest(test);
    return test;
  }

  async #execute(test: Test, one: Case): Promise<void> {
    // Mocha would go on to the next test without waiting for cleanup, so the iteration keeps the time itself.
    const timeout = test.timeout();
    test.timeout(0);
    if (this.#session.dueSkips.length > 0) await this.#session.announceSkips();
    const verdict = await this.#run.run(one, { timeout, retried: test.currentRetry() });
    if (verdict === 'skipped') test.pending = true;
    else if (verdict !== 'passed') {
      // A retry copies the timeout from this test.
      test.timeout(timeout);
      throw errorFor(verdict);
    }
  }
}
