// Decides which values a diagram shows. In `Math.abs(n) < 1` it shows `n` and the result of the call, but not `Math`.

import { types } from '../../support/built-ins.js';
import { hasMethod, isObject } from '../../support/type-guards.js';
import { isDouble } from '../../values/describing/doubles.js';
import { isOwnMatcher, isSinonMatcher } from '../../values/matcher.js';
import { operandsOf } from '../source/expressions.js';
import { type Node, walk } from '../source/parse.js';
import type { PrintedPart } from './printed-condition.js';

type Values = ReadonlyMap<Node, unknown>;

const MIN_LIBRARY_MEMBERS = 8;
const MAX_SAMPLED_MEMBERS = 20;

/** Filters the `parts` of the expression `root`. `vars` is the condition's argument, which holds all the feature's variables. */
export function partsWorthShowing(
  parts: readonly PrintedPart[],
  { root, values, vars }: { root: Node; values: Values; vars: unknown },
): PrintedPart[] {
  const awaitedNodes = findAwaitedNodes(root);

  return parts.filter(({ node }) => {
    if (!values.has(node)) return false;
    const value = values.get(node);

    // A feature's variables are a Proxy. The argument of a helper's condition is an ordinary value, and is shown.
    const isAllVariables = value === vars && types.isProxy(value) && !isDouble(value);
    if (isAllVariables) return false;

    if (node.type === 'ObjectExpression') {
      // An object literal only repeats the values of its parts, unless one of those values cannot be shown.
      if (!hasHiddenShorthand(node.properties, values)) return false;
    } else if (isUtility(node, value)) {
      return false;
    }

    // The result of the promise is drawn under the `await`, and says more than the promise would.
    const isAwaitedPromise = awaitedNodes.has(node) && hasMethod(value, 'then');
    return !isAwaitedPromise;
  });
}

function findAwaitedNodes(root: Node): Set<Node> {
  const awaitedNodes = new Set<Node>();
  walk(root, (node) => {
    if (node.type === 'AwaitExpression') awaitedNodes.add(node.argument);
  });
  return awaitedNodes;
}

/** Whether an object literal has a property such as `{ id }` whose value is unknown. The plugin does not record it. */
function hasHiddenShorthand(properties: readonly Node[], values: Values): boolean {
  return properties.some((property) => {
    if (property.type !== 'Property') return false;
    const isShorthand = operandsOf(property).length === 0;
    return isShorthand && !values.has(property) && !values.has(property.value);
  });
}

/** Whether `value` is only a tool that the condition uses, such as a function, a module, a matcher or a global. */
function isUtility(node: Node, value: unknown): boolean {
  if (isDouble(value) || !isObject(value)) return false;
  // A function that a call returned is a result.
  if (typeof value === 'function') return node.type !== 'CallExpression';
  if (isGlobalVariable(node, value)) return true;
  // The checks below would run the traps of a Proxy.
  if (types.isProxy(value)) return false;

  const isIterator = types.isMapIterator(value) || types.isSetIterator(value);
  if (isIterator || value === process.env) return true;
  if (isOwnMatcher(value) || isSinonMatcher(value)) return true;
  return types.isModuleNamespaceObject(value) || Object.hasOwn(value, '__esModule') || looksLikeLibrary(value);
}

function isGlobalVariable(node: Node, value: object): boolean {
  return node.type === 'Identifier' && node.name in globalThis && Reflect.get(globalThis, node.name) === value;
}

/** Whether an object has many members, most of which are functions, as `path` has. */
function looksLikeLibrary(value: object): boolean {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return false;
  const keys = Object.keys(value).slice(0, MAX_SAMPLED_MEMBERS);
  const functionKeys = keys.filter((key) => typeof Object.getOwnPropertyDescriptor(value, key)?.value === 'function');
  return keys.length >= MIN_LIBRARY_MEMBERS && functionKeys.length > keys.length / 2;
}
