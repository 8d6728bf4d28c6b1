// Traces the value that a function returns back to the expressions that it may come from.

import { isAssertion } from './assertions.js';
import { returnedExpressionsOf, returnValuesOf, withoutAwait, withoutWrapping } from './expressions.js';
import { calledName } from './names.js';
import { type CallNode, type FunctionNode, isFunctionNode, type Node, walk } from './parse.js';

/**
 * The calls whose result the condition's last `return` returns, with or without a `!` in front. That is `load()` in
 * `() => load()`, and also in `() => ready.then(() => load())`.
 */
export function callsReturnedBy(condition: FunctionNode): CallNode[] {
  const returned = returnValuesOf(condition).at(-1);
  if (!returned) return [];
  return callsAmong([operandOfNegation(returned) ?? returned]);
}

/**
 * The calls that are negated in the condition's last `return`, such as `isBanned()` in `() => isKnown && !isBanned()`.
 */
export function callsNegatedBy(condition: FunctionNode): CallNode[] {
  const returned = returnValuesOf(condition).at(-1);
  return returned ? callsAmong(negatedOperandsIn(returned)) : [];
}

function negatedOperandsIn(node: Node): Node[] {
  if (node.type === 'LogicalExpression') return [...negatedOperandsIn(node.left), ...negatedOperandsIn(node.right)];
  const operand = operandOfNegation(node);
  return operand ? [operand] : [];
}

/** `x` for `!x`. */
function operandOfNegation(node: Node): Node | undefined {
  return node.type === 'UnaryExpression' && node.operator === '!' ? node.argument : undefined;
}

/** The calls of an assertion library are left out. */
function callsAmong(expressions: readonly Node[]): CallNode[] {
  return expressions
    .map(withoutAwait)
    .filter((node) => node.type === 'CallExpression')
    .filter((call) => !isAssertion(call))
    .flatMap(lookThroughThen);
}

/** The value of `promise.then(callback)` is what the callback returns. Any other call is left as it is. */
function lookThroughThen(call: CallNode): CallNode[] {
  const callbacks = call.arguments.map(withoutWrapping);
  if (calledName(call) !== 'then' || !callbacks.every(isFunctionNode)) return [call];
  return (callbacks as FunctionNode[]).flatMap(callsReturnedBy);
}

/**
 * The expressions whose value `fn` may return unchanged. For `{ const user = await load(); return user; }` that is
 * `load()`.
 */
export function originsOfReturnValue(fn: FunctionNode): Node[] {
  const initialValues = new Map<string, Node>();
  walk(fn.body, (node) => {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init) {
      initialValues.set(node.id.name, node.init);
    }
  });

  function originsOf(node: Node): Node[] {
    switch (node.type) {
      case 'Identifier': {
        const initialValue = initialValues.get(node.name);
        // Each variable is followed only once, so that variables that refer to each other cannot cause a loop.
        initialValues.delete(node.name);
        return initialValue ? originsOf(initialValue) : [node];
      }
      case 'AwaitExpression':
        return originsOf(node.argument);
      case 'ChainExpression':
        return originsOf(node.expression);
      case 'ConditionalExpression':
        return [...originsOf(node.consequent), ...originsOf(node.alternate)];
      case 'LogicalExpression':
        return originsOf(node.right);
      default:
        return [node];
    }
  }
  return returnedExpressionsOf(fn).flatMap(originsOf);
}
