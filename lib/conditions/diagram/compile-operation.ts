// Turns one operation into a function of its operands: `price * count` becomes `($0, $1) => $0 * $1`. JavaScript itself can
// then apply any operator, or build any literal, from values that have already been evaluated.

import type { AnyFunction } from '../../support/type-guards.js';
import type { Node } from '../source/parse.js';
import { compileFunction } from './compile-function.js';

/** `source` is the text to which the offsets of the nodes refer. An operand may be a shorthand property, as in `{ id }`. */
export function compileOperation(source: string, operation: Node, operands: readonly Node[]): AnyFunction | undefined {
  const parameters: string[] = [];
  let code = '';
  let position = operation.start;

  for (const [index, operand] of operands.entries()) {
    const parameter = `$${index}`;
    parameters.push(parameter);
    code += source.slice(position, operand.start);
    if (operand.type === 'Property') {
      // `{ id }` becomes `{ id: $0 }`.
      const key = source.slice(operand.start, operand.end);
      code += `${key}:`;
    }
    code += ` ${parameter} `;
    position = operand.end;
  }

  code += source.slice(position, operation.end);
  return compileFunction(parameters, `return (${code});`);
}
