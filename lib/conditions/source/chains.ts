// The chains of calls in a spec file as it was typed, such as `feature('f').given(...).when(...)`.

import { linesOf, perFile } from '../../context/source-files.js';
import type { Site } from '../../support/site.js';
import { calledName } from './names.js';
import { type FunctionNode, isFunctionNode, type Node, parseProgram, walk } from './parse.js';
import { discardedBy, passedOnBy } from './written-steps.js';
import { valuesOf, withoutTypes } from './written.js';

/** One call of a chain. Its place is that of its name, as in a stack. */
export interface Link {
  readonly name: string;
  readonly line: number;
  readonly column: number;
  /** Its first argument, if that is plain text. */
  readonly title: string | undefined;
  /** The text of its last argument. */
  readonly code: string;
}

export interface Chain {
  readonly firstLine: number;
  readonly lastLine: number;
  readonly links: readonly Link[];
  /** What becomes of its value. */
  readonly fate?: 'dropped' | 'returned' | undefined;
}

/** Each after those around it. `undefined` if the file cannot be read or parsed. */
export const chainsIn = perFile((source): Chain[] | undefined => {
  const program = parseProgram(source, { hasTypes: true });
  if (!program) return undefined;
  const chains: Chain[] = [];
  const inner = new Set<Node>();
  const fates = new Map<Node, Chain['fate']>();
  const note = (fate: Chain['fate'], node: Node | null | undefined): void => {
    if (!node || fates.has(node)) return;
    fates.set(node, fate);
    // What a chain's own calls are given does not share its fate.
    if (calledName(node) !== 'then') for (const part of passedOnBy(node)) note(fate, part);
  };
  walk(program, (whole) => {
    for (const value of discardedBy(whole)) note('dropped', value);
    for (const value of isFunctionNode(whole) ? valuesOf(whole as FunctionNode) : []) note('returned', value);
    const links: Link[] = [];
    for (let node = whole; !inner.has(node);) {
      if (node.type !== 'CallExpression' && node.type !== 'TaggedTemplateExpression') break;
      inner.add(node);
      const [callee, args] = node.type === 'CallExpression' ? [node.callee, node.arguments] : [node.tag, [node.quasi]];
      const isMethod = callee.type === 'MemberExpression';
      links.unshift(linkOf(isMethod ? callee.property : callee, args, source));
      if (!isMethod) break;
      node = withoutTypes(callee.object);
    }
    if (links.length > 0 && whole.loc)
      chains.push({
        firstLine: whole.loc.start.line,
        lastLine: whole.loc.end.line,
        links,
        fate: fates.get(whole),
      });
  });
  return chains;
});

function linkOf(name: Node, args: readonly Node[], source: string): Link {
  const [first, last] = [args[0], args.at(-1)];
  return {
    name: name.type === 'Identifier' ? name.name : '',
    line: name.loc?.start.line ?? 0,
    column: (name.loc?.start.column ?? 0) + 1,
    title: first?.type === 'Literal' && typeof first.value === 'string' ? first.value : undefined,
    code: last ? source.slice(last.start, last.end) : '',
  };
}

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
