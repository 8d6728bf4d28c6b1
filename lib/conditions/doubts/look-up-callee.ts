// Finds out which function a call such as `service.find(id)` calls. It evaluates `service.find` again, with the same
// evaluator that draws a diagram when nothing was recorded.

import { withoutCountingCalls } from '../../context/current.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { tryOr } from '../../support/functions.js';
import { Bindings } from '../diagram/bindings.js';
import { Evaluation } from '../diagram/evaluation.js';
import { SideEffectGuard } from '../diagram/side-effect-guard.js';
import { replay } from '../diagram/statements.js';
import type { Node } from '../source/parse.js';
import { syntaxTreeOf } from '../source/syntax-tree.js';

/** The evaluation needs the inspector, which is slow, so each callee is evaluated only once. */
const valuesOfCallees = new WeakMap<Node, unknown>();

/**
 * `callee` is an expression in `fn`. Returns the value that the expression has when `fn` is called with `args`. Returns
 * `undefined` or `UNKNOWN` if the expression cannot be evaluated without a side effect.
 */
export function lookUpCallee(fn: object, args: readonly unknown[], callee: Node): unknown {
  if (!valuesOfCallees.has(callee)) {
    const evaluate = (): unknown => withoutCountingCalls(() => evaluateInScopeOf(fn, args, callee));
    const value = tryOr(() => excludedFromTimeout(evaluate), undefined);
    valuesOfCallees.set(callee, value);
  }
  return valuesOfCallees.get(callee);
}

function evaluateInScopeOf(fn: object, args: readonly unknown[], expression: Node): unknown {
  const parsed = syntaxTreeOf(fn);
  if (!parsed) return undefined;
  const { params, body } = parsed.node;
  const guard = new SideEffectGuard();
  try {
    const scopes = guard.scopesOf(fn);
    const bindings = new Bindings(guard, parsed.source, () => scopes);
    bindings.bind(params, args);
    // The statements before the last one may declare variables that the expression uses.
    if (body.type === 'BlockStatement') replay(body.body.slice(0, -1), bindings);
    return new Evaluation(bindings).evaluate(expression);
  } finally {
    guard.close();
  }
}
