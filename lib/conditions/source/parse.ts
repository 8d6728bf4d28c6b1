import type * as Acorn from 'acorn';
import { lazily } from '../../support/load.js';

const acorn = lazily<typeof Acorn>('acorn');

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
    try {
      const expression = acorn().parseExpressionAt(source, 1, OPTIONS);
      const [property] = expression.type === 'ObjectExpression' ? expression.properties : [];
      const node = property?.type === 'Property' ? property.value : expression;
      if (node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression') return { node, source };
    } catch {
      continue;
    }
  }
  return undefined;
}

export function isFunctionNode(node: Node): boolean {
  return node.type.includes('Function');
}

export function childrenOf(node: Node): Node[] {
  return Object.values(node)
    .flat()
    .filter((value): value is Node => typeof (value as Partial<Node> | null)?.type === 'string');
}

/** Visits `node` and, unless `visit` gives `false`, all that is in it. */
export function walk(node: Node, visit: (node: Node) => boolean | void): void {
  if (visit(node) !== false) for (const child of childrenOf(node)) walk(child, visit);
}
