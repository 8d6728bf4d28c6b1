import { markAsReported } from '../../context/bad-tables.js';
import { perRun } from '../../context/run.js';
import type { Problem } from '../../model/errors.js';
import type { FeatureModel, RowModel } from '../../model/feature-model.js';
import type { Mark } from '../../model/modifiers.js';
import { errorFor, type TestFailure } from '../../runner/failures/failure-message.js';
import { createActivity, failureOf } from '../../runner/failures/failure.js';
import { type Plan, planOf } from '../../runner/iteration/plan.js';
import { lifetimeOf, type LifetimeOwner } from '../../runner/lifetimes/lifetime.js';
import { FeatureRun, type TestSettings } from '../../runner/rows/feature-run.js';
import { forbidsRetry, isFailure } from '../../runner/rows/row-verdict.js';
import { NO_ROW, type TestCase, whySkipped } from '../../runner/rows/test-cases.js';
import { getOrCreate } from '../../support/collections.js';
import type { Resume } from '../../support/routine.js';
import type { Dictionary } from '../../support/type-guards.js';
import type { CompiledFeature, EndedTest } from '../add-on.js';
import { leaveTimeToIteration, markAsSkipped, retriesSoFar, withoutRetry } from '../internals/running-test.js';
import type { Context, Suite, Test, TestFunction } from '../mocha-types.js';
import { addHook, doubtAboutHooks, hasLaterHook } from './hooks.js';
import { contextOfFeature } from './mocha-context.js';
import type { Session } from './session.js';
import type { TestBody, TestResult } from './test-body.js';
import type { TestWrapper } from './test-wrapper.js';

/** Ends a test, and passes Mocha its error if it has one. No retry may excuse a failure that `isFinal`. */
type Conclude = (error?: unknown, isFinal?: boolean) => void;

/**
 * The test whose iteration is running. While listeners get the event of a skipped row, it is that row's pending test.
 */
export const currentTest = perRun(() => ({ test: undefined as Test | undefined }));

const featureRuns = perRun(() => new WeakMap<FeatureTests, FeatureRun>());

/** Makes the Mocha tests of one feature, and hands each to the runner when Mocha starts it. */
export class FeatureTests implements CompiledFeature {
  readonly session: Session;
  readonly suite: Suite;
  readonly model: FeatureModel;
  readonly plan: Plan;
  readonly owner: LifetimeOwner;
  /** Set if no row is to run. */
  readonly skip: Mark | undefined;
  rows: readonly RowModel[] | undefined = [NO_ROW];
  rowCount = 1;
  #hasPendingTests = false;
  #context: Dictionary | undefined;

  constructor(session: Session, suite: Suite, model: FeatureModel) {
    this.session = session;
    this.suite = suite;
    this.model = model;
    this.plan = planOf(model);
    this.owner = session.createOwner(model, suite, this.plan.listeners, () => this.#featureRun.close());
    this.skip = whySkipped(model) ?? (suite.isPending() ? { reason: undefined } : undefined);
  }

  /** Mocha may run the same suites again, and each run starts afresh. */
  get #featureRun(): FeatureRun {
    return getOrCreate(featureRuns(), this, () => {
      const answers = this.session.run.hooks.map((addOn) => addOn.featureStarting?.(this));
      const hooks = answers.filter((featureHooks) => featureHooks !== undefined);
      return new FeatureRun(this.plan, lifetimeOf(this.owner), hooks, {
        hasLaterHook: () => hasLaterHook(this.suite),
        context: () => this.#mochasContext(),
      });
    });
  }

