import { raiseDoubt } from '../../context/doubts.js';
import type { Doubt } from '../../model/doubt-names.js';
import { inherited, type Mark, type Retry, type SkipRule } from '../../model/modifiers.js';
import { sleep } from '../../support/clock.js';
import { hasParameters } from '../../support/functions.js';
import {
  awaited,
  awaitPromise,
  drive,
  Pause,
  type Resume,
  RETURNED,
  type Routine,
  THREW,
} from '../../support/routine.js';
import type { Dictionary } from '../../support/type-guards.js';
import { perform, resultOf } from '../blocks/perform.js';
import { describeRow, testFailureOf } from '../failures/failure-message.js';
import { type Failure, failureOf, fixtureActivity } from '../failures/failure.js';
import { IterationRun } from '../iteration/iteration-run.js';
import type { Plan } from '../iteration/plan.js';
import { type Lifetime, NO_SHARED_VARIABLES, type SharedVariables } from '../lifetimes/lifetime.js';
import { announce, runOutsideIteration, testLimit } from '../lifetimes/outside-iteration.js';
import { strictView } from '../lifetimes/strict-view.js';
import { listenersOf } from '../listeners/subscriptions.js';
import type { FeatureHooks } from './feature-hooks.js';
import { hasMisuse, type Verdict, verdictOf } from './row-verdict.js';
import type { TestCase } from './test-cases.js';

/** All the hooks but `listener`. A feature with none of them can take the fast path. */
const ROW_HOOKS = ['skipRow', 'aroundAttempt', 'beforeVerdict', 'rowEnded'] satisfies (keyof FeatureHooks)[];

/** The attempts at a row are numbered from 1. */
const FIRST_ATTEMPT = 1;

/** What Mocha knows of the test that is starting. */
export interface TestSettings {
  readonly timeout: number;
  /** How often Mocha has retried the test. */
  readonly retried: number;
  /** False if Mocha would retry a failure. */
  readonly isLastTry: boolean;
  /** A doubt about the whole test. The test's first iteration raises the doubt, and then clears this member. */
  doubt?: Doubt | undefined;
}

/** What the runner needs to know of the Mocha suite around a feature. */
export interface FeatureHost {
  readonly hasLaterHook: () => boolean;
  /** Returns Mocha's `this`. */
  readonly context: () => Dictionary;
}

/**
 * Runs the rows of one feature. It decides whether to skip a row and whether to retry it, and makes an iteration for
 * each attempt.
 */
export class FeatureRun {
  readonly #plan: Plan;
  readonly #lifetime: Lifetime;
  readonly #hooks: readonly FeatureHooks[];
  /** The hooks that wrap an attempt, outermost first. */
  readonly #wrappers: readonly FeatureHooks[];
  readonly #context: () => Dictionary;
  readonly #hasLaterCleanup: () => boolean;
  /** The shared variables are the same for all rows, since a resource is dirtied only when a feature ends. */
  #shared: SharedVariables | undefined;

  constructor(plan: Plan, lifetime: Lifetime, hooks: readonly FeatureHooks[], host: FeatureHost) {
    this.#plan = withListenersOf(hooks, plan);
    this.#lifetime = lifetime;
    this.#hooks = hooks.filter(hasRowHook);
    this.#wrappers = hooks.filter(({ aroundAttempt }) => aroundAttempt);
    this.#hasLaterCleanup = () => lifetime.hasWorkAtEnd || host.hasLaterHook();
    this.#context = host.context;
  }

  async close(): Promise<Failure[]> {
    this.#shared = undefined;
    return this.#lifetime.close();
  }

