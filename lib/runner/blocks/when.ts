// A clause such as `thrown()`, `interactions()` or `changes()` is written in a `then`, but is about the `when` before
// it. So the clauses are set up first, then the `when` runs, and each clause gives its verdict when its own `then` is
// reached.

import { checkSlips } from '../../conditions/check-slips.js';
import { watchChange } from '../../conditions/helpers/changes.js';
import {
  asWorkOfWhen,
  awaitLateCalls,
  declareInteractions,
  enterWhen,
  leaveWhen,
} from '../../mocks/iteration/lifecycle.js';
import { misuse } from '../../model/errors.js';
import type { BlockModel, ClauseModel } from '../../model/feature-model.js';
import { noop } from '../../support/functions.js';
import type { Routine } from '../../support/routine.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { checkOptions, MILLISECONDS, type Rule } from '../../values/check-options.js';
import { show } from '../../values/printing/print.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import type { WhenPlan } from '../iteration/plan.js';
import { BlockActivity, type BlockBehaviour, earlyLabel, runBlock } from './block.js';
import { callBody, doubtCheckInAction, refuseClause } from './bodies.js';
import { readExpectation } from './throw-expectation.js';
import { ThrowCheck } from './thrown.js';

const [MILLISECONDS_TEXT, isMilliseconds] = MILLISECONDS;
const FINITE_MILLISECONDS: Rule = [MILLISECONDS_TEXT, (value) => isMilliseconds(value) && value !== Infinity];

// The advice for a table that has a column named `result` or `error`.
const RESULT_COLUMN_ADVICE = "Put .as('name') after the when, or rename the column.";
const ERROR_COLUMN_ADVICE = "Put .as('name') after the thrown clause, or rename the column.";

type Clause<Type extends ClauseModel['type']> = Extract<ClauseModel, { type: Type }>;

/** A `changes()` clause that has read its value before the `when`. */
interface WatchedChange {
  /** Reads the value again, and throws if it has not changed as declared. */
  readonly check: () => Routine;
  /** What `check` threw. It is kept until the clause's own block runs. */
  failure?: { readonly error: unknown };
}

/**
 * One `when` of one iteration. Its "parts" are the `when` block and the `and` blocks that continue it. This one object
 * is the `BlockBehaviour` of all the parts.
 */
export class WhenRun implements BlockBehaviour {
  readonly #plan: WhenPlan;
  #throwCheck: ThrowCheck | undefined;
  /** The name that `.as()` gives to the caught error. */
  #errorAlias: string | undefined;
  #changes: Map<BlockModel, WatchedChange> | undefined;
  /** Whether an `interactions()` clause has `{ within }`, and so waits for calls after the `when`. */
  #waitsForLateCalls = false;
  #hasClearedVariables = false;
  #completedParts = 0;
  #hasThrown = false;

  constructor(plan: WhenPlan) {
    this.#plan = plan;
  }

