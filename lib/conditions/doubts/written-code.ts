// A function's text is what a compiler has made of it, such as `(0,import_promises.setTimeout)(1)`. A message should quote
// what the user wrote, which is `sleep(1)`. So this file looks for the same function in the file of the running block.

import { callingIteration } from '../../context/current.js';
import { perFile } from '../../context/source-files.js';
import { excludedFromTimeout } from '../../support/clock.js';
import { tryOr } from '../../support/functions.js';
import { tidyPrinter } from '../diagram/tidy.js';
import { withoutTypes, withoutWrapping } from '../source/expressions.js';
import { asFunctionNode, childrenOf, type FunctionNode, type Node, nodesIn, parseProgram } from '../source/parse.js';
import { syntaxTreeOf } from '../source/syntax-tree.js';

/** A compiler's call of an imported function: `(0, math.add)`. */
const COMPILED_CALL = /\(0,\s*[\w$]+\./;
/** The variable in which esbuild, tsc, swc or Babel keeps a module: `import_math`, `math_1` or `_math`. */
const MODULE_VARIABLE = /^import_|_\d+$|^_|^exports$/;

const textOf = perFile((text) => text);

const functionsIn = perFile((text): FunctionNode[] => {
  const program = parseProgram(text, { hasTypes: true });
  const nodes = program ? nodesIn(program) : [];
  return nodes.map(asFunctionNode).filter((fn) => fn !== undefined);
});

/**
 * The text that the user wrote for `node`, which is in the syntax tree of `fn`. If that text cannot be found, this returns
 * the compiled text, tidied as in a diagram.
 */
export function writtenCodeOf(fn: object, node: Node): string {
  const parsed = syntaxTreeOf(fn);
  if (!parsed) return '';
  const compiledText = parsed.source.slice(node.start, node.end);

  const findText = (): string => {
    const written = findInFileOfBlock(parsed.node, node, compiledText);
    // The file is itself compiled if it has no source map.
    if (written !== undefined && !COMPILED_CALL.test(written)) return written;
    return tidyPrinter(parsed, () => undefined)(node).text;
  };
  return tryOr(() => excludedFromTimeout(findText), compiledText);
}

function findInFileOfBlock(compiledFunction: FunctionNode, node: Node, compiledText: string): string | undefined {
  const position = callingIteration()?.site?.position;
  const text = position && textOf(position.file);
  if (!position || text === undefined) return undefined;
  if (text.includes(compiledText)) return compiledText;

  // The function is most likely in the block's own call, but it may also be declared further up.
  const functions = functionsIn(position.file) ?? [];
  const fromBlockOn = functions.filter(({ loc }) => (loc?.start.line ?? 0) >= position.line);
  for (const candidate of new Set([...fromBlockOn, ...functions])) {
    const writtenByCompiled = new Map<Node, Node>();
    if (!pairNodes(candidate.body, compiledFunction.body, writtenByCompiled)) continue;
    const written = writtenByCompiled.get(withoutWrapping(node));
    return written && text.slice(written.start, written.end);
  }
  return undefined;
}

/** Returns whether the two trees are the same code, and adds each pair of their nodes to `writtenByCompiled`. */
function pairNodes(writtenWithTypes: Node, wrappedCompiled: Node, writtenByCompiled: Map<Node, Node>): boolean {
  const written = withoutTypes(writtenWithTypes);
  const compiled = withoutWrapping(wrappedCompiled);
  writtenByCompiled.set(compiled, writtenWithTypes);

  if (written.type === 'Identifier') return isCompiledName(compiled, written.name);
  if (written.type === 'Literal') {
    return compiled.type === 'Literal' && String(compiled.value) === String(written.value);
  }
  if (written.type !== compiled.type || operatorOf(written) !== operatorOf(compiled)) return false;

  const writtenParts = partsWithCode(written);
  const compiledParts = partsWithCode(compiled);
  if (writtenParts.length !== compiledParts.length) return false;
  return writtenParts.every((part, index) => pairNodes(part, compiledParts[index] as Node, writtenByCompiled));
}

function isCompiledName(compiled: Node, name: string): boolean {
  switch (compiled.type) {
    case 'Identifier':
      // esbuild adds digits to a name, to avoid a clash.
      return compiled.name.startsWith(name) && /^\d*$/.test(compiled.name.slice(name.length));
    case 'MemberExpression':
      // An import may have been renamed, so the member can have any name.
      return compiled.object.type === 'Identifier' && MODULE_VARIABLE.test(compiled.object.name);
    case 'UnaryExpression':
      return name === 'undefined' && compiled.operator === 'void';
    default:
      return false;
  }
}

function operatorOf(node: Node): string | undefined {
  return 'operator' in node ? node.operator : undefined;
}

/** The children of `node` from left to right, without those that are only types. */
function partsWithCode(node: Node): Node[] {
  const parts = childrenOf(node).filter((child) => !withoutTypes(child).type.startsWith('TS'));
  return parts.toSorted((a, b) => a.start - b.start);
}
