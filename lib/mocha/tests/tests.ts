import type { GeneratedTest } from '../../addons/generated/generated-test.js';
import { noteRows } from '../../addons/rerun/keep-failures.js';
import { markAsTold } from '../../context/bad-tables.js';
import { perRun } from '../../context/run.js';
import { errorKindOf, type Problem } from '../../model/errors.js';
import type { FeatureModel } from '../../model/feature-model.js';
import type { Reasoned } from '../../model/modifiers.js';
import { errorFor, type TestFailure } from '../../runner/failures/failure-message.js';
import { activity, type Failure, failureOf } from '../../runner/failures/failure.js';
import { type Plan, planOf } from '../../runner/iteration/plan.js';
import { lifetimeOf, type LifetimeOwner } from '../../runner/lifetimes/lifetime.js';
import { FeatureRun } from '../../runner/rows/feature-run.js';
import { statusOf, type Verdict } from '../../runner/rows/row-verdict.js';
import { type TestCase, whySkipped } from '../../runner/rows/test-cases.js';
import { getOrCreate } from '../../support/collections.js';
import { awaitPromise, drive, type Resume } from '../../support/routine.js';
import { leaveTimeToIteration, markAsSkipped, retriesSoFar, withoutRetry } from '../internals/running-test.js';
import type { Suite, Test, TestFunction } from '../mocha-types.js';
import { currentTest } from './current-test.js';
import { addHook, doubtAboutHooks, hasLaterHook } from './hooks.js';
import type { Session } from './session.js';
import type { TestWrapper } from './test-wrapper.js';

export function addTest(suite: Suite, test: Test): Test {
  test.file = suite.file;
  suite.addTest(test);
  return test;
}

export function errorOfProblem(problem: Problem): Error {
  const { error, site } = problem;
  markAsTold(problem);
  return errorFor({
    failures: [failureOf(error, activity('feature', 'the declaration', site))],
    context: [`Declared at ${site.toString()}.`],
  });
}

/** `isFinal` is set for a failure that no retry may excuse. */
type Conclude = (error?: unknown, isFinal?: boolean) => void;

/** What one test runs: a row, the rows of a rollup, or generated ones. */
type Work = TestCase | TestCase[] | GeneratedTest;

function testFunction(tests: FeatureTests, work: Work, wrapper: TestWrapper | undefined): TestFunction {
  return function (done) {
    const { test } = this;
    const conclude: Conclude = (error, isFinal) => (isFinal ? withoutRetry(test, () => done(error)) : done(error));
    if (!wrapper) return tests.execute(test, work, conclude);
    let outcome: Parameters<Conclude> = [];
    const execute = (): Promise<void> =>
      new Promise((resolve, reject) =>
        tests.execute(test, work, (...args) => ((outcome = args)[0] ? reject(args[0]) : resolve())),
      );
    leaveTimeToIteration(test);
    // The verdict stands, also if the tool swallows it.
    wrapper(this, execute).then(
      () => conclude(...outcome),
      (error: unknown) => conclude(error, outcome[1]),
    );
  };
}

const featureRuns = perRun(() => new WeakMap<FeatureTests, FeatureRun>());

/** Makes the Mocha tests of one feature. */
export class FeatureTests {
  readonly session: Session;
  readonly suite: Suite;
  readonly plan: Plan;
  readonly owner: LifetimeOwner;
  /** Set if no row is to run. */
  readonly skip: Reasoned | undefined;
  /** Selected or not. */
  rowCount = 1;
  #hasPending = false;

  constructor(session: Session, suite: Suite, feature: FeatureModel) {
    [this.session, this.suite, this.plan] = [session, suite, planOf(feature)];
    this.owner = session.newOwner(feature, suite, this.plan.listeners, () => this.run.close());
    this.skip = whySkipped(feature) ?? (suite.isPending() ? { reason: undefined } : undefined);
  }

  /** The feature's part in this run. */
  get run(): FeatureRun {
    return getOrCreate(featureRuns(), this, () => {
      const { Prober } = this.session.probing ?? {};
      const prober = Prober && new Prober(this.plan, () => this.rowCount);
      return new FeatureRun(
        prober?.plan ?? this.plan,
        lifetimeOf(this.owner),
        () => hasLaterHook(this.suite),
        prober?.perform,
      );
    });
  }

  add(all: TestCase[], isRollup: boolean): void {
    const cases = this.session.arrangement?.rows(this.suite, all) ?? all;
    if (isRollup && cases.some(({ skip }) => !skip)) return this.addRunning('every row', cases);
    for (const one of cases) {
      if (one.skip) this.#addPending(one, one.skip);
      else this.addRunning(one.name, one);
    }
  }

  addFailing(problem: Problem | TestFailure): void {
    const { name } = this.plan.feature.info;
    const fail = (): Promise<void> => {
      this.run.noteFailure(name);
      return Promise.reject('failures' in problem ? errorFor(problem) : errorOfProblem(problem));
    };
    addTest(this.suite, new this.session.Test(name, fail));
  }

  addRunning(title: string, work: Work): void {
    addTest(this.suite, this.session.makeTest(title, testFunction(this, work, this.session.state.testWrapper)));
  }

  #addPending(one: TestCase, skip: Reasoned): void {
    const { session, suite } = this;
    const test = addTest(suite, new session.Test(one.name));
    const announce = (): Promise<readonly Failure[]> => {
      currentTest().test = test;
      return this.run.announceSkip(one, skip, suite.timeout());
    };
    session.pendingTests.set(test, announce);
    if (!this.#hasPending) addHook(suite, 'afterAll', 'skipped tests', () => session.announceSkips());
    this.#hasPending = true;
  }

  execute(test: Test, work: Work, done: Conclude): void {
    if (this.session.dueSkips.length > 0)
      return void this.session.announceSkips().then(() => this.execute(test, work, done), done);
    const retried = retriesSoFar(test);
    const settings = {
      timeout: test.timeout(),
      retried,
      isLastTry:
        retried >= test.retries() ||
        (this.session.arrangement?.choices.repeat ?? this.session.state.repeats?.get(this.suite) ?? 1) > 1,

      forbidsPending: this.session.progress?.options['forbidPending'] === true,
      doubt: 'row' in work || work.length === 1 ? undefined : doubtAboutHooks(this.suite, this.plan.feature.site),
    };
    leaveTimeToIteration(test);
    currentTest().test = test;
    const finish: Resume = (hasCrashed, value) => {
      const verdict = value as Verdict;
      if (hasCrashed) return done(value);
      if (Array.isArray(work)) noteRows(test, { rows: this.run.rolledUp });
      else if ('row' in work && (typeof verdict === 'object' || this.session.state.hasEarlierFailures))
        noteRows(test, { rows: [{ name: work.name, row: work.row, status: statusOf(verdict) }] });
      if (verdict === 'skipped') markAsSkipped(test);
      if (typeof verdict === 'string') return done();
      // Mocha's own retries must not excuse a misuse or a doubt either.
      const isFinal =
        settings.isLastTry || verdict.isFinal || verdict.failures.some(({ error }) => errorKindOf(error) === 'misuse');
      if (isFinal) this.run.noteFailure(test.title);
      done(errorFor({ ...verdict, context: [...verdict.context, this.run.steps.omission] }), isFinal);
    };
    if (Array.isArray(work)) drive(this.run.runAll(work, settings), awaitPromise, finish);
    else if (!('row' in work)) awaitPromise(work(test, this.run, settings), finish);
    else this.run.run(work, settings, finish);
  }
}