  /** Sets up the clauses, and runs the parts. */
  *run(run: IterationRun): Routine {
    enterWhen(run);
    if (this.#plan.clauses.length > 0) yield* this.#setUpClauses(run);
    for (const part of this.#plan.parts) {
      yield* runBlock(run, part, this);
      if (run.outcome.stopped || this.#hasThrown) break;
    }
    // `onLeaving` has usually called `leaveWhen`, and this call then does nothing. It is needed if a listener has stopped
    // the iteration between two parts.
    const checksCounts = false;
    leaveWhen(run, checksCounts);
    if (this.#changes) yield* this.#checkChanges(run, this.#changes);
  }

  /** The behaviour of a `then` whose clause belongs to this `when`. */
  get clauseBehaviour(): BlockBehaviour {
    return { call: (run, model) => this.#verifyClause(run, model), useValue: noop };
  }

  call(run: IterationRun, model: BlockModel): unknown {
    return asWorkOfWhen(run, () => callBody(run, model));
  }

  useValue(run: IterationRun, model: BlockModel, value: unknown): void {
    const { variables } = run;
    refuseClause(model, value);
    if (value === false) doubtCheckInAction(run, model);
    this.#clearResultAndError(run);
    if (model.alias !== undefined) variables.defineAlias(model.alias, value);
    else if (value !== undefined) variables.define('result', value, 'The value of a when', RESULT_COLUMN_ADVICE);
    this.#completedParts++;
  }

  onError(run: IterationRun, error: unknown): void {
    this.#hasThrown = true;
    this.#clearResultAndError(run);
    const check = this.#throwCheck;
    const isForClause = check && !run.outcome.stopped && !run.isDiscard(error);
    const failure = isForClause ? check.judgeError(error) : error;
    // `judgeError` has set `hasCaught` if the clause expects this error.
    if (!check?.hasCaught) run.fail(failure);
    else if (this.#errorAlias === undefined) run.variables.values['error'] = error;
    else run.variables.defineAlias(this.#errorAlias, error);
  }

  waitAfterBody(run: IterationRun, model: BlockModel): Routine | undefined {
    if (!this.#waitsForLateCalls || run.outcome.stopped) return undefined;
    const isLastToRun = this.#hasThrown || this.#isLastPart(model);
    return isLastToRun ? this.#awaitLateCalls(run) : undefined;
  }

  onLeaving(run: IterationRun, model: BlockModel): void {
    const hasThrownAsExpected = this.#throwCheck?.hasCaught === true;
    if (hasThrownAsExpected) this.#defineAliasesOfUnfinishedParts(run);
    const hasRunAllParts = !this.#hasThrown && this.#completedParts === this.#plan.parts.length;
    const isComplete = hasThrownAsExpected || hasRunAllParts;
    const isOver = isComplete || run.outcome.stopped || this.#isLastPart(model);
    // A missing call is a failure only if the `when` had the chance to make it.
    const checksCounts = isComplete && !run.isSkipped;
    if (isOver) leaveWhen(run, checksCounts);
  }

  #isLastPart(model: BlockModel): boolean {
    return model === this.#plan.parts.at(-1);
  }

  *#setUpClauses(run: IterationRun): Routine {
    for (const { block, group } of this.#plan.clauses) {
      const { clause } = block;
      run.trail.startActivity(new BlockActivity(block, earlyLabel(run, block)), 'when');
      if (!clause || run.outcome.stopped) continue;
      try {
        if (clause.type === 'interactions') yield* this.#setUpInteractions(run, clause, group);
        else if (clause.type === 'changes') yield* this.#setUpChange(run, clause, block);
        else this.#setUpThrowCheck(run, clause, block);
      } catch (error) {
        run.fail(error);
      }
    }
  }

  *#setUpInteractions(run: IterationRun, clause: Clause<'interactions'>, group: number): Routine {
    const options = clause.options as { within?: number };
    const { within } = checkOptions('interactions()', options, { within: FINITE_MILLISECONDS });
    if (within) this.#waitsForLateCalls = true;
    if (!isFunction(clause.declare)) {
      throw misuse(`interactions() needs a function that declares calls with on(), but got ${show(clause.declare)}.`);
    }
    checkSlips(clause.declare, 'declarations');
    yield* declareInteractions(run, group, within, () => clause.declare(run.variables.strict, run.iteration));
  }

  *#setUpChange(run: IterationRun, clause: Clause<'changes'>, block: BlockModel): Routine {
    const check = yield* watchChange(clause.read, clause.how, [run.variables.strict, run.iteration]);
    this.#changes ??= new Map();
    this.#changes.set(block, { check });
  }

  #setUpThrowCheck(run: IterationRun, clause: Clause<'thrown' | 'notThrown'>, { alias }: BlockModel): void {
    const { variables, iteration } = run;
    this.#errorAlias = alias;
    if (alias !== undefined) variables.defineAlias(alias, undefined);
    else if (clause.type === 'thrown') variables.throwIfColumn('error', 'thrown()', ERROR_COLUMN_ADVICE);
    const callSelector = (selector: AnyFunction): unknown => selector(variables.strict, iteration);
    const expectation = clause.type === 'thrown' ? readExpectation(clause.args, callSelector) : undefined;
    this.#throwCheck = new ThrowCheck(expectation, run.place());
  }

  *#awaitLateCalls(run: IterationRun): Routine {
    run.trail.waitingFor = 'the wait that { within } asks for';
    try {
      yield* awaitLateCalls(run);
    } catch (error) {
      run.fail(error);
    }
    run.trail.waitingFor = undefined;
  }

  /** The values are read straight after the `when`, before any `then` can change them. */
  *#checkChanges(run: IterationRun, changes: Map<BlockModel, WatchedChange>): Routine {
    for (const [block, change] of changes) {
      run.trail.startActivity(new BlockActivity(block, earlyLabel(run, block)));
      try {
        if (!run.outcome.stopped) yield* change.check();
      } catch (error) {
        change.failure = { error };
      }
    }
  }

  /** Throws if the block's clause does not hold. `leaveWhen` has checked an `interactions()` clause already. */
  #verifyClause({ variables }: IterationRun, block: BlockModel): void {
    if (block.clause?.type === 'thrown') this.#throwCheck?.verify(variables.values['result']);
    const failure = this.#changes?.get(block)?.failure;
    if (failure) throw failure.error;
  }

  /**
   * After an expected exception, the part that threw and the later parts have no value. The types still promise their
   * `.as()` names to later blocks, so each name is defined as `undefined`.
   */
  #defineAliasesOfUnfinishedParts({ variables }: IterationRun): void {
    for (const { alias } of this.#plan.parts.slice(this.#completedParts)) {
      if (alias !== undefined && !variables.isColumn(alias)) variables.defineAlias(alias, undefined);
    }
  }

  /** This is done only after the first part has run, so that the first part can read the result of an earlier `when`. */
  #clearResultAndError({ variables }: IterationRun): void {
    if (this.#hasClearedVariables) return;
    this.#hasClearedVariables = true;
    variables.reset('result');
    variables.reset('error');
  }
}
