import { watchChange } from '../../conditions/changes.js';
import { checkText } from '../../conditions/text-rules.js';
import {
  asWorkOfWhen,
  awaitLateCalls,
  declareInteractions,
  enterWhen,
  leaveWhen,
} from '../../mocks/counting/checks.js';
import { misuse } from '../../model/errors.js';
import type { BlockModel, ClauseModel } from '../../model/feature-model.js';
import { noop } from '../../support/functions.js';
import type { Routine } from '../../support/routine.js';
import { isFunction } from '../../support/type-guards.js';
import { checkOptions, MILLISECONDS, type Rule } from '../../values/check-options.js';
import { show } from '../../values/printing/print.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import type { WhenPlan } from '../iteration/plan.js';
import { BlockActivity, type BlockBehaviour, earlyLabel, runBlock } from './block.js';
import { callBody, doubtCheckInAction, refuseClause } from './bodies.js';
import { ThrowCheck } from './thrown.js';

const WITHIN: Rule = [MILLISECONDS[0], (value) => MILLISECONDS[1](value) && value !== Infinity];
const KEEP_RESULT = "Put .as('name') after the when, or rename the column.";
const KEEP_ERROR = "Put .as('name') after the thrown clause, or rename the column.";

/** One `when` of one iteration, from setting up its clauses to checking them. */
export class WhenRun implements BlockBehaviour {
  readonly #plan: WhenPlan;
  #throwCheck: ThrowCheck | undefined;
  #errorAlias: string | undefined;
  #changes: Map<BlockModel, { readonly check: () => Routine; failure?: { readonly error: unknown } }> | undefined;
  #hasReset = false;
  #completed = 0;
  #threw = false;
  #hasWithin = false;

  constructor(plan: WhenPlan) {
    this.#plan = plan;
  }

  *run(run: IterationRun): Routine {
    enterWhen(run);
    if (this.#plan.clauses.length > 0) yield* this.#setUpClauses(run);
    for (const part of this.#plan.parts) {
      yield* runBlock(run, part, this);
      if (run.outcome.stopped || this.#threw) break;
    }
    // A listener may have stopped the iteration between two parts.
    leaveWhen(run, false);
    if (this.#changes) yield* this.#readChanges(run);
  }

  call(run: IterationRun, model: BlockModel): unknown {
    return asWorkOfWhen(run, () => callBody(run, model));
  }

  take(run: IterationRun, model: BlockModel, value: unknown): void {
    refuseClause(model, value);
    if (value === false) doubtCheckInAction(run, model);
    this.#reset(run);
    if (model.alias !== undefined) run.variables.defineAlias(model.alias, value);
    else if (value !== undefined) run.variables.define('result', value, 'The value of a when', KEEP_RESULT);
    this.#completed++;
  }

  onError(run: IterationRun, error: unknown): void {
    this.#threw = true;
    this.#reset(run);
    const failure =
      this.#throwCheck && !run.outcome.stopped && !run.isDiscard(error) ? this.#throwCheck.offer(error) : error;
    if (!this.#throwCheck?.taken) run.fail(failure);
    else if (this.#errorAlias === undefined) run.variables.values['error'] = error;
    else run.variables.defineAlias(this.#errorAlias, error);
  }

  linger(run: IterationRun, model: BlockModel): Routine | undefined {
    const hasEnded = this.#threw || model === this.#plan.parts.at(-1);
    return this.#hasWithin && hasEnded && !run.outcome.stopped ? this.#awaitLateCalls(run) : undefined;
  }

  onLeaving(run: IterationRun, model: BlockModel): void {
    const { parts } = this.#plan;
    const taken = this.#throwCheck?.taken !== undefined;
    if (taken) this.#nameUnfinishedParts(run);
    const ranToItsEnd = taken || (!this.#threw && this.#completed === parts.length);
    if (ranToItsEnd || run.outcome.stopped || model === parts.at(-1)) leaveWhen(run, ranToItsEnd && !run.isSkipped);
  }

  /** The behaviour of a `then` whose clause belongs to this `when`. */
  get clauseBehaviour(): BlockBehaviour {
    return { call: (run, model) => this.#verify(run, model), take: noop };
  }

  *#awaitLateCalls(run: IterationRun): Routine {
    run.trail.awaited = 'the wait that { within } asks for';
    try {
      yield* awaitLateCalls(run);
    } catch (error) {
      run.fail(error);
    }
    run.trail.awaited = undefined;
  }

  *#setUpClauses(run: IterationRun): Routine {
    for (const { block, group } of this.#plan.clauses) {
      run.trail.began(new BlockActivity(block, earlyLabel(run, block)), 'when');
      try {
        if (block.clause && !run.outcome.stopped) yield* this.#setUp(run, block, block.clause, group);
      } catch (error) {
        run.fail(error);
      }
    }
  }

  /** Reads now, before any `then` can change the value. The verdict waits for its own block. */
  *#readChanges(run: IterationRun): Routine {
    for (const [block, change] of this.#changes ?? []) {
      run.trail.began(new BlockActivity(block, earlyLabel(run, block)));
      try {
        if (!run.outcome.stopped) yield* change.check();
      } catch (error) {
        change.failure = { error };
      }
    }
  }

  #verify({ variables }: IterationRun, block: BlockModel): void {
    if (block.clause?.type === 'thrown') this.#throwCheck?.verify(variables.values['result']);
    const failure = this.#changes?.get(block)?.failure;
    if (failure) throw failure.error;
  }

  *#setUp(run: IterationRun, block: BlockModel, clause: ClauseModel, group: number): Routine {
    const { variables, iteration } = run;
    if (clause.type === 'interactions') {
      const { within } = checkOptions('interactions()', clause.options as { within?: number }, { within: WITHIN });
      this.#hasWithin ||= Boolean(within);
      if (!isFunction(clause.declare))
        throw misuse(`interactions() needs a function that declares calls with on(), but got ${show(clause.declare)}.`);
      checkText(clause.declare, 'declarations');
      yield* declareInteractions(run, group, within, () => clause.declare(variables.strict, iteration));
      return;
    }
    if (clause.type === 'changes') {
      const check = yield* watchChange(clause.read, clause.how, [variables.strict, iteration]);
      (this.#changes ??= new Map()).set(block, { check });
      return;
    }
    const args = clause.type === 'thrown' ? clause.args : undefined;
    this.#errorAlias = block.alias;
    if (block.alias !== undefined) variables.defineAlias(block.alias, undefined);
    else if (args) variables.guardColumn('error', 'thrown()', KEEP_ERROR);
    this.#throwCheck = new ThrowCheck(args, (selector) => selector(variables.strict, iteration), run.place());
  }

  /** The names of parts that an expected exception cut short exist, as their types say. */
  #nameUnfinishedParts({ variables }: IterationRun): void {
    for (const { alias } of this.#plan.parts.slice(this.#completed)) {
      if (alias !== undefined && !variables.isColumn(alias)) variables.defineAlias(alias, undefined);
    }
  }

  /** Not before the first part has run, so that it can build on the result of the `when` before it. */
  #reset({ variables }: IterationRun): void {
    if (this.#hasReset) return;
    this.#hasReset = true;
    variables.reset('result');
    variables.reset('error');
  }
}
