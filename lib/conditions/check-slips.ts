import { recordMisuse } from '../context/current.js';
import { doubtSlipsOfCondition, doubtSlipsOfDeclarations } from './doubts/slip-doubts.js';
import { refusalOfSlips } from './judging/refused-slips.js';
import { factsOf } from './source/facts.js';

/**
 * Acts on the slips in a condition, or in the callback of `interactions(...)`, before that function runs. Throws a
 * misuse for a slip that is certainly a mistake, and raises a doubt for one that probably is.
 */
export function checkSlips(fn: object, role: 'condition' | 'declarations' = 'condition'): void {
  const facts = factsOf(fn, role);
  if (facts.slips.length === 0) return;

  const refusal = refusalOfSlips(facts.slips, role);
  if (refusal) throw recordMisuse(refusal);

  if (role === 'condition') doubtSlipsOfCondition(facts);
  else doubtSlipsOfDeclarations(facts);
}
