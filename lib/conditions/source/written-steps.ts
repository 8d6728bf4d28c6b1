import { calledName } from './names.js';
import { type FunctionNode, isFunctionNode, type Node, type ParsedFunction, walk } from './parse.js';
import { onlyCompares } from './shapes.js';
import { callbackOf, valuesOf, withoutAwait, withoutWrapping } from './written.js';

// The calls of `step()` that are written in a condition, and what becomes of their values.

/** A `statement` is always judged, and a `value` if the condition's own value is. One that is `kept` is put to another use. */
export type StepUse = 'statement' | 'value' | 'kept';

export interface WrittenStep {
  readonly use: StepUse;
  /** Its label, with `.*` for what is not spelt out. */
  readonly label: RegExp;
  /** The text of its body, if that is written out. */
  readonly body: string | undefined;
}

/** A compiler may number the name, and an import may rename it. */
export function isStep(node: Node): node is Extract<Node, { type: 'CallExpression' }> {
  return node.type === 'CallExpression' && node.arguments.length === 2 && /(?:^s|S)tep\d*$/.test(calledName(node));
}

export function bodyOfStep(node: Node): FunctionNode | undefined {
  const body = isStep(node) ? withoutWrapping(node.arguments[1] as Node) : undefined;
  return body && isFunctionNode(body) ? (body as FunctionNode) : undefined;
}

/** A step in another's body is left to that one, which is read as a condition too. */
export function stepsIn({ node: fn, source }: ParsedFunction): WrittenStep[] {
  const uses = new Map<Node, StepUse>();
  const note = (use: StepUse, node: Node | null | undefined): void => {
    if (!node) return;
    uses.set(node, use);
    for (const part of passedOnBy(node)) note(use, part);
  };
  for (const value of valuesOf(fn)) note('value', value);

  const steps: WrittenStep[] = [];
  walk(fn.body, (node) => {
    for (const value of discardedBy(node)) note('statement', value);
    if (!isStep(node)) return true;
    const body = bodyOfStep(node);
    if (body ?? /^step\d*$/.test(calledName(node)))
      steps.push({
        use: uses.get(node) ?? 'kept',
        label: new RegExp(`^${patternOf(node.arguments[0])}$`, 's'),
        body: body && source.slice(body.start, body.end),
      });
    return false;
  });
  return steps;
}

/** The expressions directly in `node` whose value nothing gets. */
export function discardedBy(node: Node): readonly (Node | null | undefined)[] {
  if (node.type === 'ExpressionStatement') return [node.expression];
  if (node.type === 'SequenceExpression') return node.expressions.slice(0, -1);
  const forEach = callbackOf(node, /^forEach$/);
  if (forEach) return valuesOf(forEach);
  const goesOn = node.type === 'CallExpression' && callbackOf(node, /^then$/)?.params.length === 0 && node.callee;
  return goesOn && goesOn.type === 'MemberExpression' && isStep(goesOn.object) ? [goesOn.object] : [];
}

/** The parts of `node` whose values become its value, or its answers. */
export function passedOnBy(node: Node): readonly (Node | null | undefined)[] {
  if (node.type === 'AwaitExpression' || node.type === 'SpreadElement') return [node.argument];
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate];
  if (node.type === 'LogicalExpression')
    return node.operator === '&&' && isStep(withoutAwait(node.right)) ? [node.left, node.right] : [node.right];
  if (node.type === 'SequenceExpression') return node.expressions.slice(-1);
  if (node.type === 'ArrayExpression') return node.elements;
  if (node.type === 'CallExpression' && calledName(node) === 'all') return node.arguments;
  const callback = callbackOf(node, /^(?:map|flatMap|then)$/);
  return callback ? valuesOf(callback) : [];
}

function patternOf(label: Node | undefined): string {
  const quoted = (text: string): string => text.replace(/[^\w ]/g, '\\$&');
  if (label?.type === 'TemplateLiteral') return label.quasis.map(({ value }) => quoted(value.cooked ?? '')).join('.*');
  if (label?.type === 'BinaryExpression' && label.operator === '+')
    return patternOf(label.left) + patternOf(label.right);
  return label?.type === 'Literal' && typeof label.value === 'string' ? quoted(label.value) : '.*';
}

export function isComparingStep(node: Node): boolean {
  const body = bodyOfStep(withoutAwait(node));
  return body !== undefined && valuesOf(body).some((value) => value && onlyCompares(value));
}
