// A compiler drops types and changes quotes, names and spacing. The diagram shows what was typed, from the file itself.

import { fileURLToPath } from 'node:url';
import { perFile } from '../../context/source-files.js';
import { readText } from '../../support/files/file-work.js';
import { sourceMapOf } from '../../support/files/source-map.js';
import { partsIn, type Printed, type Range } from '../diagram/condition-text.js';
import { type FunctionNode, type Node, parseProgram } from '../source/parse.js';
import { operandsOf, withoutTypes, withoutWrapping } from '../source/written.js';
import { findConditions } from './find-conditions.js';
import { rootsOf } from './parts.js';
import type { Origin } from './recording.js';

interface TypedFile {
  readonly text: string;
  readonly conditions: readonly FunctionNode[];
  readonly comments: readonly Range[];
}

const typedFileOf = perFile((onDisk, file): TypedFile | undefined => {
  const map = sourceMapOf(onDisk, file);
  const name = map?.sources.length === 1 ? fileURLToPath(map.sources[0] ?? '') : file;
  const text = name === file ? onDisk : (map?.sourcesContent?.[0] ?? readText(name));
  const comments: Range[] = [];
  const program = parseProgram(text, { hasTypes: /\.[cm]?tsx?$/.test(name), comments });
  return program && { text, conditions: findConditions(program), comments };
});

/**
 * Gives the function that prints a part of a compiled root as it was typed. That gives `undefined` where the two do not
 * have the same shape.
 */
export function typedTextOf(
  { file, index, count }: Origin,
  compiledRoots: readonly { readonly node: Node }[],
): (compiled: Node) => Printed | undefined {
  const typed = typedFileOf(file);
  const fn = typed?.conditions.length === count ? typed.conditions[index] : undefined;
  const roots = fn ? rootsOf(fn) : [];
  const compiledOf = new Map<Node, Node>();
  const typedOf = new Map<Node, Node>();
  const pair = (outer: Node, wrapped: Node): void => {
    const [node, compiled] = [withoutTypes(outer), withoutWrapping(wrapped)];
    compiledOf.set(node, compiled);
    typedOf.set(compiled, outer);
    const [own, others] = [operandsOf(node), operandsOf(compiled)];
    if (node.type !== compiled.type || own.length !== others.length) return;
    for (const [position, operand] of own.entries()) pair(operand, others[position] ?? operand);
  };
  if (roots.length === compiledRoots.length)
    for (const [position, { node }] of compiledRoots.entries()) pair(roots[position]?.node ?? node, node);

  return (compiled) => {
    const root = typedOf.get(withoutWrapping(compiled));
    return typed && root && print(typed, root, compiledOf);
  };
}

function print(file: TypedFile, root: Node, compiledOf: ReadonlyMap<Node, Node>): Printed {
  const { text, offsetOf } = onOneLine(file, root);
  const ranges = new Map<Node, Range>();
  const note = (node: Node): void => {
    const inner = withoutTypes(node);
    for (const operand of inner === node ? operandsOf(node) : [inner]) note(operand);
    for (const part of node.type === 'MemberExpression' ? [node.property, node] : [node])
      if (!ranges.has(part)) ranges.set(part, { start: offsetOf(part.start), end: offsetOf(part.end) });
  };
  note(root);
  return partsIn(text, ranges, (node) => compiledOf.get(node));
}

/** The root's text without comments and line breaks, and where each offset in the file has gone. */
function onOneLine(
  { text, comments }: TypedFile,
  { start, end }: Range,
): { text: string; offsetOf(offset: number): number } {
  let code = text.slice(start, end);
  for (const comment of comments.filter((one) => one.start >= start && one.end <= end))
    code =
      code.slice(0, comment.start - start) + '\n'.repeat(comment.end - comment.start) + code.slice(comment.end - start);
  const cuts: { at: number; removed: number }[] = [];
  const line = code.replace(/`(?:[^`\\]|\\[^])*`|(,?\s*\n\s*)/g, (found, gap: string | undefined, at: number) => {
    if (gap === undefined) return found;
    const [before, after] = [code[at - 1] ?? '', code[at + found.length] ?? ''];
    const comma = gap.startsWith(',') && !/[)\]}]/.test(after) ? ',' : '';
    const isTight = /[([]/.test(before) || /[)\]]/.test(after) || /^\??\.(?!\.)/.test(code.slice(at + found.length));
    const kept = comma + (isTight ? '' : ' ');
    cuts.push({ at: at + found.length, removed: found.length - kept.length });
    return kept;
  });
  const offsetOf = (offset: number): number =>
    cuts.reduce((moved, { at, removed }) => (at <= offset - start ? moved - removed : moved), offset - start);
  return { text: line, offsetOf };
}
