import { markAsTold } from '../context/bad-tables.js';
import { kindOf } from '../model/errors.js';
import type { Reasoned } from '../model/modifiers.js';
import type { Problem } from '../model/problem.js';
import { errorFor, type TestFailure } from '../run/failures/failure-message.js';
import { activity, type Failure, failureOf } from '../run/failures/failure.js';
import type { FeatureRun } from '../run/rows/feature-run.js';
import type { KnownBug } from '../run/rows/known-bug.js';
import { statusOf, type Verdict } from '../run/rows/row-verdict.js';
import type { TestCase } from '../run/rows/test-cases.js';
import { drive, type Resume, waitPlainly } from '../support/steps.js';
import { isRepeated } from './arranging/repeat.js';
import { currentTest } from './current-test.js';
import { GENERATED_TITLE, type GeneratedTest } from './generated-test.js';
import { addHook } from './hooks.js';
import { leaveTimeToIteration, markAsSkipped, retriesSoFar, withoutRetry } from './internals/running-test.js';
import type { Suite, Test, TestFunction } from './mocha-types.js';
import { noteRows } from './rerunning/keep-failures.js';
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

/** Makes the Mocha tests of one feature. */
export class FeatureTests {
  readonly #session: Session;
  readonly #suite: Suite;
  readonly #run: FeatureRun;
  readonly #name: string;
  #bugs: ReadonlySet<KnownBug> = new Set();
  #hasPending = false;

  constructor(session: Session, suite: Suite, run: FeatureRun, name: string) {
    this.#session = session;
    this.#suite = suite;
    this.#run = run;
    this.#name = name;
  }

  /** Forgets an earlier run of the same tests. */
  restart(): void {
    this.#run.restart();
    for (const bug of this.#bugs) bug.restart();
  }

  add(cases: readonly TestCase[]): void {
    this.#noteBugs(cases);
    for (const one of cases) {
      if (one.skip) this.#addPending(one, one.skip);
      else this.#addRunning(one.name, one);
    }
  }

  addRollup(cases: TestCase[]): void {
    this.#noteBugs(cases);
    this.#addRunning('every row', cases);
  }

  addGenerated(generated: GeneratedTest): void {
    this.#addRunning(GENERATED_TITLE, generated);
  }

  addFailing(problem: Problem | TestFailure): void {
    const fail = (): Promise<void> => {
      this.#run.noteFailure(this.#name);
      return Promise.reject('failures' in problem ? errorFor(problem) : errorOfProblem(problem));
    };
    addTest(this.#suite, new this.#session.Test(this.#name, fail));
  }

  #noteBugs(cases: readonly TestCase[]): void {
    this.#bugs = new Set(cases.flatMap(({ bug }) => bug ?? []));
  }

  #addRunning(title: string, work: Work): void {
    addTest(this.#suite, this.#session.makeTest(title, testFunction(this, work, this.#session.testWrapper)));
  }

  #addPending(one: TestCase, skip: Reasoned): void {
    const [session, suite] = [this.#session, this.#suite];
    const test = addTest(suite, new session.Test(one.name));
    const announce = (): Promise<readonly Failure[]> => {
      currentTest.test = test;
      return this.#run.announceSkip(one, skip, suite.timeout());
    };
    session.pendingTests.set(test, announce);
    if (!this.#hasPending) addHook(suite, 'afterAll', 'skipped tests', () => session.announceSkips());
    this.#hasPending = true;
  }

  execute(test: Test, work: Work, done: Conclude): void {
    if (this.#session.dueSkips.length > 0)
      return void this.#session.announceSkips().then(() => this.execute(test, work, done), done);
    const retried = retriesSoFar(test);
    const settings = {
      timeout: test.timeout(),
      retried,
      isLastTry: retried >= test.retries() || isRepeated(test),

      forbidsPending: this.#session.progress?.options['forbidPending'] === true,
    };
    leaveTimeToIteration(test);
    currentTest.test = test;
    const finish: Resume = (hasCrashed, value) => {
      const verdict = value as Verdict;
      if (hasCrashed) return done(value);
      if (Array.isArray(work)) noteRows(test, { rows: this.#run.rolledUp });
      else if ('row' in work && (typeof verdict === 'object' || this.#session.hasEarlierFailures))
        noteRows(test, { rows: [{ name: work.name, row: work.row, status: statusOf(verdict) }] });
      if (verdict === 'skipped') markAsSkipped(test);
      if (typeof verdict === 'string') return done();
      // Mocha's own retries must not excuse a misuse or a doubt either.
      const isFinal =
        settings.isLastTry || verdict.isFinal || verdict.failures.some(({ error }) => kindOf(error) === 'misuse');
      if (isFinal) this.#run.noteFailure(test.title);
      done(errorFor({ ...verdict, context: [...verdict.context, this.#run.steps.omission] }), isFinal);
    };
    if (Array.isArray(work)) drive(this.#run.runAll(work, settings), waitPlainly, finish);
    else if (!('row' in work)) waitPlainly(work.run(test, this.#run, settings), finish);
    else this.#run.run(work, settings, finish);
  }
}
