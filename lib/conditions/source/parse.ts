// Parses JavaScript with acorn, and walks the syntax trees. acorn is loaded only when something is first parsed.

import type * as Acorn from 'acorn';
import { withoutFakes } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';

type TypeScriptPlugin = { tsPlugin(): (parser: typeof Acorn.Parser) => typeof Acorn.Parser };

const acorn = lazyModule<typeof Acorn>('acorn');
const typescript = lazyModule<TypeScriptPlugin>('./packages/@sveltejs/acorn-typescript.cjs');

export type Node = Acorn.AnyNode;
export type FunctionNode = Acorn.ArrowFunctionExpression | Acorn.FunctionExpression;
export type CallNode = Acorn.CallExpression;

export interface ParsedFunction {
  readonly node: FunctionNode;
  /** The text that the nodes' offsets refer to. */
  readonly source: string;
}

/**
 * A function is parsed without the module or class around it, so `super`, `#private` and the like are allowed anywhere.
 */
const OPTIONS: Acorn.Options = {
  ecmaVersion: 'latest',
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
};

/** Returns `undefined` for a bound or native function, and for syntax that the parser does not know. */
export function parseFunction(text: string): ParsedFunction | undefined {
  // A method's text, such as `isEmpty() { … }`, is valid only inside an object.
  return parseInParentheses(text) ?? parseInParentheses(`{${text}}`);
}

function parseInParentheses(text: string): ParsedFunction | undefined {
  const source = `(${text})`;
  const offsetOfText = 1;
  const expression = tryParsing(() => acorn().parseExpressionAt(source, offsetOfText, OPTIONS));
  // For a method that was put inside an object, the function is the value of the only property.
  const property = expression?.type === 'ObjectExpression' ? expression.properties[0] : undefined;
  const node = property?.type === 'Property' ? property.value : expression;
  if (node?.type === 'ArrowFunctionExpression' || node?.type === 'FunctionExpression') return { node, source };
  return undefined;
}

interface ProgramOptions {
  /** Accept TypeScript, and give each node its line and column. */
  hasTypes?: boolean;
  /** An array that is filled with the file's comments. */
  comments?: object[];
}

/** Parses a whole file. Returns `undefined` if it is neither a valid module nor a valid script. */
export function parseProgram(code: string, { hasTypes = false, comments }: ProgramOptions = {}): Node | undefined {
  const parser = hasTypes ? acorn().Parser.extend(typescript().tsPlugin()) : acorn().Parser;
  return parseAsModuleOrScript((options) => {
    // An attempt that failed may have left comments behind.
    comments?.splice(0);
    const onComment = comments as Acorn.Comment[] | undefined;
    return parser.parse(code, { ...options, locations: hasTypes, onComment });
  });
}

function parseAsModuleOrScript<Result>(parse: (options: Acorn.Options) => Result): Result | undefined {
  for (const sourceType of ['module', 'script'] as const) {
    const result = tryParsing(() => parse({ ...OPTIONS, sourceType, allowReturnOutsideFunction: true }));
    if (result) return result;
  }
  return undefined;
}

/** The landmarks of a file are its calls, imports and declarations. They are enough to find its conditions. */
const LANDMARK_TYPES = new Set([
  'CallExpression',
  'ClassDeclaration',
  'FunctionDeclaration',
  'ImportDeclaration',
  'ImportExpression',
  'VariableDeclarator',
]);

/** acorn calls `finishNode` for each node. Its plugins rely on that method, but its types leave it out. */
type ParserClass<Extra = object> = new (
  options: Acorn.Options,
  code: string,
) => Extra & { parse(): Node; finishNode(node: Node, type: string): Node };

let LandmarkParser: ParserClass<{ readonly landmarks: Node[] }> | undefined;

/** Parses a file of JavaScript, and returns what `landmarksIn` would. Collecting during the parse saves a walk of the tree. */
export function parseLandmarks(code: string): Node[] | undefined {
  return parseAsModuleOrScript((options) => {
    LandmarkParser ??= defineLandmarkParser();
    const parser = new LandmarkParser(options, code);
    parser.parse();
    return parser.landmarks;
  });
}

function defineLandmarkParser(): ParserClass<{ readonly landmarks: Node[] }> {
  return class extends (acorn().Parser as unknown as ParserClass) {
    readonly landmarks: Node[] = [];

    override finishNode(node: Node, type: string): Node {
      if (LANDMARK_TYPES.has(type)) this.landmarks.push(node);
      return super.finishNode(node, type);
    }
  };
}

/** Returns the landmarks in the order in which the parser finishes them: each comes after those inside it. */
export function landmarksIn(program: Node): Node[] {
  const landmarks: Node[] = [];
  function collect(node: Node): void {
    for (const child of childrenOf(node)) collect(child);
    if (LANDMARK_TYPES.has(node.type)) landmarks.push(node);
  }
  collect(program);
  return landmarks;
}

function tryParsing<Result>(parse: () => Result): Result | undefined {
  return tryOr(() => withoutFakes(parse), undefined);
}

/** True for an arrow function, a function expression and a function declaration, but not for the type of a function. */
export function isFunctionNode(node: Node): boolean {
  return node.type.includes('Function') && !node.type.startsWith('TS');
}

/** Returns `node` if it is a function. */
export function asFunctionNode(node: Node | null | undefined): FunctionNode | undefined {
  return node && isFunctionNode(node) ? (node as FunctionNode) : undefined;
}

export function childrenOf(node: Node): Node[] {
  // Callees are made of these nodes, and each callee in a spec file is read several times.
  if (node.type === 'MemberExpression') return [node.object, node.property];
  if (node.type === 'SequenceExpression') return [...node.expressions];

  // These are plain loops, because this runs for every node of every condition.
  const children: Node[] = [];
  for (const value of Object.values(node) as unknown[]) {
    if (typeof value !== 'object' || value === null) continue;
    if ('type' in value) {
      children.push(value as Node);
    } else if (Array.isArray(value)) {
      for (const item of value as (Node | null)[]) {
        if (item?.type) children.push(item);
      }
    }
  }
  return children;
}

/** Visits `node` and everything in it. If `visit` returns `false` for a node, the children of that node are skipped. */
export function walk(node: Node, visit: (node: Node) => boolean | void): void {
  if (visit(node) === false) return;
  for (const child of childrenOf(node)) walk(child, visit);
}

/** `root` and every node in it, including the nodes of inner functions. */
export function nodesIn(root: Node): Node[] {
  const nodes: Node[] = [];
  walk(root, (node) => {
    nodes.push(node);
  });
  return nodes;
}

/** Turns `node` into another node in place, so that its parent need not be known. */
export function replaceNode(node: Node, replacement: object): void {
  for (const key of Object.keys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, replacement);
}
