// Decides which expressions of a condition are recorded. In `() => a.b > 1`, the root is `a.b > 1`, and the parts are
// `a.b > 1`, `a.b` and `a`. A part's number is its index in that list. The code that instruments a file and the code that
// draws a failure both get their numbers from here.

import {
  namesAlong,
  operandsOf,
  returnValuesOf,
  withoutAwait,
  withoutTypes,
  withoutWrapping,
} from '../source/expressions.js';
import { type FunctionNode, isFunctionNode, type Node, walk } from '../source/parse.js';

/** An expression that decides a condition: one that the condition returns, or passes to `assert`. */
export interface Root {
  readonly node: Node;
  readonly isAsserted: boolean;
}

const RECORDABLE_TYPES = new Set([
  'ArrayExpression',
  'AssignmentExpression',
  'AwaitExpression',
  'BinaryExpression',
  'CallExpression',
  'ChainExpression',
  'ConditionalExpression',
  'Identifier',
  'LogicalExpression',
  'MemberExpression',
  'NewExpression',
  'ObjectExpression',
  'TaggedTemplateExpression',
  'TemplateLiteral',
  'ThisExpression',
  'UnaryExpression',
  'UpdateExpression',
]);

/** Matches `assert`, `assert.ok` and `assert.strict.ok`, and compiled forms such as `assert_1.default` and `import_strict.ok`. */
const ASSERT_CALLEE = /(?:^|\.|_)(?:assert|strict)(?:_?\d+)?(?:\.default|\.strict)*(?:\.ok)?$/;

export function isRecordable(node: Node): boolean {
  return RECORDABLE_TYPES.has(node.type);
}

/** Returns the roots in the order in which they appear. */
export function rootsOf(condition: FunctionNode): Root[] {
  const assertedNodes = findAssertedNodes(condition);
  const roots: Root[] = assertedNodes.map((node) => ({ node, isAsserted: true }));

  for (const returned of returnValuesOf(condition)) {
    if (!returned) continue;
    // Roots must not be nested. In `() => assert(x)`, the root is `x`.
    const { start } = withoutAwait(returned);
    const containsRoot = assertedNodes.some((node) => start <= node.start && node.end <= returned.end);
    if (!containsRoot) roots.push({ node: returned, isAsserted: false });
  }
  return roots.toSorted((a, b) => a.node.start - b.node.start);
}

function findAssertedNodes(condition: FunctionNode): Node[] {
  const assertedNodes: Node[] = [];
  walk(condition.body, (node) => {
    const asserted = argumentOfAssert(node);
    if (!asserted) return !isFunctionNode(node);
    assertedNodes.push(asserted);
    return false;
  });
  return assertedNodes;
}

/** Returns the `x` of `assert(x)` or `assert.ok(x)`. */
function argumentOfAssert(node: Node): Node | undefined {
  if (node.type !== 'CallExpression' || node.callee.type === 'CallExpression') return undefined;
  const [argument] = node.arguments;
  if (argument?.type === 'SpreadElement') return undefined;
  const calleePath = namesAlong(node.callee).join('.');
  return ASSERT_CALLEE.test(calleePath) ? argument : undefined;
}

/**
 * How much of an expression can be recorded without changing what the code does. 'all' is the expression and its
 * operands. 'only its operands' leaves out the expression itself.
 */
type Recordable = 'all' | 'only its operands' | 'nothing';

/** Returns the parts of all the roots. Each part comes before the parts inside it. */
export function partsOf(roots: readonly Root[]): Node[] {
  const parts: Node[] = [];

  function collect(expression: Node, recordable: Recordable): void {
    if (recordable === 'nothing') return;
    const node = withoutWrapping(withoutTypes(expression));
    if (recordable === 'all' && isRecordable(node)) parts.push(node);

    const [firstOperand, ...otherOperands] = operandsOf(node);
    if (firstOperand) collect(firstOperand, recordableOfFirstOperand(node, firstOperand));
    for (const operand of otherOperands) collect(operand, 'all');
  }

  for (const { node } of roots) collect(node, 'all');
  return parts;
}

/** Recording an operand wraps it in a call. That can change the meaning only of a node's first operand. */
function recordableOfFirstOperand(parent: Node, operand: Node): Recordable {
  switch (parent.type) {
    case 'ChainExpression':
      // The operand is the last link of the chain, and has the same value as the chain.
      return 'only its operands';
    case 'MemberExpression':
      // In `a?.b.c`, wrapping `a?.b` would let `.c` run when `a` is null. Wrapping is safe if another `?.` follows.
      return mayShortCircuit(operand) && !parent.optional ? 'only its operands' : 'all';
    case 'CallExpression':
    case 'TaggedTemplateExpression':
      return recordableOfCallee(operand);
    case 'NewExpression':
      // In `new R[0](Cart)()`, the `new` would apply to the recorder.
      return 'nothing';
    case 'AssignmentExpression':
    case 'UpdateExpression':
      return recordableOfTarget(operand);
    case 'UnaryExpression':
      if (parent.operator === 'delete') return recordableOfTarget(operand);
      // `typeof x` works even if `x` is not declared, but passing `x` to the recorder would throw.
      return parent.operator === 'typeof' && operand.type === 'Identifier' ? 'nothing' : 'all';
    default:
      return 'all';
  }
}

function recordableOfCallee(callee: Node): Recordable {
  // Wrapping the `a.f` of `a.f()` would call the method without its `this`.
  if (callee.type === 'MemberExpression') return 'only its operands';
  // The `f()` of `f()()` is a result worth showing. It can be wrapped unless that would break an optional chain.
  if (callee.type === 'CallExpression') return mayShortCircuit(callee) ? 'only its operands' : 'all';
  // Any other callee, such as the `f` of `f()`, is not shown in a diagram.
  return 'nothing';
}

/** What is assigned to or deleted cannot be wrapped. In `a.b = 1`, only `a` is recorded. */
function recordableOfTarget(target: Node): Recordable {
  return target.type === 'MemberExpression' ? 'only its operands' : 'nothing';
}

/** Whether a link of a chain, or a link before it, has a `?.`. */
export function mayShortCircuit(link: Node): boolean {
  if (link.type === 'MemberExpression') return link.optional || mayShortCircuit(link.object);
  if (link.type === 'CallExpression') return link.optional || mayShortCircuit(link.callee);
  return false;
}
