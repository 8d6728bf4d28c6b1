import { isBareExpect, isPromisedAssertion, isUnfinishedChain, PROMISED } from './assertions.js';
import { type FunctionNode, isFunctionNode, type Node, type ParsedFunction, walk } from './parse.js';
import { mayCheckNothing, mayDiscardComparison, mayReadUndefined } from './quick-scan.js';
import { askOnce, calleeName, itemsOf, valuesOf, withoutAwait } from './written.js';

const COMPARISONS = new Set(['===', '!==', '==', '!=', '<', '<=', '>', '>=', 'instanceof', 'in']);

function codeOf({ source }: ParsedFunction, node: Node | null | undefined): string | undefined {
  return node ? source.slice(node.start, node.end) : undefined;
}

/** The text of a comparison whose answer the function throws away. */
export const discardedComparison = askOnce(mayDiscardComparison, (parsed) => {
  let found: Node | undefined;
  walk(parsed.node.body, (node) => {
    found ??= discardedBy(node).find(onlyCompares);
  });
  return codeOf(parsed, found);
});

/** The text of a comparison that the function gives, for a caller that has no use for it. */
export const givenComparison = askOnce(
  (text) => /(?:\breturn\b|=>(?!\s*\{))[^;]*(?:[=!]=|<|(?<!=)>|!|\bin(?:stanceof)?\b)/.test(text),
  (parsed) =>
    codeOf(
      parsed,
      valuesOf(parsed.node).find((value) => value && onlyCompares(value)),
    ),
);

/** A part of the function that checks nothing, although it looks as if it did. */
export const emptyCheck = askOnce(mayCheckNothing, (parsed) => {
  let found: { code: string | undefined; kind: 'assertion' | 'callback' } | undefined;
  walk(parsed.node, (node) => {
    const unfinished =
      node.type === 'ExpressionStatement'
        ? [withoutAwait(node.expression)].some((value) => isBareExpect(value) || isUnfinishedChain(value)) && node
        : isFunctionNode(node) &&
          valuesOf(node as FunctionNode).find((value) => value && isUnfinishedChain(withoutAwait(value)));
    if (unfinished) found ??= { code: codeOf(parsed, unfinished), kind: 'assertion' };
    else if (hasAsyncPredicate(node)) found ??= { code: codeOf(parsed, node), kind: 'callback' };
  });
  return found;
});

function hasAsyncPredicate(node: Node): boolean {
  if (node.type !== 'CallExpression' || !/^(?:every|some)$/.test(calleeName(node.callee))) return false;
  return node.arguments.length === 1 && node.arguments.some((callback) => 'async' in callback && callback.async);
}

/** If the function gives a list of answers, and not data that happens to hold booleans: its items, if it spells them out. */
export const listOfAnswers = askOnce(
  () => true,
  ({ node: fn }): { readonly items: readonly Node[] | undefined } | undefined => {
    for (const node of valuesOf(fn).flatMap((value) => (value ? withoutAwait(value) : []))) {
      if (node.type === 'ArrayExpression' && node.elements.every((item) => !item || item.type === 'Literal')) continue;
      const isMade = node.type === 'CallExpression' && /^(?:map|all)$/.test(calleeName(node.callee));
      if (isMade || node.type === 'ArrayExpression') return { items: itemsOf(node) };
    }
    return undefined;
  },
);

/** Whether `undefined` from this function can only be a value that was missing, not an assertion that passed. */
export const undefinedIsMissing = askOnce(mayReadUndefined, ({ node }) => {
  const { body } = node;
  if (body.type !== 'BlockStatement') return !isPlainCall(body);
  const returned = valuesOf(node);
  if (returned.some((value) => value && isOptionalChain(withoutAwait(value)))) return true;
  const reads =
    returned.some((value) => value?.type === 'MemberExpression') && body.body.at(-1)?.type !== 'ExpressionStatement';
  return (reads || alwaysExits(body)) && returned.every((value) => value && !isPlainCall(value));
});

/** Also as a compiler writes one for an older target. */
function isOptionalChain(node: Node): boolean {
  if (node.type !== 'ConditionalExpression') return node.type === 'ChainExpression';
  const { test, consequent } = node;
  let testsForNull = false;
  walk(test, (part) => void (testsForNull ||= part.type === 'Literal' && part.raw === 'null'));
  return testsForNull && consequent.type === 'UnaryExpression' && consequent.operator === 'void';
}

/** Whether the function gives chai's `expect(value)` with no assertion after it. */
export const endsAtExpect = askOnce(mayCheckNothing, ({ node }) =>
  valuesOf(node).some((value) => {
    const call = value && withoutAwait(value);
    return call?.type === 'CallExpression' && /\bexpect\d*$/.test(calleeName(call.callee));
  }),
);

/** Whether all that the function gives are assertions that pass by resolving, with whatever value. */
export const givesPromisedAssertion = askOnce(
  (text) => PROMISED.test(text),
  ({ node }) => {
    const values = valuesOf(node).filter((value) => value !== null && value !== undefined);
    return values.length > 0 && values.every((value) => isPromisedAssertion(withoutAwait(value)));
  },
);

export function discardedBy(node: Node): Node[] {
  if (node.type === 'ExpressionStatement') return [node.expression];
  if (node.type !== 'CallExpression' || calleeName(node.callee) !== 'forEach') return [];
  const [callback] = node.arguments;
  return callback?.type === 'ArrowFunctionExpression' ? [callback.body] : [];
}

export function onlyCompares(node: Node): boolean {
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

export function isPlainCall(node: Node): boolean {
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
