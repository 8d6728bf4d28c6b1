import { judge } from '../conditions/judge.js';
import { clauseOf } from '../model/clause.js';
import { misuse } from '../model/errors.js';
import type { BlockModel } from '../model/feature.js';
import { isCondition } from '../model/grammar.js';
import { isThenable } from '../support/kinds.js';
import type { Steps } from '../support/steps.js';
import type { Conduct } from './block.js';
import type { IterationRun } from './iteration-run.js';

const RENAME = "Rename one of them, or keep the whole value under another name with .as('name').";

/** Runs a block's body, and gives its value. */
export function* runBody(run: IterationRun, { kind, body }: BlockModel): Steps<unknown> {
  if (!body) return undefined;
  const { strict } = run.variables;
  if (isCondition(kind)) return yield* judge(body as never, [strict, run.iteration]);
  const given = body(strict, run.iteration);
  const value = isThenable(given) ? yield given : given;
  if (clauseOf(value))
    throw misuse(`A ${kind} gave a clause, which checks nothing there. Pass it to the then after a when.`);
  return value;
}

/** Any block that is neither a part of a `when` nor a clause. */
export const PLAIN: Conduct = {
  *act(run, model) {
    const value = yield* runBody(run, model);
    if (model.alias !== undefined) run.variables.defineAlias(model.alias, value);
    else if (model.kind === 'given') run.variables.merge(value, 'A given', RENAME);
  },
};
