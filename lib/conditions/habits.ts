import { sourceOf } from '../support/kinds.js';
import { childrenOf, isFunctionNode, type Node, parseFunction, walk } from './parse.js';
import { CHAI_METHOD, mayCheckNothing, mayDiscardComparison, mayReadUndefined } from './quick-scan.js';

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

/** A part of the function that checks nothing, although it looks as if it did. */
export const emptyCheck = oncePerFunction(
  (text): { readonly code: string; readonly kind: 'assertion' | 'callback' } | undefined => {
    const parsed = mayCheckNothing(text) ? parseFunction(text) : undefined;
    if (!parsed) return undefined;
    let found: { code: string; kind: 'assertion' | 'callback' } | undefined;
    walk(parsed.node.body, (node) => {
      const kind =
        node.type === 'ExpressionStatement' && isUnfinishedAssertion(node.expression)
          ? 'assertion'
          : hasAsyncPredicate(node) && 'callback';
      if (kind) found ??= { code: parsed.source.slice(node.start, node.end), kind };
    });
    return found;
  },
);

function isUnfinishedAssertion(node: Node): boolean {
  const isExpect = (part: Node): boolean =>
    part.type === 'CallExpression' && /^expect\d*$/.test(calleeName(part.callee)) && !isMethodOfValue(part.callee);
  const startsAtExpect = (part: Node): boolean =>
    isExpect(part) || (part.type === 'MemberExpression' && startsAtExpect(part.object));
  return (
    isExpect(node) || (node.type === 'MemberExpression' && CHAI_METHOD.test(calleeName(node)) && startsAtExpect(node))
  );
}

/** Such as supertest's `request(app).expect(200)`, which is an assertion in itself. */
function isMethodOfValue(callee: Node): boolean {
  return (
    callee.type === 'MemberExpression' && !(callee.object.type === 'Identifier' && callee.object.name.includes('chai'))
  );
}

function hasAsyncPredicate(node: Node): boolean {
  if (node.type !== 'CallExpression' || !/^(?:every|some)$/.test(calleeName(node.callee))) return false;
  return node.arguments.length === 1 && node.arguments.some((callback) => 'async' in callback && callback.async);
}

/** Whether the function gives a list of verdicts, as opposed to data that happens to hold booleans. */
export const givesVerdicts = oncePerFunction((text): boolean => {
  const body = parseFunction(text)?.node.body;
  const isList = (node: Node | null | undefined): boolean => {
    if (node?.type === 'AwaitExpression') return isList(node.argument);
    if (node?.type === 'ArrayExpression') return node.elements.some((element) => element && element.type !== 'Literal');
    return node?.type === 'CallExpression' && /^(?:map|all)$/.test(calleeName(node.callee));
  };
  return body !== undefined && (body.type === 'BlockStatement' ? returnedBy(body) : [body]).some(isList);
});

/** Whether `undefined` from this function can only be a value that was missing, not an assertion that passed. */
export const undefinedIsMissing = oncePerFunction((text): boolean => {
  const parsed = mayReadUndefined(text) ? parseFunction(text) : undefined;
  if (!parsed) return false;
  const { body } = parsed.node;
  if (body.type !== 'BlockStatement') return !isPlainCall(body);
  const returned = returnedBy(body);
  if (returned.some((value) => value?.type === 'ChainExpression')) return true;
  const reads =
    returned.some((value) => value?.type === 'MemberExpression') && body.body.at(-1)?.type !== 'ExpressionStatement';
  return (reads || alwaysExits(body)) && returned.every((value) => value && !isPlainCall(value));
});

/** Whether the function gives chai's `expect(value)` with no assertion after it. */
export const endsAtExpect = oncePerFunction((text): boolean => {
  const body = mayCheckNothing(text) ? parseFunction(text)?.node.body : undefined;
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
      // In `failed && assert.fail()` the comparison is put to use.
      return (
        onlyCompares(node.right) ||
        (onlyCompares(node.left) && ['MemberExpression', 'Identifier'].includes(node.right.type))
      );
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
