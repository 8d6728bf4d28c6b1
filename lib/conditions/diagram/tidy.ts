// Undoes what esbuild, tsc and coverage tools do to the text of a function, so that a diagram shows the code much as the
// user wrote it. For example, `(0,import_math.add)(1e3,n2)!==void 0` is printed as `add(1000, n) !== undefined`.

import { callingIteration } from '../../context/current.js';
import { show } from '../../values/printing/print.js';
import { withoutWrapping } from '../source/expressions.js';
import type { Node, ParsedFunction } from '../source/parse.js';
import { OriginalNames } from './original-names.js';
import { type PrintableNode, printTree } from './print-tree.js';
import type { PrintedCondition } from './printed-condition.js';

type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;

/** Returns a function that prints any node of `parsed`. `closureValue` looks up the variables that `parsed` closes over. */
export function tidyPrinter(
  parsed: ParsedFunction,
  closureValue: (name: string) => unknown,
): (node: Node) => PrintedCondition {
  const tidier = new Tidier(parsed, closureValue);
  return (node) => printTree(tidier.tidy(node));
}

class Tidier {
  readonly #source: string;
  readonly #isMinified: boolean;
  readonly #originalNames: OriginalNames;

  constructor(parsed: ParsedFunction, closureValue: (name: string) => unknown) {
    this.#source = parsed.source;
    this.#isMinified = isMinified(parsed);
    const file = callingIteration()?.site?.position?.file;
    this.#originalNames = new OriginalNames(parsed.node, { isMinified: this.#isMinified, file, closureValue });
  }

  /** Returns a tidy copy of the tree. Each node of the copy points to the node that it was made from. */
  tidy(node: Node): PrintableNode {
    const unwrapped = withoutWrapping(node);
    if (unwrapped !== node) return this.tidy(unwrapped);

    const name = this.#nameFor(node);
    if (name !== undefined) return { type: 'Identifier', name, start: 0, end: 0, evaluated: node };
    if (node.type === 'Literal') return { ...node, raw: this.#literalText(node), evaluated: node };

    const copy = this.#copyWithTidyChildren(node);
    if (copy.type === 'Property') restoreShorthand(copy);
    if (copy.type === 'ArrowFunctionExpression') this.#restoreParameterParentheses(copy);
    if (copy.type === 'BinaryExpression' || copy.type === 'LogicalExpression') {
      copy.left = this.#restoreParentheses(copy.left, copy.operator) as typeof copy.left;
      copy.right = this.#restoreParentheses(copy.right, copy.operator) as typeof copy.right;
    }
    return copy;
  }

  /** If `node` was compiled from a single name, as `void 0` is from `undefined`, returns that name. */
  #nameFor(node: Node): string | undefined {
    if (node.type === 'Identifier') return this.#originalNames.ofVariable(node.name);
    const isVoidZero = node.type === 'UnaryExpression' && node.operator === 'void' && node.argument.type === 'Literal';
    if (isVoidZero) return 'undefined';
    return this.#originalNames.ofImport(node);
  }

  /** esbuild changes the quotes of a string, and writes 1000 as `1e3`. */
  #literalText({ value, raw }: NodeOf<'Literal'>): string | undefined {
    const mayBeRewritten = this.#isMinified && (typeof value === 'string' || typeof value === 'number');
    return mayBeRewritten ? show(value, Infinity) : raw;
  }

  #copyWithTidyChildren(node: Node): PrintableNode {
    const tidyIfNode = (value: unknown): unknown => (isNode(value) ? this.tidy(value) : value);
    const copy: Record<string, unknown> = { ...node };
    for (const [field, value] of Object.entries(copy)) {
      // The `b` in `a.b` or `{ b: 1 }` is not a variable, so no compiler has renamed it.
      const isKey = (field === 'property' || field === 'key') && !copy['computed'];
      if (isKey && (value as Node).type === 'Identifier') continue;
      copy[field] = Array.isArray(value) ? value.map(tidyIfNode) : tidyIfNode(value);
    }
    return { ...copy, evaluated: node } as PrintableNode;
  }

  /** The printer would write `(x) => …` as `x => …`. To prevent that, the parentheses become part of the parameter's name. */
  #restoreParameterParentheses(arrow: NodeOf<'ArrowFunctionExpression'>): void {
    const [parameter] = arrow.params;
    if (arrow.params.length !== 1 || parameter?.type !== 'Identifier') return;
    // Minified code does not show whether there were parentheses, and most people write them.
    const hadParentheses = this.#isMinified || this.#source[arrow.start] === '(';
    if (hadParentheses) parameter.name = `(${parameter.name})`;
  }

  /** Keeps the parentheses that the user wrote only for clarity. In minified code, it guesses where they were. */
  #restoreParentheses(operand: Node, operator: string): Node {
    const hasParentheses = this.#source[operand.start - 1] === '(' && this.#source[operand.end] === ')';
    const isAndInsideOr = operator === '||' && operand.type === 'LogicalExpression' && operand.operator === '&&';
    const usuallyHasParentheses = isAndInsideOr || operand.type === 'AwaitExpression';
    if (hasParentheses || (this.#isMinified && usuallyHasParentheses)) {
      return { type: 'ParenthesizedExpression', expression: operand as never, start: 0, end: 0 };
    }
    return operand;
  }
}

/**
 * tsx tells esbuild to remove spaces. The space before the body shows it: `(n)=>n` is minified, and `(n) => n` is not.
 */
function isMinified({ node, source }: ParsedFunction): boolean {
  // In `() => ({})`, the body starts after the parenthesis.
  const head = source.slice(node.start, node.body.start).replace(/\(+$/, '');
  const endsInSpace = /\s$/.test(head);
  return !endsInSpace;
}

/** Prints `{ stack: stack }` as `{ stack }`. */
function restoreShorthand(property: NodeOf<'Property'>): void {
  const { key, value, computed } = property;
  if (computed || key.type !== 'Identifier' || value.type !== 'Identifier') return;
  property.shorthand = key.name === value.name;
}

function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null)?.type === 'string';
}
