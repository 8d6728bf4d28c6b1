// Prints a syntax tree on one line with the package astring, and notes where in the line each node is.

import type * as Astring from 'astring';
import { lazyModule } from '../../support/load.js';
import type { Node } from '../source/parse.js';
import { locateParts, type PrintedCondition, type Range } from './printed-condition.js';

/** astring's types leave this export out. */
type AstringModule = typeof Astring & { EXPRESSIONS_PRECEDENCE: Record<string, number> };

const astring = lazyModule<AstringModule>('astring');

/** A copy of a node that was changed for printing. `evaluated` is the original, which has the value. */
export type PrintableNode = Node & { readonly evaluated?: Node };

/** The state that astring passes along as it prints. */
interface Writer {
  output: string;
  write(code: string): void;
}

/** astring's table of the function that prints each type of node. */
type Printers = Record<string, (node: Node, writer: Writer) => void>;

export function printTree(root: PrintableNode): PrintedCondition {
  const ranges = new Map<Node, Range>();
  const options = {
    generator: createPrinters(ranges),
    expressionsPrecedence: createPrecedences(),
    indent: '',
    lineEnd: ' ',
  };
  const text = astring().generate(root, options as never);
  return locateParts(text, ranges, (node: PrintableNode) => node.evaluated);
}

/** Returns printers that work like astring's own, and also add the range of each node to `ranges`. */
function createPrinters(ranges: Map<Node, Range>): Printers {
  const standardPrinters = astring().GENERATOR as unknown as Printers;
  const printers = new Proxy(standardPrinters, {
    get: (_target, type: string) => (node: Node, writer: Writer) => {
      const start = writer.output.length;
      print(type, node, writer);
      ranges.set(node, { start, end: writer.output.length });
    },
  });

  function print(type: string, node: Node, writer: Writer): void {
    const printAsUsual = (): void => standardPrinters[type]?.call(printers, node, writer);
    if (node.type === 'ParenthesizedExpression') {
      // astring has no printer for this type.
      writer.write('(');
      printers[node.expression.type]?.(node.expression, writer);
      writer.write(')');
    } else if (node.type === 'BinaryExpression' && node.operator === 'in') {
      // astring puts parentheses around every `a in b`, though only the head of a for loop needs them.
      printWithoutParentheses(writer, printAsUsual);
    } else {
      printAsUsual();
    }
  }

  return printers;
}

/** Returns astring's precedences, changed so that it adds no parentheses around three more types of node. */
function createPrecedences(): Record<string, number | undefined> {
  const standard = astring().EXPRESSIONS_PRECEDENCE;
  const highest = standard['Identifier'];
  return { ...standard, Literal: highest, ObjectExpression: highest, ParenthesizedExpression: highest };
}

function printWithoutParentheses(writer: Writer, print: () => void): void {
  // The "(" must never reach the output, or the ranges inside would be off by one. So `write` is replaced with a
  // function that ignores the first write, which is the "(", and puts the real `write` back.
  const { write } = writer;
  writer.write = () => {
    writer.write = write;
  };
  print();
  // The last character is the ")".
  writer.output = writer.output.slice(0, -1);
}
