import type * as Acorn from 'acorn';
import { withoutFakes } from '../../support/built-ins.js';
import { tryOr } from '../../support/functions.js';
import { lazyModule } from '../../support/load.js';

const acorn = lazyModule<typeof Acorn>('acorn');
const typescript = lazyModule<{ tsPlugin(): (parser: typeof Acorn.Parser) => typeof Acorn.Parser }>(
  './packages/@sveltejs/acorn-typescript.cjs',
);

export type Node = Acorn.AnyNode;
export type FunctionNode = Acorn.ArrowFunctionExpression | Acorn.FunctionExpression;

export interface ParsedFunction {
  readonly node: FunctionNode;
  /** The text that the nodes' offsets refer to. */
  readonly source: string;
}

const OPTIONS: Acorn.Options = {
  ecmaVersion: 'latest',
  allowImportExportEverywhere: true,
  allowSuperOutsideMethod: true,
  checkPrivateFields: false,
};

/** `undefined` for a bound or native function, and for syntax that the parser does not know. */
export function parseFunction(text: string): ParsedFunction | undefined {
  // A method's text is valid only inside an object.
  for (const source of [`(${text})`, `({${text}})`]) {
    const expression = tryOr(() => withoutFakes(() => acorn().parseExpressionAt(source, 1, OPTIONS)), undefined);
    const [property] = expression?.type === 'ObjectExpression' ? expression.properties : [];
    const node = property?.type === 'Property' ? property.value : expression;
    if (node?.type === 'ArrowFunctionExpression' || node?.type === 'FunctionExpression') return { node, source };
  }
  return undefined;
}

/** A whole file, or `undefined` if it is neither a module nor a script. `comments` gets the places of its comments. */
export function parseProgram(
  code: string,
  { hasTypes = false, comments }: { hasTypes?: boolean; comments?: object[] } = {},
): Node | undefined {
  const parser = hasTypes ? acorn().Parser.extend(typescript().tsPlugin()) : acorn().Parser;
  for (const sourceType of ['module', 'script'] as const) {
    comments?.splice(0);
    const onComment = comments as Acorn.Comment[] | undefined;
    const options = { ...OPTIONS, sourceType, allowReturnOutsideFunction: true, locations: hasTypes, onComment };
    const program = tryOr(() => withoutFakes(() => parser.parse(code, options)), undefined);
    if (program) return program;
  }
  return undefined;
}

export function isFunctionNode(node: Node): boolean {
  return node.type.includes('Function') && !node.type.startsWith('TS');
}

export function childrenOf(node: Node): Node[] {
  // Spelt out, as it runs for every node of every spec file.
  const children: Node[] = [];
  for (const value of Object.values(node) as unknown[]) {
    if (typeof value !== 'object' || value === null) continue;
    if ('type' in value) children.push(value as Node);
    else if (Array.isArray(value)) for (const item of value as (Node | null)[]) if (item?.type) children.push(item);
  }
  return children;
}

/** Visits `node` and, unless `visit` gives `false`, all that is in it. */
export function walk(node: Node, visit: (node: Node) => boolean | void): void {
  if (visit(node) !== false) for (const child of childrenOf(node)) walk(child, visit);
}
