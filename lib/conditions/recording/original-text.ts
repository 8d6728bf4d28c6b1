// A compiler drops types, and changes quotes, names and spacing. So that a diagram shows the code as the user wrote it, this
// file finds the same condition in the original source, and pairs each original node with the compiled node that ran.

import { fileURLToPath } from 'node:url';
import { perFile } from '../../context/source-files.js';
import { readText } from '../../support/files/file-system.js';
import { sourceMapOf } from '../../support/files/source-map.js';
import { locateParts, type PrintedCondition, type Range } from '../diagram/printed-condition.js';
import { operandsOf, withoutTypes, withoutWrapping } from '../source/expressions.js';
import { type FunctionNode, landmarksIn, type Node, parseProgram } from '../source/parse.js';
import { findConditions } from './find-conditions.js';
import { joinLines } from './join-lines.js';
import { type Root, rootsOf } from './parts.js';
import type { ConditionLocation } from './recording.js';

/** Matches `.ts`, `.cts`, `.mts` and `.tsx`. */
const TYPESCRIPT_EXTENSION = /\.[cm]?tsx?$/;

interface OriginalFile {
  readonly text: string;
  readonly conditions: readonly FunctionNode[];
  readonly comments: readonly Range[];
}

interface NodePairs {
  readonly compiledByOriginal: Map<Node, Node>;
  readonly originalByCompiled: Map<Node, Node>;
}

const originalFileOf = perFile((loadedText, loadedPath): OriginalFile | undefined => {
  const { text, path } = findOriginalSource(loadedText, loadedPath);
  const comments: Range[] = [];
  const program = parseProgram(text, { hasTypes: TYPESCRIPT_EXTENSION.test(path), comments });
  return program && { text, conditions: findConditions(landmarksIn(program)), comments };
});

/** The file that Node loaded is itself the original, unless it was compiled beforehand and has a source map. */
function findOriginalSource(loadedText: string, loadedPath: string): { text: string; path: string } {
  const map = sourceMapOf(loadedText, loadedPath);
  const path = map?.sources.length === 1 ? fileURLToPath(map.sources[0] ?? '') : loadedPath;
  if (path === loadedPath) return { text: loadedText, path };
  return { text: map?.sourcesContent?.[0] ?? readText(path), path };
}

/**
 * Returns a printer, which takes a node in `compiledRoots` and prints the node's original text. The printer returns
 * `undefined` if the compiler has changed the structure of the code, so that the node has no original.
 */
export function originalTextPrinter(
  location: ConditionLocation,
  compiledRoots: readonly Root[],
): (compiled: Node) => PrintedCondition | undefined {
  const file = originalFileOf(location.file);
  // Conditions are matched by their index, which is right only if both versions of the file have equally many.
  const condition = file?.conditions.length === location.count ? file.conditions[location.index] : undefined;
  if (!file || !condition) return () => undefined;

  const pairs: NodePairs = { compiledByOriginal: new Map(), originalByCompiled: new Map() };
  const originalNodes = rootsOf(condition).map(({ node }) => node);
  const compiledNodes = compiledRoots.map(({ node }) => node);
  pairLists(originalNodes, compiledNodes, pairs);

  return (compiled) => {
    const original = pairs.originalByCompiled.get(withoutWrapping(compiled));
    return original && print(original, file, pairs);
  };
}

function pairLists(originalNodes: readonly Node[], compiledNodes: readonly Node[], pairs: NodePairs): void {
  if (originalNodes.length !== compiledNodes.length) return;
  for (const [index, original] of originalNodes.entries()) pairTrees(original, compiledNodes[index] as Node, pairs);
}

/** Pairs two nodes, and then their operands for as long as both trees have the same shape. */
function pairTrees(originalWithTypes: Node, wrappedCompiled: Node, pairs: NodePairs): void {
  const original = withoutTypes(originalWithTypes);
  const compiled = withoutWrapping(wrappedCompiled);
  pairs.compiledByOriginal.set(original, compiled);
  // This direction keeps the types, so that the printed text includes a `!` or an `as T`.
  pairs.originalByCompiled.set(compiled, originalWithTypes);
  if (original.type === compiled.type) pairLists(operandsOf(original), operandsOf(compiled), pairs);
}

function print(root: Node, file: OriginalFile, pairs: NodePairs): PrintedCondition {
  const line = joinLines(file, root);
  const ranges = new Map<Node, Range>();

  function addRange(node: Node): void {
    if (!ranges.has(node)) ranges.set(node, { start: line.offsetOf(node.start), end: line.offsetOf(node.end) });
  }

  function addRangesInnermostFirst(node: Node): void {
    const untyped = withoutTypes(node);
    const children = untyped === node ? operandsOf(node) : [untyped];
    for (const child of children) addRangesInnermostFirst(child);
    // The `b` of `a.b` is no operand, but the value is drawn under it.
    if (node.type === 'MemberExpression') addRange(node.property);
    addRange(node);
  }

  addRangesInnermostFirst(root);
  return locateParts(line.text, ranges, (node) => pairs.compiledByOriginal.get(node));
}
