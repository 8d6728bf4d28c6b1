// How the body of a `given`, `cleanup`, `then` or `expect` is called, and what is done with its value. `when.ts` does
// the same for a `when` and its clauses, and shares some of these functions.

import { type ConditionCall, createConditionCall } from '../../conditions/condition-call.js';
import { explainThrow } from '../../conditions/explaining/explain.js';
import { runCondition } from '../../conditions/run-condition.js';
import { factsOf } from '../../conditions/source/facts.js';
import { reachVerdict } from '../../conditions/verdict.js';
import { asPartOf } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { workOfGiven } from '../../mocks/doubts/late-calls.js';
import { misuse } from '../../model/errors.js';
import { type BlockBody, type BlockModel, clauseOf } from '../../model/feature-model.js';
import { isCondition } from '../../model/grammar.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import type { BlockBehaviour } from './block.js';

const RENAME_ADVICE = "Rename one of them, or keep the whole value under another name with .as('name').";

/** For any block that is neither a part of a `when` nor a clause. */
export function behaviourOf(run: IterationRun, { kind, body }: BlockModel): BlockBehaviour {
  return body && isCondition(kind) ? new ConditionBehaviour(body, run) : GIVEN_OR_CLEANUP;
}

/** This also serves for a block that has only a label. */
const GIVEN_OR_CLEANUP: BlockBehaviour = {
  call(run, model) {
    // Work that a `given` starts may call a double during the `when`. It is traced, so that a clause can distinguish
    // such calls from the calls that the `when` makes.
    const needsTracing = model.kind === 'given' && run.attempt.plan.hasClauses;
    if (needsTracing) return asPartOf(run, workOfGiven(run), () => callBody(run, model));
    return callBody(run, model);
  },

  useValue(run, model, value) {
    refuseClause(model, value);
    if (value === false) doubtCheckInAction(run, model);
    if (model.alias !== undefined) run.variables.defineAlias(model.alias, value);
    else if (model.kind === 'given') run.variables.merge(value, 'A given', RENAME_ADVICE, model);
  },
};

/** One run of a `then` or an `expect`. */
class ConditionBehaviour implements BlockBehaviour {
  readonly #call: ConditionCall;

  constructor(body: BlockBody, { variables, iteration }: IterationRun) {
    this.#call = createConditionCall(body, [variables.strict, iteration]);
    this.#call.isBlock = true;
  }

  call(): unknown {
    return runCondition(this.#call);
  }

  useValue({ variables }: IterationRun, { alias }: BlockModel, value: unknown, returned: unknown): void {
    const failure = reachVerdict(this.#call, returned, value);
    if (failure) throw failure.explain();
    if (alias !== undefined) variables.defineAlias(alias, value);
  }

  onError(run: IterationRun, error: unknown): void {
    explainThrow(this.#call, error);
    run.fail(error);
  }
}

export function callBody({ variables, iteration }: IterationRun, { body }: BlockModel): unknown {
  return body?.(variables.strict, iteration);
}

/** Throws if the body of a block returned a clause, as in `.when(() => thrown(Error))`. */
export function refuseClause({ kind }: BlockModel, value: unknown): void {
  if (clauseOf(value)) {
    throw misuse(`A ${kind} gave a clause, which checks nothing there. Pass it to the then after a when.`);
  }
}

/**
 * Call this when a block that checks nothing has returned `false`. In `.when(…).and(() => a === b)`, the `and` looks
 * like a check, but it continues the `when`.
 */
export function doubtCheckInAction(run: IterationRun, { kind, keyword, index, body, alias }: BlockModel): void {
  const isUnnamedAnd = keyword === 'and' && alias === undefined;
  if (!isUnnamedAnd || !body || !factsOf(body, 'other').returnsOnlyComparisons) return;
  // The value of a `when` becomes the variable `result`, which a later block may check.
  const laterBlocks = run.attempt.plan.feature.blocks.slice(index + 1);
  if (kind === 'when' && laterBlocks.some(mayReadResult)) return;

  const message = (): string =>
    `This comparison is false, but its and() continues a ${kind}, which checks nothing. Make it a then or an expect.`;
  raiseDoubt({ name: 'check-in-action', message });
}

function mayReadResult({ body }: BlockModel): boolean {
  return body !== undefined && factsOf(body).mentionsResult;
}