  #mochasContext(): Dictionary {
    this.#context ??= contextOfFeature(this.suite, (suite) => this.session.run.models.has(suite));
    return this.#context;
  }

  addTest(body: TestBody): void {
    const fn = testFunction(this, body, this.session.testWrapper);
    addTest(this.suite, this.session.makeTest(body.title, fn));
  }

  /** Adds the one test of a feature that cannot run. */
  addFailingTest(problem: Problem | TestFailure): void {
    // Mocha calls this when it runs the test, which is created below.
    const fail = (): Promise<void> => {
      const verdict = 'failures' in problem ? problem : failureOfProblem(problem);
      const isFinal = true;
      this.#notifyAddOns(test, { verdict }, isFinal);
      return Promise.reject(errorFor(verdict));
    };
    const test = addTest(this.suite, new this.session.Test(this.model.info.name, fail));
  }

  addPendingTest(testCase: TestCase, skip: Mark): void {
    const { session, suite } = this;
    const test = addTest(suite, new session.Test(testCase.name));
    session.pendingTests.set(test, () => {
      currentTest().test = test;
      return this.#featureRun.announceSkip(testCase, skip, suite.timeout());
    });
    if (!this.#hasPendingTests) addHook(suite, 'afterAll', 'skipped tests', () => session.announceSkips());
    this.#hasPendingTests = true;
  }

  /** Runs a test that Mocha has started. */
  execute(test: Test, body: TestBody, conclude: Conclude): void {
    if (this.session.hasUnannouncedSkips) {
      // Listeners must first hear of the pending tests before this one. After that, this method starts again.
      this.session.announceSkips().then(() => this.execute(test, body, conclude), conclude);
      return;
    }
    const retried = retriesSoFar(test);
    const settings: TestSettings = {
      timeout: test.timeout(),
      retried,
      isLastTry: retried >= test.retries(),
      doubt: body.hasManyRows ? doubtAboutHooks(this.suite, this.model.site) : undefined,
    };
    leaveTimeToIteration(test);
    currentTest().test = test;
    const finish: Resume = (hasCrashed, value) => {
      if (hasCrashed) conclude(value);
      else this.#concludeTest(test, value as TestResult, settings, conclude);
    };
    body.run(this.#featureRun, settings, finish, test);
  }

  #concludeTest(test: Test, result: TestResult, { isLastTry }: TestSettings, conclude: Conclude): void {
    const { verdict } = result;
    const isFinal = !isFailure(verdict) || isLastTry || forbidsRetry(verdict);
    const remarks = this.#notifyAddOns(test, result, isFinal);
    if (isFailure(verdict)) {
      const context = [...verdict.context, ...remarks];
      conclude(errorFor({ ...verdict, context }), isFinal);
      return;
    }
    if (verdict !== 'passed') markAsSkipped(test);
    conclude();
  }

  /** Calls each add-on's `testEnded`, and returns the remarks that they add. */
  #notifyAddOns(test: Test, { verdict, rows, seeds }: TestResult, isFinal: boolean): string[] {
    const ended: EndedTest = { verdict, rows, seeds, test, feature: this, isFinal, remarks: [] };
    for (const hooks of this.session.run.hooks) hooks.testEnded?.(ended);
    return ended.remarks;
  }
}

/**
 * The function that Mocha calls. Each row has such a function, so it is made outside the class, where its closure holds
 * as little as possible.
 */
function testFunction(feature: FeatureTests, body: TestBody, wrapper: TestWrapper | undefined): TestFunction {
  return function (done) {
    const { test } = this;
    const conclude: Conclude = (error, isFinal) => {
      if (isFinal) withoutRetry(test, () => done(error));
      else done(error);
    };
    if (wrapper) executeWrapped(wrapper, this, (onEnd) => feature.execute(test, body, onEnd), conclude);
    else feature.execute(test, body, conclude);
  };
}

/** Runs a test inside another tool's wrapper. A failing test fails, even if that tool swallows its error. */
function executeWrapped(
  wrapper: TestWrapper,
  context: Context,
  execute: (conclude: Conclude) => void,
  conclude: Conclude,
): void {
  let testError: unknown;
  let isFinal: boolean | undefined;
  const work = (): Promise<void> =>
    new Promise((resolve, reject) => {
      execute((error, isErrorFinal) => {
        testError = error;
        isFinal = isErrorFinal;
        if (error) reject(error);
        else resolve();
      });
    });
  leaveTimeToIteration(context.test);
  wrapper(context, work).then(
    () => conclude(testError, isFinal),
    (error: unknown) => conclude(error, isFinal),
  );
}

export function addTest(suite: Suite, test: Test): Test {
  test.file = suite.file;
  suite.addTest(test);
  return test;
}

/** The failure for a mistake in a declaration. */
export function failureOfProblem(problem: Problem): TestFailure {
  const { error, site } = problem;
  markAsReported(problem);
  return {
    failures: [failureOf(error, createActivity('feature', 'the declaration', site))],
    context: [`Declared at ${site.toString()}.`],
  };
}
