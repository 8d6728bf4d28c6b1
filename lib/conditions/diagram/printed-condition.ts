// A condition as one line of text, with the place of each part's value. In a diagram, the value of `user.age > 18` hangs
// under the `>`, and the value of `user.age` hangs under `age`. Those places are the anchors.

import type { Node } from '../source/parse.js';

export interface PrintedCondition {
  readonly text: string;
  /** An inner part comes before the part around it. */
  readonly parts: readonly PrintedPart[];
}

/** A subexpression that has a place for its value. */
export interface PrintedPart {
  /** The node that was evaluated, by which the value can be looked up. */
  readonly node: Node;
  readonly text: string;
  /** The offset in the condition's text under which the value hangs. */
  readonly anchor: number;
}

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** These names already say their values, so no value is drawn under them. */
const CONSTANT_NAMES = ['undefined', 'NaN', 'Infinity'];

/**
 * Finds the parts of a condition's `text`. `ranges` says where each printed node is in the text. A printed node may differ
 * from the compiled node that was evaluated, so `evaluatedNodeOf` returns the evaluated node for a printed node.
 */
export function locateParts(
  text: string,
  ranges: ReadonlyMap<Node, Range>,
  evaluatedNodeOf: (printed: Node) => Node | undefined,
): PrintedCondition {
  const parts: PrintedPart[] = [];
  for (const [printed, { start, end }] of ranges) {
    const anchor = anchorOf(printed, text, ranges);
    const node = evaluatedNodeOf(printed);
    if (node && anchor !== undefined) parts.push({ node, text: text.slice(start, end), anchor });
  }
  // A template literal may still hold a line break or a tab. One character replaces each, so no anchor moves.
  const line = text.replace(/\r|\n/g, '↵').replaceAll('\t', ' ');
  return { text: line, parts };
}

/** Returns `undefined` for a node whose text already says its value, such as `-1`. */
function anchorOf(node: Node, text: string, ranges: ReadonlyMap<Node, Range>): number | undefined {
  const start = ranges.get(node)?.start;
  const findTokenAfter = (operand: Node, token: string): number => text.indexOf(token, ranges.get(operand)?.end);

  switch (node.type) {
    case 'MemberExpression':
      return node.computed ? findTokenAfter(node.object, '[') : ranges.get(node.property)?.start;
    case 'CallExpression':
      return endsInName(node.callee) ? anchorOf(node.callee, text, ranges) : findTokenAfter(node.callee, '(');
    case 'BinaryExpression':
    case 'LogicalExpression':
      return findTokenAfter(node.left, node.operator);
    case 'ConditionalExpression':
      return findTokenAfter(node.test, '?');
    case 'UnaryExpression':
      return node.argument.type === 'Literal' ? undefined : start;
    case 'TemplateLiteral':
      return node.expressions.length === 0 ? undefined : start;
    case 'Identifier':
      return CONSTANT_NAMES.includes(node.name) ? undefined : start;
    case 'AwaitExpression':
    case 'NewExpression':
    case 'ObjectExpression':
    case 'TaggedTemplateExpression':
    case 'UpdateExpression':
      return start;
    default:
      return undefined;
  }
}

/** True for `f` and `a.f`, and false for `a[f]` and `f()`. */
function endsInName(node: Node): boolean {
  return node.type === 'Identifier' || (node.type === 'MemberExpression' && !node.computed);
}
