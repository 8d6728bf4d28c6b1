import type { ConditionCall } from '../../conditions/condition-call.js';
import { explain, explainThrow } from '../../conditions/explain.js';
import { factsOf } from '../../conditions/source/facts.js';
import { begin, callOf, passes } from '../../conditions/verdict.js';
import { asPartOf } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { workOfGiven } from '../../mocks/counting/dispatch.js';
import { misuse } from '../../model/errors.js';
import { type BlockBody, type BlockModel, clauseOf } from '../../model/feature-model.js';
import { isCondition } from '../../model/grammar.js';
import { sourceOf } from '../../support/function-source.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import type { BlockBehaviour } from './block.js';

const RENAME = "Rename one of them, or keep the whole value under another name with .as('name').";

export function callBody({ variables, iteration }: IterationRun, { body }: BlockModel): unknown {
  return body?.(variables.strict, iteration);
}

export function refuseClause({ kind }: BlockModel, value: unknown): void {
  if (clauseOf(value))
    throw misuse(`A ${kind} gave a clause, which checks nothing there. Pass it to the then after a when.`);
}

/** For a `given` or a part of a `when` that gave `false`. */
export function doubtCheckInAction({ attempt }: IterationRun, { kind, keyword, index, body, alias }: BlockModel): void {
  if (keyword !== 'and' || alias !== undefined || !body || !factsOf(body, 'other').onlyCompares) return;
  const mayRead = ({ body: later }: BlockModel): boolean => later !== undefined && /\bresult\b/.test(sourceOf(later));
  if (kind === 'when' && attempt.plan.feature.blocks.slice(index + 1).some(mayRead)) return;
  const message = (): string =>
    `This comparison is false, but its and() continues a ${kind}, which checks nothing. Make it a then or an expect.`;
  raiseDoubt({ name: 'check-in-action', message });
}

/** A `given` or a `cleanup`. */
const PLAIN: BlockBehaviour = {
  call: (run, model) =>
    model.kind === 'given' && run.attempt.plan.hasClauses
      ? asPartOf(run, workOfGiven(run), () => callBody(run, model))
      : callBody(run, model),
  take(run, model, value) {
    const { variables } = run;
    refuseClause(model, value);
    if (value === false) doubtCheckInAction(run, model);
    if (model.alias !== undefined) variables.defineAlias(model.alias, value);
    else if (model.kind === 'given') variables.merge(value, 'A given', RENAME);
  },
};

/** One run of a `then` or an `expect`. */
class Condition implements BlockBehaviour {
  readonly #call: ConditionCall;

  constructor(body: BlockBody, { variables, iteration }: IterationRun) {
    this.#call = callOf(body, [variables.strict, iteration]);
    this.#call.isBlock = true;
  }

  call(): unknown {
    return begin(this.#call);
  }

  take({ variables }: IterationRun, { alias }: BlockModel, value: unknown, given: unknown): void {
    if (!passes(this.#call, given, value)) throw explain(this.#call, value);
    if (alias !== undefined) variables.defineAlias(alias, value);
  }

  onError(run: IterationRun, error: unknown): void {
    explainThrow(this.#call, error);
    run.fail(error);
  }
}

/** For any block that is neither a part of a `when` nor a clause. */
export function behaviourOf(run: IterationRun, { kind, body }: BlockModel): BlockBehaviour {
  return body && isCondition(kind) ? new Condition(body, run) : PLAIN;
}
