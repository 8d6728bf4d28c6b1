import type * as Astring from 'astring';
import { lazyModule } from '../../support/load.js';
import type { Node } from '../source/parse.js';

const astring = lazyModule<typeof Astring>('astring');

interface Writer {
  output: string;
  write(code: string): void;
}

type Printers = Record<string, (node: Node, writer: Writer) => void>;

/** A part of a condition that has a value worth showing. */
export interface Part {
  /** The node that was evaluated. */
  readonly node: Node;
  readonly text: string;
  /** The offset in the whole text under which its value hangs. */
  readonly anchor: number;
}

/** An expression on one line. Its parts come innermost first. */
export interface Printed {
  readonly text: string;
  readonly parts: readonly Part[];
}

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A node as the user would have typed it. `origin` is the one that was evaluated. */
export type Tidied = Node & { readonly origin?: Node };

/** Prints an expression with normal spacing. */
export function printCondition(root: Tidied): Printed {
  const ranges = new Map<Tidied, Range>();
  const generator: Printers = new Proxy(astring().GENERATOR as unknown as Printers, {
    get: (plain, type: string) =>
      function (this: unknown, node: Tidied, writer: Writer): void {
        const start = writer.output.length;
        const print = (): unknown => plain[type]?.call(this, node, writer);
        if (node.type === 'ParenthesizedExpression') {
          writer.write('(');
          generator[node.expression.type]?.(node.expression, writer);
          writer.write(')');
        } else if (node.type === 'BinaryExpression' && node.operator === 'in') withoutBrackets(writer, print);
        else print();
        ranges.set(node, { start, end: writer.output.length });
      },
  });
  const { generate, EXPRESSIONS_PRECEDENCE: usual } = astring() as typeof Astring & {
    EXPRESSIONS_PRECEDENCE: Record<string, number>;
  };
  const tightest = usual['Identifier'];
  const expressionsPrecedence = {
    ...usual,
    Literal: tightest,
    ObjectExpression: tightest,
    ParenthesizedExpression: tightest,
  };
  const text = generate(root, { generator, expressionsPrecedence, indent: '', lineEnd: ' ' } as never);
  return partsIn(text, ranges, (node: Tidied) => node.origin);
}

/** `ranges` says where each node stands in `text`, and `originOf` which node was evaluated for it. */
export function partsIn(
  text: string,
  ranges: ReadonlyMap<Node, Range>,
  originOf: (node: Node) => Node | undefined,
): Printed {
  const after = (node: Node, token: string): number => text.indexOf(token, ranges.get(node)?.end);

  const anchorOf = (node: Node): number | undefined => {
    switch (node.type) {
      case 'MemberExpression':
        return node.computed ? after(node.object, '[') : ranges.get(node.property)?.start;
      case 'CallExpression':
        return isName(node.callee) ? anchorOf(node.callee) : after(node.callee, '(');
      case 'BinaryExpression':
      case 'LogicalExpression':
        return after(node.left, node.operator);
      case 'ConditionalExpression':
        return after(node.test, '?');
      case 'UnaryExpression':
        return node.argument.type === 'Literal' ? undefined : ranges.get(node)?.start;
      case 'ObjectExpression':
        return ranges.get(node)?.start;
      case 'TemplateLiteral':
        return node.expressions.length > 0 ? ranges.get(node)?.start : undefined;
      case 'Identifier':
        return ['undefined', 'NaN', 'Infinity'].includes(node.name) ? undefined : ranges.get(node)?.start;
      case 'AwaitExpression':
      case 'NewExpression':
      case 'TaggedTemplateExpression':
      case 'UpdateExpression':
        return ranges.get(node)?.start;
      default:
        return undefined;
    }
  };
  const parts = [...ranges].flatMap(([node, { start, end }]) => {
    const anchor = anchorOf(node);
    const origin = originOf(node);
    return origin && anchor !== undefined ? { node: origin, text: text.slice(start, end), anchor } : [];
  });
  // Only a template literal can hold a line break. The symbol is as wide, so no anchor moves.
  return { text: text.replace(/\r|\n/g, '↵').replaceAll('\t', ' '), parts };
}

function isName(node: Node): boolean {
  return node.type === 'Identifier' || (node.type === 'MemberExpression' && !node.computed);
}

/** The printer puts every `in` between brackets, which only a for loop needs. */
function withoutBrackets(writer: Writer, print: () => unknown): void {
  writer.write = () => Reflect.deleteProperty(writer, 'write');
  print();
  writer.output = writer.output.slice(0, -1);
}
