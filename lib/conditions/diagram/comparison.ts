// When a condition fails because of an equality such as `a === b`, this file finds the two sides, and
// explains how they differ.

import { types } from '../../support/built-ins.js';
import { isObject } from '../../support/type-guards.js';
import { cutToDiff, MAX_DIFF_LENGTH } from '../../values/compared-values.js';
import { describeDifferentBytes } from '../../values/comparing/describe-bytes.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import { differenceOf } from '../../values/comparing/equality.js';
import { className, traitsOf } from '../../values/describing/classes.js';
import { show, showBare } from '../../values/printing/print.js';
import { markDifferences } from '../../values/printing/string-differences.js';
import { withoutWrapping } from '../source/expressions.js';
import { calleeName } from '../source/names.js';
import type { Node } from '../source/parse.js';
import { isSafeToRead } from './pure-calls.js';

/** Matches `isDeepStrictEqual`, and `isDeepStrictEqual2`, as a compiler may rename it. */
const DEEP_EQUAL_NAME = /^isDeepStrictEqual\d*$/;

/** The two sides of an equality that did not hold. */
export interface Sides {
  readonly actual: unknown;
  readonly expected: unknown;
  /** False only for `==`. */
  readonly isStrict: boolean;
  /** True only for `isDeepStrictEqual(a, b)`. */
  readonly isDeep: boolean;
}

interface Equality {
  readonly left: Node;
  readonly right: Node;
  readonly isStrict: boolean;
  readonly isDeep: boolean;
}

/** Returns the sides of the equality that made the expression false, or `undefined` if the cause is no equality. */
export function findFailedEquality(expression: Node, values: ReadonlyMap<Node, unknown>): Sides | undefined {
  const node = withoutWrapping(expression);
  if (node.type === 'LogicalExpression' && node.operator === '&&') {
    return findFailedEquality(node.left, values) ?? findFailedEquality(node.right, values);
  }
  if (node.type === 'ConditionalExpression') {
    return findFailedEquality(node.consequent, values) ?? findFailedEquality(node.alternate, values);
  }

  const equality = asEquality(node);
  if (!equality || values.get(node) !== false) return undefined;
  const { left, right, isStrict, isDeep } = equality;
  if (!values.has(left) || !values.has(right)) return undefined;

  // The expected value is usually on the right, but in `5 === result` it is the literal.
  const isReversed = left.type === 'Literal' && right.type !== 'Literal';
  const actual = values.get(isReversed ? right : left);
  const expected = values.get(isReversed ? left : right);
  return { actual, expected, isStrict, isDeep };
}

function asEquality(node: Node): Equality | undefined {
  if (node.type === 'BinaryExpression' && (node.operator === '===' || node.operator === '==')) {
    return { left: node.left, right: node.right, isStrict: node.operator === '===', isDeep: false };
  }
  if (node.type === 'CallExpression' && DEEP_EQUAL_NAME.test(calleeName(node.callee))) {
    const [left, right] = node.arguments;
    if (left && right) return { left, right, isStrict: true, isDeep: true };
  }
  return undefined;
}

/** Explains why the two sides are not equal, if their printed values do not already show that. */
export function explainInequality({ actual, expected, isDeep }: Sides): string | undefined {
  if (typeof actual === 'string' && typeof expected === 'string') return markDifferences(actual, expected);
  if (Number.isNaN(actual) && Number.isNaN(expected)) return 'NaN is never equal to itself. Use Number.isNaN(value).';

  const differentBytes = describeDifferentBytes(expected, actual);
  if (differentBytes) return `The value ${differentBytes}.`;

  const canCompareDeeply = isObject(actual) && isObject(expected) && isSafeToRead([actual, expected], isPlainData);
  if (canCompareDeeply) {
    const difference = differenceOf(expected, actual);
    if (difference) {
      // The diagram already shows a plain difference at the top level.
      const addsInformation = difference.path.length > 0 || difference.detail;
      return addsInformation ? punctuate(describeDifference('The value', difference)) : undefined;
    }
    if (!isDeep) {
      return 'The two sides are deeply equal, but are not the same object. Compare them with matches(a, b).';
    }
  }
  return explainSamePrint(actual, expected);
}

/** Ends a single line with a full stop, and the first of several lines with a colon. */
function punctuate(text: string): string {
  return text.includes('\n') ? text.replace('\n', ':\n') : `${text}.`;
}

/** Explains two values that look the same when they are printed, such as `1`, `'1'` and `1n`. */
function explainSamePrint(actual: unknown, expected: unknown): string | undefined {
  const printWithoutBigIntSuffix = (value: unknown): string => showBare(value).replace(/n$/, '');
  if (printWithoutBigIntSuffix(actual) !== printWithoutBigIntSuffix(expected)) return undefined;

  const actualType = typeNameOf(actual);
  const expectedType = typeNameOf(expected);
  if (actualType === expectedType) return `The two sides print alike, but each is another ${actualType}.`;
  return `The two sides print alike, but their types are ${actualType} and ${expectedType}.`;
}

/** Whether an object can be compared without running the user's code, such as a getter or an `equals` method. */
function isPlainData(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  const builtInPrototypes = [Object.prototype, Array.prototype, Map.prototype, Set.prototype, Date.prototype];
  if (prototype === null || builtInPrototypes.includes(prototype)) return true;
  if (typeof value === 'function') return false;

  const hasSuperclass = Object.getPrototypeOf(prototype) !== Object.prototype;
  if (hasSuperclass) return false;
  const { getters, hasPrivateFields } = traitsOf(prototype);
  if (getters.length > 0 || hasPrivateFields) return false;
  return !('equals' in prototype) && !(Symbol.iterator in prototype);
}

function typeNameOf(value: unknown): string {
  if (value === null) return 'null';
  if (typeof value !== 'object') return typeof value;
  return types.isProxy(value) ? 'Proxy' : className(value);
}

/** Returns the properties from which Mocha makes a diff. Very long strings are cut to the part around their first difference. */
export function mochaDiffOf({ actual, expected }: Sides): { actual: unknown; expected: unknown; showDiff: boolean } {
  if (typeof actual !== 'string' || typeof expected !== 'string') {
    const printDifferently = show(actual, MAX_DIFF_LENGTH) !== show(expected, MAX_DIFF_LENGTH);
    return { actual, expected, showDiff: printDifferently };
  }
  return { ...cutToDiff(actual, expected), showDiff: true };
}
