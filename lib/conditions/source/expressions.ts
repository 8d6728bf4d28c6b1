// Small functions that take the expressions of a syntax tree apart.

import { calledName, calleeName } from './names.js';
import { asFunctionNode, childrenOf, type FunctionNode, isFunctionNode, type Node, walk } from './parse.js';

/**
 * The expressions that a function returns: the body of a short arrow function, or the argument of each `return`. A bare
 * `return;` is listed as `null` or `undefined`. The `return`s of inner functions are left out.
 */
export function returnValuesOf({ body }: FunctionNode): (Node | null | undefined)[] {
  if (body.type !== 'BlockStatement') return [body];
  const values: (Node | null | undefined)[] = [];
  walk(body, (node) => {
    if (node.type === 'ReturnStatement') values.push(node.argument);
    return !isFunctionNode(node);
  });
  return values;
}

/** The expressions that a function returns, with no entry for a bare `return;`. */
export function returnedExpressionsOf(fn: FunctionNode): Node[] {
  return returnValuesOf(fn).filter((value) => value !== null && value !== undefined);
}

/** The expressions that are used as statements in a function. The statements of inner functions are left out. */
export function statementsOf({ body }: FunctionNode): Node[] {
  const statements: Node[] = [];
  walk(body, (node) => {
    if (node.type === 'ExpressionStatement') statements.push(node.expression);
    return !isFunctionNode(node);
  });
  return statements;
}

/** `x` for `await x`. */
export function withoutAwait(node: Node): Node {
  return node.type === 'AwaitExpression' ? withoutAwait(node.argument) : node;
}

/** `x` for TypeScript's `x!`, `x as T` and `x satisfies T`. */
export function withoutTypes(node: Node): Node {
  const { expression } = node as { expression?: Node };
  return node.type.startsWith('TS') && expression ? withoutTypes(expression) : node;
}

/**
 * Takes off what tools wrap around `f`: a compiler's `(0, f)`, esbuild's `__name(f, 'f')` and Istanbul's
 * `(cov_1().s[0]++, f)`.
 */
export function withoutWrapping(node: Node): Node {
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === '__name') {
    return node.arguments[0] ?? node;
  }
  if (node.type !== 'SequenceExpression' || node.expressions.length !== 2) return node;
  const [first, second] = node.expressions as [Node, Node];
  const isCoverageCounter = first.type === 'UpdateExpression' && first.argument.type === 'MemberExpression';
  return first.type === 'Literal' || isCoverageCounter ? second : node;
}

/**
 * The items of `[a, b]` or `Promise.all([a, b])`. Returns `undefined` for anything else, and for a list with a spread
 * or a hole.
 */
export function itemsOf(node: Node): Node[] | undefined {
  const expression = withoutAwait(node);
  const isPromiseAll = expression.type === 'CallExpression' && calleeName(expression.callee) === 'all';
  const list = isPromiseAll ? expression.arguments[0] : expression;
  if (list?.type !== 'ArrayExpression') return undefined;
  const hasSpreadOrHole = list.elements.some((item) => !item || item.type === 'SpreadElement');
  return hasSpreadOrHole ? undefined : operandsOf(list);
}

/** The function in `list.map((item) => …)`, if `node` is such a call and the name of the method matches `name`. */
export function callbackOf(node: Node, name: RegExp): FunctionNode | undefined {
  if (node.type !== 'CallExpression' || !name.test(calledName(node))) return undefined;
  const [firstArgument] = node.arguments;
  return firstArgument && asFunctionNode(withoutWrapping(firstArgument));
}

/**
 * The names along a chain, such as `expect`, `to` and `equal`. `wordsOf` replaces a local variable with the names in
 * the variable's value, but this function keeps the variable's own name.
 */
export function namesAlong(node: Node): string[] {
  switch (node.type) {
    case 'Identifier':
      return [node.name];
    case 'MemberExpression':
      return [...namesAlong(node.object), node.computed ? '' : calleeName(node)];
    case 'CallExpression':
      return namesAlong(node.callee);
    case 'SequenceExpression':
      return namesAlong(node.expressions.at(-1) as Node);
    default:
      return [];
  }
}

/** The expressions directly inside an expression, from left to right. A function or a class has none. */
export function operandsOf(node: Node): Node[] {
  if (isFunctionNode(node)) return [];
  switch (node.type) {
    case 'MemberExpression':
      return node.computed ? [node.object, node.property] : [node.object];
    case 'CallExpression':
    case 'NewExpression':
      return [node.callee, ...node.arguments];
    case 'TemplateLiteral':
      return node.expressions;
    case 'TaggedTemplateExpression':
      return [node.tag, ...node.quasi.expressions];
    case 'Property':
      // The value in `{ id }` is also the property's name, so it does not count as an operand.
      if (isShorthand(node)) return [];
      return node.computed ? [node.key, node.value] : [node.value];
    case 'ClassExpression':
    case 'MetaProperty':
      return [];
    default:
      return childrenOf(node);
  }
}

/** True for `{ id }`, and also for `{ id: id }`, because a compiler may turn either into the other. */
function isShorthand({ shorthand, computed, key, value }: Extract<Node, { type: 'Property' }>): boolean {
  if (shorthand) return true;
  return !computed && key.type === 'Identifier' && value.type === 'Identifier' && key.name === value.name;
}
