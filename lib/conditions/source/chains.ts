// Finds the chains of calls in a spec file as it was typed, such as `feature('f').given(...).when(...)`.

import { perFile } from '../../context/source-files.js';
import { returnedExpressionsOf, withoutTypes } from './expressions.js';
import { calledName } from './names.js';
import { asFunctionNode, type Node, parseProgram, walk } from './parse.js';
import { type Fate, fatesOfStoredValues } from './stored-chains.js';
import { ignoredBy, passedOnBy } from './value-flow.js';

/** One call in a chain. The line and column say where the called name begins, as in a stack trace. */
export interface Link {
  readonly name: string;
  readonly line: number;
  readonly column: number;
  /** The first argument, if that is a string literal. */
  readonly title: string | undefined;
  /** The text of the last argument. */
  readonly code: string;
}

export interface Chain {
  readonly firstLine: number;
  readonly lastLine: number;
  readonly links: readonly Link[];
  /**
   * What happens to the value of the chain. It is `undefined` for any other use, such as being passed to a function.
   */
  readonly fate?: Fate | undefined;
}

/**
 * The chains in a file. An outer chain comes before the chains in its arguments. Returns `undefined` if the file cannot
 * be read or parsed.
 */
export const chainsIn = perFile((source): Chain[] | undefined => {
  const program = parseProgram(source, { hasTypes: true });
  if (!program) return undefined;
  const fates = fatesIn(program);
  const chains: Chain[] = [];
  const callsInChains = new Set<Node>();

  // The last call of a chain is its outermost node, so the walk comes to it first.
  walk(program, (node) => {
    if (callsInChains.has(node)) return;
    const calls = callsEndingAt(node);
    if (calls.length === 0 || !node.loc) return;
    for (const call of calls) callsInChains.add(call.node);
    chains.push({
      firstLine: node.loc.start.line,
      lastLine: node.loc.end.line,
      links: calls.map((call) => linkOf(call, source)),
      fate: fates.get(node),
    });
  });
  return chains;
});

/** The expressions in the program whose value is dropped or returned. */
function fatesIn(program: Node): Map<Node, Fate> {
  const fates = new Map<Node, Fate>();
  function noteFate(node: Node, fate: Fate): void {
    if (fates.has(node)) return;
    fates.set(node, fate);
    // `passedOnBy` would treat `.then()` as a promise's method, which passes on the value of its callback. In a feature,
    // `.then()` is a block, and passes on nothing.
    if (calledName(node) === 'then') return;
    for (const part of passedOnBy(node)) noteFate(part, fate);
  }

  walk(program, (node) => {
    for (const ignored of ignoredBy(node)) noteFate(ignored, 'dropped');
    const fn = asFunctionNode(node);
    if (!fn) return;
    for (const returned of returnedExpressionsOf(fn)) noteFate(returned, 'returned');
    for (const [stored, fate] of fatesOfStoredValues(fn)) noteFate(stored, fate);
  });
  return fates;
}

/** A call, or a tagged template such as .where`…`. */
interface Call {
  readonly node: Node;
  readonly callee: Node;
  readonly args: readonly Node[];
}

/** The calls of the chain whose last call is `node`, from left to right. */
function callsEndingAt(node: Node): Call[] {
  const call = asCall(node);
  if (!call) return [];
  if (call.callee.type !== 'MemberExpression') return [call];
  return [...callsEndingAt(withoutTypes(call.callee.object)), call];
}

function asCall(node: Node): Call | undefined {
  if (node.type === 'CallExpression') return { node, callee: node.callee, args: node.arguments };
  if (node.type === 'TaggedTemplateExpression') return { node, callee: node.tag, args: [node.quasi] };
  return undefined;
}

function linkOf({ callee, args }: Call, source: string): Link {
  const name = callee.type === 'MemberExpression' ? callee.property : callee;
  const firstArgument = args[0];
  const lastArgument = args.at(-1);
  const firstLiteral = firstArgument?.type === 'Literal' ? firstArgument.value : undefined;
  return {
    name: name.type === 'Identifier' ? name.name : '',
    line: name.loc?.start.line ?? 0,
    // The parser counts columns from 0, and a stack trace from 1.
    column: (name.loc?.start.column ?? 0) + 1,
    title: typeof firstLiteral === 'string' ? firstLiteral : undefined,
    code: lastArgument ? source.slice(lastArgument.start, lastArgument.end) : '',
  };
}
