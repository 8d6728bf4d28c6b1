// Which expressions of a condition are recorded. A file is instrumented, and a failure is drawn, by this one numbering.

import { type FunctionNode, isFunctionNode, type Node, walk } from '../source/parse.js';
import { namesAlong, operandsOf, valuesOf, withoutAwait, withoutTypes, withoutWrapping } from '../source/written.js';

/** An expression that decides the condition: what it gives, or what it hands to `assert`. */
export interface Root {
  readonly node: Node;
  readonly isAsserted: boolean;
}

const RECORDED =
  /^(?:Identifier|TemplateLiteral|(?:Member|Call|New|Chain|Binary|Logical|Conditional|Unary|Await|Array|Object|This|TaggedTemplate|Assignment|Update)Expression)$/;

export function isRecordable(node: Node): boolean {
  return RECORDED.test(node.type);
}

export function rootsOf(fn: FunctionNode): Root[] {
  const roots: Root[] = [];
  walk(fn.body, (node) => {
    const asserted = assertedBy(node);
    if (asserted) roots.push({ node: asserted, isAsserted: true });
    return !asserted && !isFunctionNode(node);
  });
  const holdsNoRoot = (value: Node): boolean =>
    !roots.some(({ node }) => node.start >= withoutAwait(value).start && node.end <= value.end);
  const given = valuesOf(fn).flatMap((value) =>
    value && holdsNoRoot(value) ? { node: value, isAsserted: false } : [],
  );
  return [...roots, ...given].toSorted((a, b) => a.node.start - b.node.start);
}

/** The `x` of `assert(x)` and `assert.ok(x)`, however a compiler has renamed the import. */
function assertedBy(node: Node): Node | undefined {
  if (node.type !== 'CallExpression' || node.arguments[0]?.type === 'SpreadElement') return undefined;
  const names = namesAlong(node.callee).join('.');
  const isAssert = /(?:^|\.|_)(?:assert|strict)(?:_?\d+)?(?:\.default|\.strict)*(?:\.ok)?$/.test(names);
  return isAssert && !/\(/.test(names) && node.callee.type !== 'CallExpression' ? node.arguments[0] : undefined;
}

/** The parts of the roots, whose positions in this list are their numbers. Each comes before those inside it. */
export function partsOf(roots: readonly Root[]): Node[] {
  const parts: Node[] = [];
  const visit = (wrapped: Node, mayWrap: boolean = true): void => {
    const node = withoutWrapping(withoutTypes(wrapped));
    if (mayWrap && isRecordable(node)) parts.push(node);
    const [first, ...rest] = operandsOf(node);
    if (!first) return;
    switch (node.type) {
      case 'ChainExpression':
        visit(first, false);
        break;
      case 'MemberExpression':
        // Wrapping a link that an earlier `?.` may cut short would let the links after it run.
        visit(first, node.optional || !isCutShort(first));
        break;
      case 'CallExpression':
      case 'TaggedTemplateExpression':
        // A method keeps its `this` only while it is read and called in one go.
        if (first.type === 'MemberExpression') visit(first, false);
        else if (first.type === 'CallExpression') visit(first, !isCutShort(first));
        break;
      case 'NewExpression':
        break;
      case 'AssignmentExpression':
      case 'UpdateExpression':
        if (first.type === 'MemberExpression') visit(first, false);
        break;
      case 'UnaryExpression':
        if (node.operator === 'delete') {
          if (first.type === 'MemberExpression') visit(first, false);
        } else if (node.operator !== 'typeof' || first.type !== 'Identifier') visit(first);
        break;
      default:
        visit(first);
    }
    for (const operand of rest) visit(operand);
  };
  for (const { node } of roots) visit(node);
  return parts;
}

export function isCutShort(link: Node): boolean {
  if (link.type === 'MemberExpression') return link.optional || isCutShort(link.object);
  return link.type === 'CallExpression' && (link.optional || isCutShort(link.callee));
}
