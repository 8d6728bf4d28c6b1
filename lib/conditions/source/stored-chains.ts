// Follows a chain of calls through a variable of a helper function:
//
//   (chain) => { const next = chain.and(…); return next; }     returns the chain.
//   (chain) => { chain = chain.and(…); }                       drops the chain.

import { returnedExpressionsOf, withoutTypes } from './expressions.js';
import { namesIn } from './names.js';
import { type FunctionNode, isFunctionNode, type Node, walk } from './parse.js';

export type Fate = 'dropped' | 'returned';

/** A declaration of a variable, or a statement that assigns to it. */
interface Store {
  readonly name: string;
  readonly value: Node | undefined;
  readonly isDeclaration: boolean;
}

/** The fate of each value that `fn` stores in a variable of its own. A value that may be put to any other use is left out. */
export function fatesOfStoredValues(fn: FunctionNode): Map<Node, Fate> {
  const stores = storesIn(fn);
  const fates = new Map<Node, Fate>();
  for (const name of new Set(stores.map((store) => store.name))) {
    const storesOfVariable = stores.filter((store) => store.name === name);
    const fate = fateOfVariable(fn, name, storesOfVariable);
    for (const { value } of storesOfVariable) {
      if (fate && value) fates.set(value, fate);
    }
  }
  return fates;
}

function fateOfVariable(fn: FunctionNode, name: string, stores: readonly Store[]): Fate | undefined {
  const isParameter = fn.params.some((parameter) => parameter.type === 'Identifier' && parameter.name === name);
  const isLocal = isParameter || stores.some(({ isDeclaration }) => isDeclaration);
  if (!isLocal) return undefined;

  const continuations = stores.filter(({ value }) => value && startsWith(value, name));
  const returns = returnedExpressionsOf(fn).filter((returned) => startsWith(returned, name));
  const mentions = namesIn(fn.body).filter((mentioned) => mentioned === name);
  const hasOtherUse = mentions.length > stores.length + continuations.length + returns.length;
  if (hasOtherUse) return undefined;

  if (returns.length > 0) return 'returned';
  // It is allowed to keep a chain in a variable and never include it. But whoever assigns to a parameter expects the
  // caller's chain to change.
  return isParameter ? 'dropped' : undefined;
}

/** The stores of inner functions are left out. */
function storesIn({ body }: FunctionNode): Store[] {
  const stores: Store[] = [];
  walk(body, (node) => {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier') {
      const value = node.init ? withoutTypes(node.init) : undefined;
      stores.push({ name: node.id.name, value, isDeclaration: true });
    }
    if (node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression') {
      const { left, right } = node.expression;
      if (left.type === 'Identifier')
        stores.push({ name: left.name, value: withoutTypes(right), isDeclaration: false });
    }
    return !isFunctionNode(node);
  });
  return stores;
}

/** For the name `chain`, this is true for `chain` and for `chain.and(…).and(…)`. */
function startsWith(expression: Node, name: string): boolean {
  const node = withoutTypes(expression);
  if (node.type === 'Identifier') return node.name === name;
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  return startsWith(node.callee.object, name);
}
