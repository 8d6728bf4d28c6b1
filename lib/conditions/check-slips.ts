import { recordMisuse } from '../context/current.js';
import { doubtSlipsOfCondition, doubtSlipsOfDeclarations } from './doubts/slip-doubts.js';
import { writtenCodeOf } from './doubts/written-code.js';
import { refusalOfSlips } from './judging/refused-slips.js';
import { factsOf } from './source/facts.js';

/**
 * Checks the source of `fn` for slips, before `fn` runs. `fn` is a condition, or with the role 'declarations' the
 * callback of `interactions(...)`. Throws a misuse for a certain mistake, and raises a doubt for a probable mistake.
 */
export function checkSlips(fn: object, role: 'condition' | 'declarations' = 'condition'): void {
  const facts = factsOf(fn, role);
  if (facts.slips.length === 0) return;

  const refusal = refusalOfSlips(facts.slips, role, (node) => writtenCodeOf(fn, node));
  if (refusal) throw recordMisuse(refusal);

  if (role === 'condition') doubtSlipsOfCondition(fn, facts);
  else doubtSlipsOfDeclarations(fn, facts);
}
