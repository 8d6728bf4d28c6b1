import { childrenOf, isFunctionNode, type Node, parseFunction, sourceOf, walk } from './parse.js';
import { mayDiscardComparison, mayReadUndefined } from './quick-scan.js';

const COMPARISONS = new Set(['===', '!==', '==', '!=', '<', '<=', '>', '>=', 'instanceof', 'in']);

/** Asks a question of a function's text once, however many rows run it. */
function oncePerFunction<Answer>(ask: (text: string) => Answer): (fn: object) => Answer {
  const answers = new WeakMap<object, Answer>();
  return (fn) => {
    if (!answers.has(fn)) answers.set(fn, ask(sourceOf(fn)));
    return answers.get(fn) as Answer;
  };
}

/** The text of a comparison whose answer the function throws away. */
export const discardedComparison = oncePerFunction((text): string | undefined => {
  const parsed = mayDiscardComparison(text) ? parseFunction(text) : undefined;
  if (!parsed) return undefined;
  let found: Node | undefined;
  walk(parsed.node.body, (node) => {
    found ??= discardedBy(node).find(onlyCompares);
  });
  return found && parsed.source.slice(found.start, found.end);
});

/** Whether `undefined` from this function can only be a value that was missing, not an assertion that passed. */
export const undefinedIsMissing = oncePerFunction((text): boolean => {
  const parsed = mayReadUndefined(text) ? parseFunction(text) : undefined;
  if (!parsed) return false;
  const { body } = parsed.node;
  if (body.type !== 'BlockStatement') return !isPlainCall(body);
  return alwaysExits(body) && returnedBy(body).every((value) => value && !isPlainCall(value));
});

/** Whether the function gives chai's `expect(value)` with no assertion after it. */
export const endsAtExpect = oncePerFunction((text): boolean => {
  // An assertion has a member access after some closing bracket.
  const body = /\)\s*\./.test(text) || /\.should\b/.test(text) ? undefined : parseFunction(text)?.node.body;
  if (!body) return false;
  const values = body.type === 'BlockStatement' ? returnedBy(body) : [body];
  return values.some((value) => value?.type === 'CallExpression' && /\bexpect\d*$/.test(calleeName(value.callee)));
});

function calleeName(callee: Node): string {
  if (callee.type === 'Identifier') return callee.name;
  const last = childrenOf(callee).at(-1);
  return last ? calleeName(last) : '';
}

function discardedBy(node: Node): Node[] {
  if (node.type === 'ExpressionStatement') return [node.expression];
  if (node.type !== 'CallExpression' || calleeName(node.callee) !== 'forEach') return [];
  const [callback] = node.arguments;
  return callback?.type === 'ArrowFunctionExpression' ? [callback.body] : [];
}

function onlyCompares(node: Node): boolean {
  switch (node.type) {
    case 'BinaryExpression':
      return COMPARISONS.has(node.operator);
    case 'UnaryExpression':
      return node.operator === '!';
    case 'LogicalExpression':
      return onlyCompares(node.right);
    case 'ConditionalExpression':
      return onlyCompares(node.consequent) || onlyCompares(node.alternate);
    case 'SequenceExpression':
      return node.expressions.some(onlyCompares);
    case 'AwaitExpression':
      return onlyCompares(node.argument);
    default:
      return false;
  }
}

function isPlainCall(node: Node): boolean {
  switch (node.type) {
    case 'CallExpression':
    case 'TaggedTemplateExpression':
      return true;
    case 'AwaitExpression':
      return isPlainCall(node.argument);
    case 'ConditionalExpression':
      return isPlainCall(node.consequent) && isPlainCall(node.alternate);
    case 'SequenceExpression':
      return node.expressions.slice(-1).every(isPlainCall);
    default:
      return false;
  }
}

function returnedBy(body: Node): (Node | null | undefined)[] {
  const values: (Node | null | undefined)[] = [];
  walk(body, (node) => {
    if (node.type === 'ReturnStatement') values.push(node.argument);
    return !isFunctionNode(node);
  });
  return values;
}

function alwaysExits(node: Node | null | undefined): boolean {
  switch (node?.type) {
    case 'ReturnStatement':
    case 'ThrowStatement':
      return true;
    case 'BlockStatement':
      return node.body.some(alwaysExits);
    case 'IfStatement':
      return alwaysExits(node.consequent) && alwaysExits(node.alternate);
    case 'TryStatement':
      return alwaysExits(node.block) && (!node.handler || alwaysExits(node.handler.body));
    default:
      return false;
  }
}
