import { hasValueAsMessage, isAlwaysTrue, isSwallowed } from './always-true.js';
import { isAssertion, isBareExpect, isPromisedAssertion, isUnfinishedChain } from './assertions.js';
import { calledName, namesDeclaredBy, namesIn, wordsOf } from './names.js';
import { type FunctionNode, isFunctionNode, type Node, walk } from './parse.js';
import { onlyCompares } from './shapes.js';
import { isComparingStep } from './written-steps.js';
import { callbackOf, namesAlong, valuesOf, withoutAwait } from './written.js';

// The parts of a function that are mistakes, or probably so, whatever it gives.

export interface Slip {
  readonly kind:
    | 'unfinished assertion'
    | 'async callback'
    | 'thrown away'
    | 'assignment'
    | 'dropped-assertion'
    | 'dropped-answer'
    | 'unused-answer'
    | 'dropped-promise'
    | 'always-true'
    | 'value-as-message'
    | 'swallowed-failure'
    /** These two are mistakes only in `interactions(...)`. */
    | 'given comparison'
    | 'early-check';
  readonly node: Node;
}

const OF_ANY_VALUE = /^(?:includes|has|startsWith|endsWith|isDeepStrictEqual)$/;
/** An assertion library has such names too, so these count only on a variable of the feature. */
const OF_A_VARIABLE = /^(?:equals|test|(?:is|has|can)[A-Z]\w*|(?:not|never|always)?[cC]alled\w*)$/;

export function slipsIn(fn: FunctionNode): Slip[] {
  const slips: Slip[] = [];
  const add = (
    kind: Slip['kind'],
    nodes: readonly (Node | null | undefined)[],
    test: (node: Node) => boolean,
  ): void => {
    for (const node of nodes) if (node && test(node)) slips.push({ kind, node });
  };
  const isCheck = (node: Node): boolean =>
    !isDeclaration(node) && (isAssertion(withoutAwait(node)) || isQuestion(node, fn));
  const reads = namesIn(fn.body);
  walk(fn, (node) => {
    const given = isFunctionNode(node) ? valuesOf(node as FunctionNode) : [];
    const statement = node.type === 'ExpressionStatement' ? withoutAwait(node.expression) : undefined;
    add('unfinished assertion', [statement], isBareExpect);
    add('unfinished assertion', [statement, ...given], (value) => isUnfinishedChain(withoutAwait(value)));
    add('async callback', [node], (call) => hasAsyncCallback(call, /^(?:every|some)$/));
    add('dropped-promise', [node], (call) => hasAsyncCallback(call, /^forEach$/));
    add('thrown away', droppedBy(node), onlyCompares);
    add('unused-answer', unusedBy(node, reads), onlyCompares);
    if (node.type === 'VariableDeclarator') add('unused-answer', unusedBy(node, reads), isComparingStep);
    add('always-true', [node], isAlwaysTrue);
    add('always-true', [callbackOf(node, /^(?:every|some|find)$/)?.body], isAssignment);
    add('value-as-message', [node], hasValueAsMessage);
    add('swallowed-failure', [node], isSwallowed);
  });
  const [statements, given] = [statementsOf(fn), valuesOf(fn)];
  add('assignment', given, isAssignment);
  add('dropped-assertion', statements, isPromisedAssertion);
  add('dropped-answer', statements, (value) => isQuestion(value, fn));
  add('given comparison', given, onlyCompares);
  add('given comparison', [...statements, ...given], isComparingStep);
  add('early-check', statements, isCheck);
  if (fn.body.type === 'BlockStatement')
    add('early-check', given, (value) => isCheck(value) && withoutAwait(value).type === 'CallExpression');
  return slips;
}

/** The expressions that stand as statements in the function itself. */
export function statementsOf({ body }: FunctionNode): Node[] {
  const statements: Node[] = [];
  walk(body, (node) => {
    if (node.type === 'ExpressionStatement') statements.push(node.expression);
    return !isFunctionNode(node);
  });
  return statements;
}

/** The expressions whose value `node` surely throws away. */
export function droppedBy(node: Node): Node[] {
  if (node.type === 'ExpressionStatement') return [node.expression];
  const callback = callbackOf(node, /^forEach$/);
  return callback?.type === 'ArrowFunctionExpression' ? [callback.body] : [];
}

/** Those that it probably has no use for. `reads` are all the variables that are mentioned. */
export function unusedBy(node: Node, reads: readonly string[]): Node[] {
  if (node.type === 'SequenceExpression') return node.expressions.slice(0, -1);
  if (node.type === 'VariableDeclarator' && node.init && node.id.type === 'Identifier')
    return reads.indexOf(node.id.name) === reads.lastIndexOf(node.id.name) ? [node.init] : [];
  const callback = callbackOf(node, /^forEach$/);
  return callback?.body.type === 'BlockStatement' ? valuesOf(callback).flatMap((value) => value ?? []) : [];
}

function isAssignment(node: Node): boolean {
  return node.type === 'AssignmentExpression' && node.operator === '=';
}

function hasAsyncCallback(node: Node, name: RegExp): boolean {
  return node.type === 'CallExpression' && node.arguments.length === 1 && callbackOf(node, name)?.async === true;
}

/** Whether all that `whole` does is to give an answer, to go by its words. */
export function isQuestion(whole: Node, fn: FunctionNode): boolean {
  const node = withoutAwait(whole);
  if (node.type === 'LogicalExpression') return isQuestion(node.right, fn);
  if (node.type === 'ChainExpression') return isQuestion(node.expression, fn);
  // Awaiting a value is work, and reading one of chai's words is an assertion.
  if (node.type !== 'CallExpression')
    return node === whole && isPath(node) && !wordsOf(node).some((name) => /^(?:to|be|is|have|should)$/.test(name));
  if (isAssertion(node) || isDeclaration(node)) return false;
  const [name, callback] = [calledName(node), node.arguments[0]];
  if (name === 'every' || name === 'some')
    return callback?.type === 'ArrowFunctionExpression' && onlyCompares(callback.body);
  if (node.callee.type !== 'MemberExpression') return name === 'isDeepStrictEqual';
  const isVariable =
    node.callee.object.type === 'Literal' || fn.params.flatMap(namesDeclaredBy).includes(namesAlong(node)[0] ?? '');
  return OF_ANY_VALUE.test(name) || (isVariable && OF_A_VARIABLE.test(name));
}

function isPath(node: Node): boolean {
  return node.type === 'MemberExpression' ? !node.computed && isPath(node.object) : node.type === 'Identifier';
}

function isDeclaration(node: Node): boolean {
  return wordsOf(node)
    .slice(0, 2)
    .some((name) => /^on(?:Get|Set|AnyCall)?\d*$/.test(name));
}
