// Without the plugin, nothing records the values of a condition. So after it has failed, its parts are evaluated again,
// with side effects blocked. A value is kept only if it is certain to be the one that the condition saw.

import { type Dictionary, isObject } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import type { ConditionCall } from '../condition-call.js';
import { returnValuesOf, withoutWrapping } from '../source/expressions.js';
import { namesDeclaredBy, namesIn } from '../source/names.js';
import { type FunctionNode, type Node, type ParsedFunction, walk } from '../source/parse.js';
import { Bindings } from './bindings.js';
import type { Evidence } from './draw.js';
import { Evaluation, type IsConstant } from './evaluation.js';
import { type SideEffectGuard, UNKNOWN } from './side-effect-guard.js';
import { replay, splitBody } from './statements.js';
import { tidyPrinter } from './tidy.js';

/** `result` is what the condition returned. Returns `undefined` if it is not certain which expression produced that result. */
export function reevaluate(
  { condition, args, wasAsync }: ConditionCall,
  result: unknown,
  parsed: ParsedFunction,
  guard: SideEffectGuard,
): Evidence | undefined {
  const body = splitBody(parsed.node);
  if (!body) return undefined;

  const closure = closureOf(condition, parsed, guard);
  const bindings = closure.createInnerScope();
  bindings.bind(parsed.node.params, args);
  const isConstant = createConstantCheck(parsed.node, bindings);

  const outcome = replay(body.statements, bindings);
  const mayHaveReturnedEarly = outcome === 'refused' && returnValuesOf(parsed.node).length > 1;
  if (outcome === 'returned early' || mayHaveReturnedEarly) return undefined;

  // If code that was not replayed assigns to a variable, the variable's value is unknown. After a refusal, that code
  // may be anywhere in the body. Otherwise it can only be in the returned expression.
  const notReplayed = outcome === 'refused' ? parsed.node.body : body.returned;
  forgetLocals(bindings, namesAssignedIn(notReplayed));

  const root = withoutWrapping(body.returned);
  const evaluation = new Evaluation(bindings, {
    isConstant,
    onSideEffect: () => forgetLocals(bindings, body.statements.flatMap(namesDeclaredBy)),
  });
  const newResult = evaluation.evaluate(root);
  // A different result proves that something has changed since the condition ran.
  const isDifferentResult = newResult !== UNKNOWN && !isSameResult(newResult, result);
  // While an async condition waited, any other code may have changed its values.
  if (isDifferentResult || wasAsync) evaluation.dropChangeableValues();

  const { values, doubles, isComplete } = evaluation;
  values.set(root, result);
  // The value of `a?.b` is drawn under its last link.
  if (root.type === 'ChainExpression') values.set(root.expression, result);
  return {
    node: root,
    values,
    doubles,
    isComplete,
    print: tidyPrinter(parsed, (name) => closure.lookUp(name)),
    show: (node) => show(values.get(node)),
  };
}

/** Returns the variables that `condition` closes over. The inspector is asked only at the first look-up. */
function closureOf(condition: object, { source }: ParsedFunction, guard: SideEffectGuard): Bindings {
  let scopes: Dictionary[] | undefined;
  return new Bindings(guard, source, () => {
    scopes ??= guard.scopesOf(condition);
    return scopes;
  });
}

/**
 * Returns the test for whether a part is constant. The value of a constant part is a primitive, and each name in the
 * part is either a built-in such as `Math`, or a primitive parameter that is never assigned.
 *
 * Call this function before any statement is replayed, while the only locals in `bindings` are the parameters.
 */
function createConstantCheck(condition: FunctionNode, bindings: Bindings): IsConstant {
  const assignedNames = namesAssignedIn(condition.body);
  const constantParameters = new Set<string>();
  for (const [name, value] of bindings.locals) {
    if (!isObject(value) && !assignedNames.includes(name)) constantParameters.add(name);
  }

  const isBuiltIn = (name: string): boolean => /^[A-Z]/.test(name) && bindings.isGlobal(name);
  const isConstantName = (name: string): boolean => constantParameters.has(name) || isBuiltIn(name);
  return (node, value) => !isObject(value) && namesIn(node).every(isConstantName);
}

function forgetLocals(bindings: Bindings, names: readonly string[]): void {
  bindings.markUnknown(names.filter((name) => bindings.locals.has(name)));
}

/** An expression may create a new object each time, so objects are compared by how they print. */
function isSameResult(newResult: unknown, result: unknown): boolean {
  return isObject(result) ? show(newResult) === show(result) : Object.is(newResult, result);
}

function namesAssignedIn(root: Node): string[] {
  const names: string[] = [];
  walk(root, (node) => {
    if (node.type === 'AssignmentExpression') names.push(...namesDeclaredBy(node.left));
    if (node.type === 'UpdateExpression') names.push(...namesDeclaredBy(node.argument));
  });
  return names;
}