  /** Runs one row, and passes its `Verdict` to `finish`. */
  runRow(testCase: TestCase, settings: TestSettings, finish: Resume): void {
    const { retry, skipRules } = this.#plan;
    const isOrdinary = !retry && skipRules.length === 0 && !testCase.skip && this.#hooks.length === 0;
    if (isOrdinary) {
      // The shared variables stay `undefined` if there is set-up to wait for. Only `#runRow` can wait.
      this.#shared ??= this.#lifetime.enterAtOnce();
      if (this.#shared) return this.#runOrdinaryRow(testCase, settings, this.#shared, finish);
    }
    drive(this.#runRow(testCase, settings), awaitPromise, finish);
  }

  /**
   * For a feature whose rows are not known yet. Returns a verdict if the feature is skipped whatever its rows are, and
   * `undefined` if it is to run. `standIn` takes the place of a row for listeners and reports.
   */
  skipFeatureIfDue(standIn: TestCase, timeout: number): Routine<Verdict | undefined> {
    // A rule such as `.skipIf(() => isOffline)` does not depend on the row.
    const rulesWithoutRow = this.#plan.skipRules.filter(({ test }) => !hasParameters(test));
    return this.#skipIfDue(standIn, rulesWithoutRow, timeout);
  }

  /** Calls the listeners for a row whose test is pending from the start, and returns their failures. */
  announceSkip(testCase: TestCase, skip: Mark, timeout: number): Promise<Failure[]> {
    const run = this.#createRun(testCase, FIRST_ATTEMPT, timeout, NO_SHARED_VARIABLES);
    run.outcome.markSkipped(skip.reason);
    return this.#announceEnd(run);
  }

  /**
   * Does what `#runRow` does, but with no generators, which V8 is slow to optimise. The benchmarks of many rows and of
   * many features show the gain.
   */
  #runOrdinaryRow(testCase: TestCase, settings: TestSettings, shared: SharedVariables, finish: Resume): void {
    const run = this.#createRun(testCase, FIRST_ATTEMPT + settings.retried, settings.timeout, shared);
    raiseTestDoubt(settings, run);
    // An ordinary row has no hooks.
    const beforeVerdict = undefined;
    perform(run, beforeVerdict, (hasCrashed, error) => {
      if (settings.isLastTry) run.outcome.isFinalFailure = run.failed;
      if (hasCrashed) finish(THREW, error);
      else finish(RETURNED, verdictOf(run, []));
    });
  }

  *#runRow(testCase: TestCase, settings: TestSettings): Routine<Verdict> {
    let verdict = yield* this.#skipIfDue(testCase, this.#plan.skipRules, settings.timeout);
    verdict ??= yield* this.#runAttempts(testCase, settings);
    for (const hooks of this.#hooks) hooks.rowEnded?.(testCase, verdict);
    return verdict;
  }

  /**
   * Returns `undefined` if the row is to run. Otherwise the verdict is `'skipped'`, or the failure of a rule or a
   * listener.
   */
  *#skipIfDue(testCase: TestCase, rules: readonly SkipRule[], timeout: number): Routine<Verdict | undefined> {
    const skipByAddOn = this.#hooks.map((hooks) => hooks.skipRow?.(testCase)).find(Boolean);
    let skip: Mark | Failure | undefined = testCase.skip ?? skipByAddOn;
    if (!skip && rules.length > 0) skip = yield* awaited(skipByRule(testCase, rules, timeout));
    if (!skip) return undefined;

    const run = this.#createRun(testCase, FIRST_ATTEMPT, timeout, NO_SHARED_VARIABLES);
    if ('error' in skip) {
      // The function of a rule has thrown, so the row fails in place of being skipped.
      run.outcome.addFailures([skip]);
    } else {
      run.outcome.markSkipped(skip.reason);
      this.#beforeVerdict(run);
    }
    const listenerFailures = yield* awaited(this.#announceEnd(run));
    const failure = testFailureOf([...run.outcome.failures, ...listenerFailures]);
    if (!failure) return 'skipped';
    // The title of the test does not name a generated row, so the message describes the row.
    const { row } = testCase;
    return { ...failure, context: [...failure.context, row.generated && describeRow(row)] };
  }

  *#runAttempts(first: TestCase, settings: TestSettings): Routine<Verdict> {
    const { retry } = this.#plan;
    this.#shared ??= this.#lifetime.enterAtOnce();
    this.#shared ??= yield* awaited(this.#lifetime.enter());
    const shared = this.#shared;
    // The numbers go on when Mocha retries the test. With `.retry(2)`, Mocha's first retry begins at attempt 4.
    const attemptsPerTry = 1 + (retry?.times ?? 0);
    const firstNumber = FIRST_ATTEMPT + settings.retried * attemptsPerTry;
    const earlierErrors: unknown[] = [];
    let previousVerdict: Verdict | undefined;
    let testCase = first;
    while (true) {
      const retriesSoFar = earlierErrors.length;
      const run = this.#createRun(testCase, firstNumber + retriesSoFar, settings.timeout, shared);
      raiseTestDoubt(settings, run);
      yield* this.#attempt(run, 0);
      const nextCase = this.#caseForRetry(testCase, run, retriesSoFar);
      const verdict = verdictOf(run, earlierErrors);
      if (!nextCase) {
        if (settings.isLastTry) run.outcome.isFinalFailure = run.failed;
        // If a retry skips itself, the row keeps the failure of the attempt before.
        return verdict === 'skipped' && previousVerdict ? previousVerdict : verdict;
      }
      testCase = nextCase;
      previousVerdict = verdict;
      earlierErrors.push(run.outcome.error);
      if (retry?.delay) yield sleep(retry.delay);
    }
  }

