import { calledName } from './names.js';
import { type FunctionNode, isFunctionNode, type Node, type ParsedFunction, walk } from './parse.js';
import { callbackOf, valuesOf, withoutWrapping } from './written.js';

// The calls of `step()` that are written in a condition, and what becomes of their values.

/** A `statement` is always judged, and a `value` if the condition's own value is. One that is `kept` is put to another use. */
export type StepUse = 'statement' | 'value' | 'kept';

export interface WrittenStep {
  readonly use: StepUse;
  /** The parts of its label that are spelt out, in order. */
  readonly label: readonly string[];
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
    const forEach = callbackOf(node, /^forEach$/);
    const dropped =
      node.type === 'SequenceExpression' ? node.expressions.slice(0, -1) : forEach ? valuesOf(forEach) : [];
    for (const value of node.type === 'ExpressionStatement' ? [node.expression] : dropped) note('statement', value);
    if (!isStep(node)) return true;
    const body = bodyOfStep(node);
    if (body ?? /^step\d*$/.test(calledName(node)))
      steps.push({
        use: uses.get(node) ?? 'kept',
        label: spelt(node.arguments[0]),
        body: body && source.slice(body.start, body.end),
      });
    return false;
  });
  return steps;
}

/** The parts of `node` whose values become its value, or its answers. */
function passedOnBy(node: Node): readonly (Node | null | undefined)[] {
  if (node.type === 'AwaitExpression' || node.type === 'SpreadElement') return [node.argument];
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate];
  if (node.type === 'LogicalExpression') return [node.right];
  if (node.type === 'SequenceExpression') return node.expressions.slice(-1);
  if (node.type === 'ArrayExpression') return node.elements;
  if (node.type === 'CallExpression' && calledName(node) === 'all') return node.arguments;
  const callback = callbackOf(node, /^(?:map|flatMap|then)$/);
  return callback ? valuesOf(callback) : [];
}

function spelt(label: Node | undefined): string[] {
  if (label?.type === 'TemplateLiteral') return label.quasis.map(({ value }) => value.cooked ?? '');
  if (label?.type === 'BinaryExpression') return [label.left, label.right].flatMap(spelt);
  return label?.type === 'Literal' ? [String(label.value)] : [];
}
