// Finds the object literals that a function returns, also where a promise or a step passes one on.

import { withoutWrapping } from './expressions.js';
import { calledName } from './names.js';
import { asFunctionNode, type FunctionNode, type Node } from './parse.js';
import { originsOfReturnValue } from './returned-calls.js';
import { isStep } from './step-calls.js';

/** `Promise.resolve(value)` and `Object.freeze(value)` pass on their argument. */
const PASSES_ON_ARGUMENT = /^(?:resolve|freeze)$/;
/** `promise.then(callback)` and `db.transaction(callback)` pass on what their callback returns. */
const PASSES_ON_CALLBACKS_VALUE = /^then$|transaction$/i;

/** Whether `fn` may return an object literal that has the property `name` written out, as `() => ({ id: 1 })` has `id`. */
export function returnsLiteralNaming(fn: FunctionNode, name: string): boolean {
  return originsOfReturnValue(fn).some((origin) => isLiteralNaming(origin, name));
}

function isLiteralNaming(node: Node, name: string): boolean {
  if (node.type === 'ObjectExpression') return node.properties.some((property) => mayName(property, name));
  if (node.type !== 'CallExpression') return false;

  const lastArgument = node.arguments.at(-1);
  if (!lastArgument) return false;
  if (PASSES_ON_ARGUMENT.test(calledName(node))) return isLiteralNaming(lastArgument, name);

  const passesOnValueOfCallback = PASSES_ON_CALLBACKS_VALUE.test(calledName(node)) || isStep(node);
  if (!passesOnValueOfCallback) return false;
  const callbacks = node.arguments.map((argument) => asFunctionNode(withoutWrapping(argument)));
  return callbacks.some((callback) => callback !== undefined && returnsLiteralNaming(callback, name));
}

function mayName(property: Node, name: string): boolean {
  if (property.type !== 'Property') return false;
  const { key, computed } = property;
  if (key.type === 'Literal') return String(key.value) === name;
  // The source does not show what a computed key comes to, but the user has chosen that key.
  return computed || (key.type === 'Identifier' && key.name === name);
}
