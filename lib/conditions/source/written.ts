import { ASYNC_HELPER, ownTextOf, restoreAsync } from './lowered.js';
import {
  childrenOf,
  type FunctionNode,
  isFunctionNode,
  type Node,
  type ParsedFunction,
  parseFunction,
  walk,
} from './parse.js';

/**
 * Asks a question of a function as it was written, once, however many rows run it. The answer is `undefined` if it
 * cannot be parsed, or if `isWorthParsing` rules its text out.
 */
export function askOnce<Answer>(
  isWorthParsing: (text: string) => boolean,
  ask: (parsed: ParsedFunction) => Answer,
): (fn: object) => Answer | undefined {
  const answers = new WeakMap<object, Answer | undefined>();
  return (fn) => {
    if (!answers.has(fn)) {
      const text = textOf(fn);
      const parsed = isWorthParsing(text) || ASYNC_HELPER.test(text) ? parseAsWritten(text) : undefined;
      answers.set(fn, parsed && ask(parsed));
    }
    return answers.get(fn);
  };
}

let latest: { readonly fn: object; readonly text: string } | undefined;

/** Several questions in a row are about one function. */
function textOf(fn: object): string {
  if (latest?.fn !== fn) latest = { fn, text: ownTextOf(fn) };
  return latest.text;
}

function parseAsWritten(text: string): ParsedFunction | undefined {
  const parsed = parseFunction(text);
  if (parsed && ASYNC_HELPER.test(text)) restoreAsync(parsed);
  return parsed;
}

/** What a function's own `return`s give, or its expression. */
export function valuesOf({ body }: FunctionNode): (Node | null | undefined)[] {
  if (body.type !== 'BlockStatement') return [body];
  const values: (Node | null | undefined)[] = [];
  walk(body, (node) => {
    if (node.type === 'ReturnStatement') values.push(node.argument);
    return !isFunctionNode(node);
  });
  return values;
}

export function withoutAwait(node: Node): Node {
  return node.type === 'AwaitExpression' ? withoutAwait(node.argument) : node;
}

/** The last name in a callee: `f` for `f`, `a.f` and `(0, a.f)`. */
export function calleeName(callee: Node): string {
  if (callee.type === 'Identifier') return callee.name;
  const last = childrenOf(callee).at(-1);
  return last ? calleeName(last) : '';
}

/** The names along a chain of calls and members: `expect`, `to`, `equal`. */
export function namesAlong(node: Node): string[] {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'MemberExpression') return [...namesAlong(node.object), node.computed ? '' : calleeName(node)];
  if (node.type === 'CallExpression') return namesAlong(node.callee);
  return node.type === 'SequenceExpression' ? node.expressions.slice(-1).flatMap(namesAlong) : [];
}
