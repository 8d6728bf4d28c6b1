import { Rollup } from '../../addons/rollup/rollup.js';
import { StepsSoFar } from '../../addons/stepwise/stepwise.js';
import { raiseDoubt } from '../../context/doubts.js';
import type { Doubt } from '../../model/doubt-names.js';
import { errorKindOf } from '../../model/errors.js';
import type { Status } from '../../model/events.js';
import type { RowModel } from '../../model/feature-model.js';
import type { Reasoned, SkipRule } from '../../model/modifiers.js';
import { sleep } from '../../support/clock.js';
import { awaited, awaitPromise, drive, Pause, type Resume, type Routine } from '../../support/routine.js';
import { perform, resultOf } from '../blocks/perform.js';
import { describeRow, testFailureOf } from '../failures/failure-message.js';
import { type Failure, failureOf, fixtureActivity } from '../failures/failure.js';
import { IterationRun } from '../iteration/iteration-run.js';
import type { Plan } from '../iteration/plan.js';
import { type Lifetime, NO_SHARED_VARIABLES, type SharedVariables } from '../lifetimes/lifetime.js';
import { announce, runOutsideIteration, testLimit } from '../lifetimes/outside-iteration.js';
import { strictView } from '../lifetimes/strict-view.js';
import { statusOf, type Verdict, verdictOf } from './row-verdict.js';
import type { TestCase } from './test-cases.js';

/** What Mocha knows of the test that is starting. */
export interface TestSettings {
  readonly timeout: number;
  /** How often Mocha has retried it. */
  readonly retried: number;
  /** False if Mocha would retry a failure. */
  readonly isLastTry: boolean;

  readonly forbidsPending: boolean;
  /** One that is about the whole test. Its first iteration takes it. */
  doubt?: Doubt | undefined;
}

/** Runs the cases of one feature. */
export class FeatureRun {
  readonly steps: StepsSoFar;
  /** How each row fared in the last `runAll`. */
  rolledUp: { readonly name: string; readonly row: RowModel; readonly status: Status }[] = [];
  readonly #plan: Plan;
  readonly #lifetime: Lifetime;
  readonly #perform: typeof perform;
  readonly #isMoreToCome: () => boolean;
  /** The same for all rows, since a resource is dirtied only when a feature ends. */
  #shared: SharedVariables | undefined;

  constructor(plan: Plan, lifetime: Lifetime, hasLaterHook: () => boolean, performer: typeof perform = perform) {
    this.#perform = performer;
    this.steps = new StepsSoFar(lifetime);
    this.#plan = plan;
    this.#lifetime = lifetime;
    this.#isMoreToCome = () => lifetime.hasWorkAtEnd || hasLaterHook();
  }

  async close(): Promise<Failure[]> {
    this.#shared = undefined;
    return this.#lifetime.close();
  }

  /** Runs one case, and gives `finish` its verdict. An ordinary one needs no generator, which V8 is slow to optimise. */
  run(one: TestCase, settings: TestSettings, finish: Resume): void {
    const { retry, skipRules } = this.#plan;
    this.steps.reached(one.row.index);
    const isOrdinary = !retry && skipRules.length === 0 && !one.skip && !this.steps.skip;
    const shared = isOrdinary && (this.#shared ??= this.#lifetime.enterAtOnce());
    if (!shared) return drive(this.#runCase(one, settings), awaitPromise, finish);
    const run = this.#createRun(one, settings.retried + 1, settings.timeout, shared);
    takeDoubt(settings, run);
    this.#perform(run, one.bug?.conclude, (failed, error) => {
      if (settings.isLastTry) run.outcome.isRed = run.failed;
      finish(failed, failed ? error : verdictOf(run, []));
    });
  }

  /** Runs every case, for one test. */
  *runAll(cases: readonly TestCase[], settings: TestSettings): Routine<Verdict> {
    const rollup = new Rollup();
    this.rolledUp = [];
    this.steps.restart();
    for (const one of cases) {
      const outcome = (yield new Pause((resume) => this.run(one, settings, resume))) as Verdict;
      const verdict = outcome === 'skipped' && settings.forbidsPending ? this.#forbiddenSkip() : outcome;
      this.rolledUp.push({ name: one.name, row: one.row, status: statusOf(outcome) });
      if (typeof verdict !== 'object') continue;
      rollup.add(one.name, verdict);
      this.steps.rowFailed(one.name);
    }

    const hasPassed = this.rolledUp.some(({ status }) => status === 'passed');
    const isKnownToFail = this.#plan.failing && cases.some(({ bug }) => bug?.hasShown);
    return rollup.failure(cases.length) ?? (hasPassed && !isKnownToFail ? 'passed' : 'skipped');
  }

  noteFailure(name: string): void {
    this.steps.rowFailed(name);
    this.#lifetime.noteReached();
    this.#lifetime.noteFailure();
  }

