import { explain } from '../../conditions/diagram/explain.js';
import { callCondition, passes } from '../../conditions/verdict.js';
import { clauseOf } from '../../model/clause.js';
import { misuse } from '../../model/errors.js';
import type { BlockModel } from '../../model/feature-model.js';
import { isCondition } from '../../model/grammar.js';
import { isThenable } from '../../support/kinds.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import type { BlockBehaviour } from './block.js';

const RENAME = "Rename one of them, or keep the whole value under another name with .as('name').";

export function callBody(run: IterationRun, { kind, body }: BlockModel): unknown {
  if (body && isCondition(kind)) return callCondition(body, [run.variables.strict, run.iteration]);
  return body?.(run.variables.strict, run.iteration);
}

export function refuseClause({ kind }: BlockModel, value: unknown): void {
  if (clauseOf(value))
    throw misuse(`A ${kind} gave a clause, which checks nothing there. Pass it to the then after a when.`);
}

/** Any block that is neither a part of a `when` nor a clause. */
export const PLAIN: BlockBehaviour = {
  call: callBody,
  take({ variables, iteration }, model, value, given) {
    const { kind, body: condition, alias } = model;
    const args = [variables.strict, iteration];
    if (!isCondition(kind)) refuseClause(model, value);
    else if (condition && !passes(condition, args, given, value))
      throw explain({ condition, args, value, wasAsync: isThenable(given) });
    if (alias !== undefined) variables.defineAlias(alias, value);
    else if (kind === 'given') variables.merge(value, 'A given', RENAME);
  },
};