  /** Performs the iteration inside the wrapper at the index `depth`, and inside all the later wrappers. */
  *#attempt(run: IterationRun, depth: number): Routine {
    const wrapper = this.#wrappers[depth];
    if (wrapper?.aroundAttempt) {
      yield* wrapper.aroundAttempt(run, (inner) => this.#attempt(inner, depth + 1));
      return;
    }
    const beforeVerdict = (): void => this.#beforeVerdict(run);
    yield new Pause((resume) => perform(run, beforeVerdict, resume));
  }

  #beforeVerdict(run: IterationRun): void {
    for (const hooks of this.#hooks) hooks.beforeVerdict?.(run);
  }

  /** Returns the test case for the next attempt, or `undefined` if the row is not to be retried. */
  #caseForRetry(testCase: TestCase, run: IterationRun, retriesSoFar: number): TestCase | undefined {
    const { retry } = this.#plan;
    if (!retry || retriesSoFar >= retry.times || !this.#isWorthRetrying(run, retry)) return undefined;
    return testCase.forRetry ? testCase.forRetry() : testCase;
  }

  #isWorthRetrying({ outcome, attempt }: IterationRun, retry: Retry): boolean {
    const [first] = outcome.failures;
    if (!first || !outcome.mayRetry) return false;
    // Shared set-up runs only once, so its failure would come again.
    const hasSetUpFailed = attempt.shared.failures.length > 0;
    if (hasSetUpFailed || hasMisuse(outcome.failures)) return false;
    try {
      return Boolean(retry.accepts(first.error));
    } catch (error) {
      const activity = fixtureActivity('feature', 'the on of .retry()', this.#plan.feature.site);
      outcome.addFailures([failureOf(error, activity)]);
      return false;
    }
  }

  #createRun(testCase: TestCase, number: number, timeout: number, shared: SharedVariables): IterationRun {
    return new IterationRun({
      plan: this.#plan,
      row: testCase.row,
      titled: testCase,
      number,
      timeout,
      shared,
      acquire: this.#lifetime.acquire,
      context: this.#context,
      hasLaterCleanup: this.#hasLaterCleanup,
    });
  }

  /** Ends an iteration that never started, and returns the failures of its listeners. */
  #announceEnd(run: IterationRun): Promise<Failure[]> {
    const { listeners, feature } = this.#plan;
    run.end();
    const duration = 0;
    const result = resultOf(run, duration);
    return announce(listeners().iterationFinished, 'iterationFinished', result, run.attempt.timeout, feature.site);
  }
}

function hasRowHook(hooks: FeatureHooks): boolean {
  return ROW_HOOKS.some((name) => name in hooks);
}

function withListenersOf(hooks: readonly FeatureHooks[], plan: Plan): Plan {
  const added = hooks.map(({ listener }) => listener).filter((listener) => listener !== undefined);
  if (added.length === 0) return plan;
  const subscribers = [...inherited(plan.feature, 'subscribers'), ...added];
  return { ...plan, listeners: listenersOf(subscribers) };
}

function raiseTestDoubt(settings: TestSettings, run: IterationRun): void {
  if (settings.doubt) raiseDoubt(settings.doubt, run);
  settings.doubt = undefined;
}

/**
 * Returns the reason of the first `.skipIf()` or `.requires()` that skips the row, or a failure if the function of a
 * rule throws.
 */
async function skipByRule(
  { row }: TestCase,
  rules: readonly SkipRule[],
  timeout: number,
): Promise<Mark | Failure | undefined> {
  for (const rule of rules) {
    const modifier = rule.skipsOn ? 'skipIf' : 'requires';
    const activity = fixtureActivity('feature', `the condition of .${modifier}()`, rule.site);
    const columns = strictView({ ...row.values }, 'It gets only the columns of the row.');
    try {
      const answer = await runOutsideIteration(activity, testLimit(timeout), () => rule.test(columns));
      if (Boolean(answer) === rule.skipsOn) return { reason: rule.reason };
    } catch (error) {
      return failureOf(error, activity);
    }
  }
  return undefined;
}
