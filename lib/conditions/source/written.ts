import { getOrCreate } from '../../support/collections.js';
import { ASYNC_HELPER, ownTextOf, restoreAsync } from './lowered.js';
import { calledName, calleeName, noteLocals } from './names.js';
import {
  childrenOf,
  type FunctionNode,
  isFunctionNode,
  type Node,
  type ParsedFunction,
  parseFunction,
  walk,
} from './parse.js';

const trees = new WeakMap<object, [ParsedFunction | undefined]>();

/** The function's syntax tree, as it was before any compiler lowered it. It is parsed once. */
export function asWritten(fn: object): ParsedFunction | undefined {
  return getOrCreate(trees, fn, (): [ParsedFunction | undefined] => {
    const parsed = parseFunction(ownTextOf(fn));
    if (parsed && ASYNC_HELPER.test(parsed.source)) restoreAsync(parsed);
    if (parsed) noteLocals(parsed.node);
    return [parsed];
  })[0];
}

/** What a function's own `return`s give, or its expression. */
export function valuesOf({ body }: FunctionNode): (Node | null | undefined)[] {
  if (body.type !== 'BlockStatement') return [body];
  const values: (Node | null | undefined)[] = [];
  walk(body, (node) => {
    if (node.type === 'ReturnStatement') values.push(node.argument);
    return !isFunctionNode(node);
  });
  return values;
}

export function withoutAwait(node: Node): Node {
  return node.type === 'AwaitExpression' ? withoutAwait(node.argument) : node;
}

/** The items of `[a, b]` or `Promise.all([a, b])`, if each is spelt out. */
export function itemsOf(node: Node): Node[] | undefined {
  const whole = withoutAwait(node);
  const isAll = whole.type === 'CallExpression' && calleeName(whole.callee) === 'all';
  const list = isAll ? whole.arguments[0] : whole;
  const isSpelt =
    list?.type === 'ArrayExpression' && list.elements.every((item) => item && item.type !== 'SpreadElement');
  return isSpelt ? operandsOf(list) : undefined;
}

/** The names along a chain of calls and members: `expect`, `to`, `equal`. */
export function namesAlong(node: Node): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression') return [...namesAlong(node.object), node.computed ? '' : calleeName(node)];
  if (node.type === 'CallExpression') return namesAlong(node.callee);
  return node.type === 'SequenceExpression' ? node.expressions.slice(-1).flatMap(namesAlong) : [];
}

/** `f` for `(0, f)`, `__name(f, 'f')` and `(cov_1().s[0]++, f)`. */
export function withoutWrapping(node: Node): Node {
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === '__name')
    return node.arguments[0] ?? node;
  if (node.type !== 'SequenceExpression' || node.expressions.length !== 2) return node;
  const [first, second = node] = node.expressions;
  return first?.type === 'Literal' || (first?.type === 'UpdateExpression' && first.argument.type === 'MemberExpression')
    ? second
    : node;
}

/** `x` for `x!`, `x as T` and their like. */
export function withoutTypes(node: Node): Node {
  const { expression } = node as { expression?: Node };
  return node.type.startsWith('TS') && expression ? withoutTypes(expression) : node;
}

/** The expressions directly in an expression, in the order in which they stand. A function has none. */
export function operandsOf(node: Node): Node[] {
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
      // A shorthand is a name too, and a compiler may or may not have spelt it out.
      return node.shorthand ||
        (node.key.type === 'Identifier' &&
          node.value.type === 'Identifier' &&
          !node.computed &&
          node.key.name === node.value.name)
        ? []
        : node.computed
          ? [node.key, node.value]
          : [node.value];
    default:
      return isFunctionNode(node) || node.type === 'ClassExpression' || node.type === 'MetaProperty'
        ? []
        : childrenOf(node);
  }
}

/** The function that is written out as the first argument of a call with such a name. */
export function callbackOf(node: Node, name: RegExp): FunctionNode | undefined {
  const first = node.type === 'CallExpression' && name.test(calledName(node)) && node.arguments[0];
  return first && isFunctionNode(withoutWrapping(first)) ? (withoutWrapping(first) as FunctionNode) : undefined;
}
