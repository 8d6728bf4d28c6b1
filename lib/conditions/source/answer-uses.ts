// What becomes of the answers of `matches` and `matchesSnapshot`, which check nothing unless they are used.

import { linesOf } from '../../context/source-files.js';
import type { Site } from '../../support/site.js';
import { isAssertion } from './assertions.js';
import { discardedBy } from './mistakes.js';
import { type Node, walk } from './parse.js';
import { askOnce, calleeName, withoutAwait } from './written.js';

interface Uses {
  isDiscarded: boolean;
  isNegated: boolean;
}

/** Gives what a function does with the answers of `name`; `undefined` if it has no such call of its own. */
function usesOf(name: string, arities: readonly number[]): (fn: object) => Uses | undefined {
  // A compiler may number the name, and put it in brackets.
  const [inText, asCallee] = [new RegExp(String.raw`\b${name}\d*\)?\(`), new RegExp(String.raw`^${name}\d*$`)];
  const isCall = (node: Node): boolean =>
    node.type === 'CallExpression' &&
    asCallee.test(calleeName(node.callee)) &&
    !isAssertion(node) &&
    arities.includes(node.arguments.length);
  const endsInCall = (node: Node): boolean =>
    isCall(withoutAwait(node)) || (node.type === 'LogicalExpression' && endsInCall(node.right));
  return askOnce(
    (text) => inText.test(text),
    ({ node: fn }) => {
      const uses = { isDiscarded: false, isNegated: false };
      walk(fn.body, (node) => {
        uses.isDiscarded ||= discardedBy(node).some(endsInCall);
        uses.isNegated ||= node.type === 'UnaryExpression' && node.operator === '!' && isCall(node.argument);
      });
      return uses;
    },
  );
}

export const usesOfMatches = usesOf('matches', [2]);
export const usesOfMatchesSnapshot = usesOf('matchesSnapshot', [1, 2]);

/** Whether the call of `name` at `site` is a statement of its own. For code with no condition's text to ask. */
export function startsStatement(site: Site, name: string): boolean {
  const { file, line, column } = site.position ?? { file: '', line: 0, column: 0 };
  // Code that is in no file cannot be looked at.
  const lines = linesOf(file)?.slice(Math.max(line - 4, 0), line) ?? [];
  const last = lines.pop() ?? '';
  const before = [...lines, last.slice(0, column - 1)].join('\n').replace(/\/\/.*/g, '');
  return (
    new RegExp(String.raw`^${name}\(.*\);?\s*(?:\}.*)?$`).test(last.slice(column - 1)) &&
    /(?:;|(?<!\$)\{)\s*$/.test(before) &&
    !/\)\s*(?:&&|\|\||\?)/.test(last.slice(column))
  );
}
