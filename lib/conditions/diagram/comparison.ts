import { types } from '../../support/built-ins.js';
import { isObject } from '../../support/type-guards.js';
import { describeDifference } from '../../values/comparing/describe-difference.js';
import { differenceOf } from '../../values/comparing/equality.js';
import { className, traitsOf } from '../../values/describing/classes.js';
import { show, showBare } from '../../values/printing/print.js';
import { firstDifference, markDifferences } from '../../values/printing/string-differences.js';
import { calleeName } from '../source/names.js';
import type { Node } from '../source/parse.js';
import { withoutWrapping } from '../source/written.js';
import { isInert } from './pure-calls.js';

const LONGEST_DIFF = 8000;

/** The two sides of an equality that did not hold. */
export interface Sides {
  readonly actual: unknown;
  readonly expected: unknown;
  readonly isStrict: boolean;
  readonly isDeep: boolean;
}

/** The equality that made the whole condition false, if one did. */
export function failedEquality(wrapped: Node, values: ReadonlyMap<Node, unknown>): Sides | undefined {
  const node = withoutWrapping(wrapped);
  if (node.type === 'LogicalExpression')
    return node.operator === '&&'
      ? (failedEquality(node.left, values) ?? failedEquality(node.right, values))
      : undefined;
  if (node.type === 'ConditionalExpression')
    return failedEquality(node.consequent, values) ?? failedEquality(node.alternate, values);
  const isDeep = node.type === 'CallExpression' && /^isDeepStrictEqual\d*$/.test(calleeName(node.callee));
  const isEquality = node.type === 'BinaryExpression' && (node.operator === '===' || node.operator === '==');
  const [left, right] = isDeep ? node.arguments : isEquality ? [node.left, node.right] : [];
  if (!left || !right || values.get(node) !== false || !values.has(left) || !values.has(right)) return undefined;
  const [actual, expected] = left.type === 'Literal' && right.type !== 'Literal' ? [right, left] : [left, right];
  return {
    actual: values.get(actual),
    expected: values.get(expected),
    isStrict: !isEquality || node.operator === '===',
    isDeep,
  };
}

/** What the values alone do not show. */
export function remarkOn({ actual, expected, isDeep }: Sides): string | undefined {
  if (typeof actual === 'string' && typeof expected === 'string') return markDifferences(actual, expected);
  if (Number.isNaN(actual) && Number.isNaN(expected)) return 'NaN is never equal to itself. Use Number.isNaN(value).';
  if (isObject(actual) && isObject(expected) && isInert([actual, expected], isData)) {
    const difference = differenceOf(expected, actual);
    if (difference)
      return difference.path.length > 0 || difference.detail
        ? describeDifference('The value', difference).replace(/\n|$/, (end) => (end ? ':\n' : '.'))
        : undefined;
    if (!isDeep)
      return 'The two sides are deeply equal, but are not the same object. Compare them with expect(a).to.deep.equal(b).';
  }
  if (showBare(actual).replace(/n$/, '') !== showBare(expected).replace(/n$/, '')) return undefined;
  const [one, other] = [typeOf(actual), typeOf(expected)];
  return one === other
    ? `The two sides print alike, but each is another ${one}.`
    : `The two sides print alike, but their types are ${one} and ${other}.`;
}

/** Comparing an instance with getters or methods would run the user's code. */
function isData(value: object): boolean {
  const prototype = Object.getPrototypeOf(value) as object | null;
  if ([null, Object.prototype, Array.prototype, Map.prototype, Set.prototype, Date.prototype].includes(prototype))
    return true;
  if (!prototype || typeof value === 'function' || Object.getPrototypeOf(prototype) !== Object.prototype) return false;
  const { getters, hasPrivateFields } = traitsOf(prototype);
  return getters.length === 0 && !hasPrivateFields && !('equals' in prototype) && !(Symbol.iterator in prototype);
}

function typeOf(value: unknown): string {
  if (typeof value === 'object' && value !== null) return types.isProxy(value) ? 'Proxy' : className(value);
  return value === null ? 'null' : typeof value;
}

/** `actual` and `expected` for Mocha's diff. Of a very long string, that is the stretch around the first difference. */
export function diffOf({ actual, expected }: Sides): { actual: unknown; expected: unknown; showDiff: boolean } {
  if (typeof actual !== 'string' || typeof expected !== 'string') {
    return { actual, expected, showDiff: show(actual, LONGEST_DIFF) !== show(expected, LONGEST_DIFF) };
  }
  const start = Math.max(firstDifference(actual, expected) - LONGEST_DIFF / 2, 0);
  return {
    actual: actual.slice(start, start + LONGEST_DIFF),
    expected: expected.slice(start, start + LONGEST_DIFF),
    showDiff: true,
  };
}