  /** Tells listeners of a case that is not run, and gives their failures. */
  announceSkip(one: TestCase, skip: Reasoned, timeout: number, failure?: Failure): Promise<Failure[]> {
    this.steps.reached(one.row.index);
    const run = this.#createRun(one, 1, timeout, NO_SHARED_VARIABLES);
    run.outcome.skipped(skip.reason);
    if (failure) run.outcome.failedWith([failure]);
    run.end();
    return announce(
      this.#plan.listeners().iterationFinished,
      'iterationFinished',
      resultOf(run, 0),
      timeout,
      this.#plan.feature.site,
    );
  }

  /** The verdict of a feature that is skipped whatever its rows are, if it is. */
  skipAsAWhole(whole: TestCase, timeout: number): Routine<Verdict | undefined> {
    return this.#skip(
      whole,
      this.#plan.skipRules.filter(({ test }) => test.length === 0),
      timeout,
    );
  }

  *#skip(one: TestCase, rules: readonly SkipRule[], timeout: number): Routine<Verdict | undefined> {
    const skip =
      one.skip ?? this.steps.skip ?? (rules.length > 0 ? yield* awaited(skipByRule(one, rules, timeout)) : undefined);
    if (!skip) return undefined;
    const failure = 'error' in skip ? skip : this.#unexpectedPass(one);
    const reason = 'error' in skip ? undefined : skip.reason;
    const failures = yield* awaited(this.announceSkip(one, { reason }, timeout, failure));
    const found = testFailureOf(failure ? [failure, ...failures] : failures);
    // The title of a generated row's test does not name it.
    return found ? { ...found, context: [...found.context, one.row.generated && describeRow(one.row)] } : 'skipped';
  }

  *#runCase(first: TestCase, settings: TestSettings): Routine<Verdict> {
    const { timeout, retried, isLastTry } = settings;
    const { retry, skipRules } = this.#plan;
    const skipped = yield* this.#skip(first, skipRules, timeout);
    if (skipped) return skipped;

    const shared = (this.#shared ??= yield* awaited(this.#lifetime.enter()));
    const earlier: unknown[] = [];
    let previous: Verdict | undefined;
    for (let one = first; ;) {
      const run = this.#createRun(one, retried * ((retry?.times ?? 0) + 1) + earlier.length + 1, timeout, shared);
      takeDoubt(settings, run);
      yield new Pause((resume) => this.#perform(run, first.bug?.conclude, resume));
      const isDue = retry && earlier.length < retry.times && !one.bug && this.#isWorthRetrying(run);
      const next: TestCase | undefined = isDue ? (one.again ? one.again() : one) : undefined;
      const verdict = verdictOf(run, earlier);
      if (!next && isLastTry) run.outcome.isRed = run.failed;

      // An attempt that skips itself does not undo the failure before it.
      if (!retry || !next) return verdict === 'skipped' ? (previous ?? verdict) : verdict;
      [one, previous] = [next, verdict];
      earlier.push(run.outcome.error);
      if (retry.delay > 0) yield sleep(retry.delay);
    }
  }

  #createRun(one: TestCase, number: number, timeout: number, shared: SharedVariables): IterationRun {
    return new IterationRun({
      plan: this.#plan,
      row: one.row,
      titled: one,
      number,
      timeout,
      shared,
      acquire: this.#lifetime.acquire,
      lock: this.#lifetime.owner.lock,
      isMoreToCome: this.#isMoreToCome,
    });
  }

  #unexpectedPass({ bug, row }: TestCase): Failure | undefined {
    const error = bug?.noteRow(row.index);
    return error && failureOf(error, this.#plan.activity);
  }

  #forbiddenSkip(): Verdict {
    const error = new Error('Pending row forbidden: it was skipped, and the run has --forbid-pending.');
    return { failures: [failureOf(error, this.#plan.activity)], context: [] };
  }

  #isWorthRetrying({ outcome, attempt }: IterationRun): boolean {
    const { failures } = outcome;
    const [first] = failures;
    if (!first || attempt.shared.failures.length > 0 || failures.some(({ error }) => errorKindOf(error) === 'misuse'))
      return false;
    try {
      return Boolean(this.#plan.retry?.accepts(first.error));
    } catch (error) {
      outcome.failedWith([failureOf(error, fixtureActivity('feature', 'the on of .retry()', this.#plan.feature.site))]);
      return false;
    }
  }
}

function takeDoubt(settings: TestSettings, run: IterationRun): void {
  if (settings.doubt) raiseDoubt(settings.doubt, run);
  settings.doubt = undefined;
}

async function skipByRule(
  { row }: TestCase,
  rules: readonly SkipRule[],
  timeout: number,
): Promise<Reasoned | Failure | undefined> {
  for (const rule of rules) {
    const what = fixtureActivity('feature', `the condition of .${rule.skipsOn ? 'skipIf' : 'requires'}()`, rule.site);
    try {
      const answer = await runOutsideIteration(what, testLimit(timeout), () =>
        rule.test(strictView({ ...row.values }, 'It gets only the columns of the row.')),
      );
      if (Boolean(answer) === rule.skipsOn) return { reason: rule.reason };
    } catch (error) {
      return failureOf(error, what);
    }
  }
  return undefined;
}
