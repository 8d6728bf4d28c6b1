import type { RowModel } from '../model/feature.js';
import { announce } from './errand.js';
import type { Failure } from './failure.js';
import { type Account, describeRow, failedIn, trailOf } from './failure-message.js';
import { allResults } from './block.js';
import { IterationRun } from './iteration-run.js';
import type { Lifetime } from './lifetime.js';
import { perform, resultOf } from './perform.js';
import type { Plan } from './plan.js';

/** A row, or the single run of a plain feature, with its title. */
export interface Case {
  readonly row: RowModel;
  readonly name: string;
  readonly skip: { readonly reason: string | undefined } | undefined;
}

/** What the test runner knows of the test that is starting. */
export interface Occasion {
  readonly timeout: number;
  /** How often Mocha has retried it. */
  readonly retried: number;
}

export type Verdict = 'passed' | 'skipped' | Account;

/** Runs the cases of one feature. */
export class FeatureRun {
  readonly #plan: Plan;
  readonly #lifetime: Lifetime;

  constructor(plan: Plan, lifetime: Lifetime) {
    this.#plan = plan;
    this.#lifetime = lifetime;
  }

  async run({ row, name }: Case, { timeout, retried }: Occasion): Promise<Verdict> {
    const lifetime = this.#lifetime;
    if (!lifetime.isOpen) await lifetime.open(timeout);
    const run = new IterationRun({ plan: this.#plan, row, name, attempt: retried + 1, timeout });
    await perform(run, lifetime.failures);
    return accountOfRun(run) ?? (run.skipped ? 'skipped' : 'passed');
  }

  /** Tells listeners of a case that is not run, and gives their failures. */
  announceSkip({ row, name }: Case, reason: string | undefined, timeout: number): Promise<Failure[]> {
    const plan = this.#plan;
    const run = new IterationRun({ plan, row, name, attempt: 1, timeout });
    run.skipped = { reason };
    run.ended = true;
    return announce(
      plan.audience().iterationFinished,
      'iterationFinished',
      resultOf(run, 0),
      timeout,
      plan.feature.site,
    );
  }
}

function accountOfRun(run: IterationRun): Account | undefined {
  const [first, ...later] = run.failures;
  if (!first) return undefined;
  const { plan, row } = run.trial;
  const isElsewhere = !run.failedBlock && first.activity !== plan.activity;
  const context = [
    isElsewhere ? failedIn(first) : undefined,
    trailOf(allResults(run)),
    plan.feature.where && describeRow(row),
  ];
  return { failures: [first, ...later], context };
}
