// `matches()` and `matchesSnapshot()` return a boolean, and check nothing unless the boolean is used. This file finds
// how a function uses the boolean.

import { isAssertion } from './assertions.js';
import { droppedBy } from './dropped-values.js';
import { withoutAwait } from './expressions.js';
import { calledName } from './names.js';
import type { Node } from './parse.js';

export interface MatchUses {
  /** The result of some call is thrown away, as in `{ matches(a, b); }`. */
  readonly isDiscarded: boolean;
  /** The result of some call is negated, as in `!matches(a, b)`. */
  readonly isNegated: boolean;
}

// A compiler may add a number to an imported name.
const MATCHES = /^matches\d*$/;
const MATCHES_SNAPSHOT = /^matchesSnapshot\d*$/;

/** `nodes` are all the nodes of the function's body. Returns `undefined` if none of them calls `matches`. */
export function usesOfMatches(nodes: readonly Node[]): MatchUses | undefined {
  return usesOf(nodes, isCallOfMatches);
}

export function isCallOfMatches(node: Node): boolean {
  return isCallOf(node, { name: MATCHES, argumentCounts: [2] });
}

/** Like `usesOfMatches`, but for `matchesSnapshot`. */
export function usesOfMatchesSnapshot(nodes: readonly Node[]): MatchUses | undefined {
  return usesOf(nodes, (node) => isCallOf(node, { name: MATCHES_SNAPSHOT, argumentCounts: [1, 2] }));
}

function usesOf(nodes: readonly Node[], isMatchCall: (node: Node) => boolean): MatchUses | undefined {
  if (!nodes.some(isMatchCall)) return undefined;

  function endsInMatchCall(node: Node): boolean {
    if (node.type === 'LogicalExpression') return endsInMatchCall(node.right);
    return isMatchCall(withoutAwait(node));
  }
  function negatesMatchCall(node: Node): boolean {
    return node.type === 'UnaryExpression' && node.operator === '!' && isMatchCall(withoutAwait(node.argument));
  }
  return {
    isDiscarded: nodes.flatMap(droppedBy).some(endsInMatchCall),
    isNegated: nodes.some(negatesMatchCall),
  };
}

/**
 * Other libraries have a `matches` too, such as chai's `expect(text).matches(pattern)` and the DOM's
 * `element.matches(selector)`. So the number of arguments must fit, and the call must not be part of an assertion.
 */
function isCallOf(node: Node, { name, argumentCounts }: { name: RegExp; argumentCounts: readonly number[] }): boolean {
  if (node.type !== 'CallExpression' || !name.test(calledName(node))) return false;
  return argumentCounts.includes(node.arguments.length) && !isAssertion(node);
}
