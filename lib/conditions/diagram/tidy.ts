import { isBuiltin } from 'node:module';
import { callingIteration } from '../../context/current.js';
import { perFile } from '../../context/source-files.js';
import { isObject } from '../../support/type-guards.js';
import { show } from '../../values/printing/print.js';
import { type Node, type ParsedFunction, walk } from '../source/parse.js';
import { withoutWrapping } from '../source/written.js';
import { printCondition, type Printed, type Tidied } from './condition-text.js';

const wordsIn = perFile((text) => new Set(text.match(/[\p{ID_Continue}$]+/gu)));

/** Gives the function that prints a part of `parsed`, as it was likely typed. */
export function tidyPrinter(parsed: ParsedFunction, closureValue: (name: string) => unknown): (node: Node) => Printed {
  const tidier = new Tidier(parsed, callingIteration()?.site?.position?.file, closureValue);
  return (node) => printCondition(tidier.tidy(node));
}

/** Undoes what esbuild, tsc and coverage tools do to a function's text. */
class Tidier {
  readonly #source: string;
  readonly #isMinified: boolean;
  readonly #file: string | undefined;
  readonly #closureValue: (name: string) => unknown;
  /** In `{ stack: stack2 }`, the key tells the name that esbuild had to number. */
  readonly #keys = new Map<string, string>();

  /** `file` holds the text as it was typed. */
  constructor({ node, source }: ParsedFunction, file: string | undefined, closureValue: (name: string) => unknown) {
    this.#source = source;
    this.#isMinified = !/\s$/.test(source.slice(node.start, node.body.start).replace(/\(+$/, ''));
    this.#file = file;
    this.#closureValue = closureValue;
    walk(node, (part) => {
      if (part.type !== 'Property' || part.key.type !== 'Identifier' || part.value.type !== 'Identifier') return;
      if (new RegExp(`^${part.key.name.replaceAll('$', '\\$')}\\d+$`).test(part.value.name))
        this.#keys.set(part.value.name, part.key.name);
    });
  }

  tidy(node: Node): Tidied {
    const named = (name: string): Tidied => ({ type: 'Identifier', name, start: 0, end: 0, origin: node });
    const inner = withoutWrapping(node);
    if (inner !== node) return this.tidy(inner);
    if (node.type === 'Identifier') return named(this.#typedName(node.name));
    if (node.type === 'UnaryExpression' && node.operator === 'void' && node.argument.type === 'Literal')
      return named('undefined');
    if (node.type === 'Literal') return { ...node, raw: this.#typedLiteral(node.value) ?? node.raw, origin: node };
    if (
      node.type === 'MemberExpression' &&
      node.object.type === 'Identifier' &&
      node.property.type === 'Identifier' &&
      !node.computed
    ) {
      const module = this.#moduleName(node.object.name);
      if (module !== undefined) return named(node.property.name === 'default' ? module : node.property.name);
    }

    const copy: Record<string, unknown> = { ...node };
    const isNode = (value: unknown): value is Node => typeof (value as Partial<Node> | null)?.type === 'string';
    const tidied = (value: unknown): unknown => (isNode(value) ? this.tidy(value) : value);
    for (const [key, value] of Object.entries(copy)) {
      const isName =
        (key === 'property' || key === 'key') && !copy['computed'] && (value as Node).type === 'Identifier';
      if (!isName) copy[key] = Array.isArray(value) ? value.map(tidied) : tidied(value);
    }
    return this.#restyle({ ...copy, origin: node } as Tidied);
  }

  #restyle(node: Tidied): Tidied {
    if (
      node.type === 'Property' &&
      node.key.type === 'Identifier' &&
      node.value.type === 'Identifier' &&
      !node.computed
    ) {
      node.shorthand = node.key.name === node.value.name;
    }
    if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') {
      Object.assign(node, {
        left: this.#bracketed(node.left, node.operator),
        right: this.#bracketed(node.right, node.operator),
      });
    }
    if (node.type === 'ArrowFunctionExpression' && node.params.length === 1 && node.params[0]?.type === 'Identifier') {
      if (this.#isMinified || this.#source[node.start] === '(') node.params[0].name = `(${node.params[0].name})`;
    }
    return node;
  }

  /** Keeps the brackets that were typed for clarity. Where a compiler has dropped them, puts back the usual ones. */
  #bracketed(operand: Node, operator: string): Node {
    const isUsual =
      operand.type === 'AwaitExpression' ||
      (operator === '||' && operand.type === 'LogicalExpression' && operand.operator === '&&');
    const isTyped = this.#source[operand.start - 1] === '(' && this.#source[operand.end] === ')';
    return isTyped || (this.#isMinified && isUsual)
      ? { type: 'ParenthesizedExpression', expression: operand as never, start: 0, end: 0 }
      : operand;
  }

  #typedName(name: string): string {
    if (!this.#isMinified || !/\d$/.test(name)) return name;
    const words = (this.#file && wordsIn(this.#file)) || new Set();
    if (words.has(name)) return name;
    for (let shorter = name; /\d$/.test(shorter);) {
      shorter = shorter.slice(0, -1);
      if (this.#keys.get(name) === shorter || words.has(shorter)) return shorter;
    }
    return name;
  }

  #typedLiteral(value: unknown): string | undefined {
    return this.#isMinified && (typeof value === 'string' || typeof value === 'number')
      ? show(value, Infinity)
      : undefined;
  }

  /** For the object through which compiled code reaches an import, the likely name of its default export. */
  #moduleName(name: string): string | undefined {
    const [, byEsbuild, byTsc] = /^(?:import_(\w+?)\d*|(\w+)_\d+|exports)$/.exec(name) ?? [];
    const module = (byEsbuild ?? byTsc)?.replace(/^node_|_[cm]?[jt]s$/g, '');
    if (byEsbuild && this.#isMinified) return module;
    if (!byTsc && name !== 'exports') return undefined;
    const value = this.#closureValue(name);
    const isModule =
      isObject(value) &&
      (Object.hasOwn(value, '__esModule') || Object.hasOwn(value, Symbol.toStringTag) || isBuiltin(module ?? ''));
    return isModule ? (module ?? 'default') : undefined;
  }
}
