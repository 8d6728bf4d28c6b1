// V8 quotes code in some error messages, such as "user.nme is not a function". In an instrumented condition it quotes the
// recorder instead: "$blockspec[2](...).nme is not a function". This file puts the user's code back into such a message.

import { defineHidden, safeGet } from '../../support/objects.js';
import type { Node } from '../source/parse.js';
import { RECORDER_VARIABLE } from './recording.js';

/** V8 writes this for an expression that it does not quote. */
const UNQUOTED = '(intermediate value)';
/**
 * Matches `$blockspec[2]`, and captures the number of the part. It also captures the suffix that V8 adds for a call, in
 * either of these forms:
 *
 *   $blockspec[2](...)
 *   $blockspec[2] is not a function or its return value       (which V8 follows with "is not iterable")
 */
const QUOTED_RECORDER = new RegExp(
  `\\${RECORDER_VARIABLE}\\[(\\d+)\\]( is not a function or its return value|\\(\\.\\.\\.\\))?`,
  'g',
);

/**
 * Changes the message and stack of `error` to what they would be without recording. `$blockspec[2]` stands for
 * `parts[2]`.
 */
export function restoreMessage(error: unknown, parts: readonly Node[]): void {
  for (const key of ['stack', 'message']) {
    const text = safeGet(error, key);
    const quotesRecorder = typeof text === 'string' && text.includes(RECORDER_VARIABLE);
    if (quotesRecorder) defineHidden(error as object, key, restoreQuotes(text, parts));
  }
}

function restoreQuotes(text: string, parts: readonly Node[]): string {
  return text.replace(QUOTED_RECORDER, (match, number: string, suffix: string = '') => {
    const part = parts[Number(number)];
    if (!part) return match;
    // For `[...f()]`, V8 would write "f is not a function or its return value is not iterable". So the suffix stays,
    // and only the callee is quoted.
    const isSpreadCall = part.type === 'CallExpression' && suffix !== '(...)';
    return isSpreadCall ? quote(part.callee) + suffix : quote(part);
  });
}

/** Prints an expression exactly as V8 does in its messages, however odd that is. */
function quote(node: Node | null): string {
  switch (node?.type) {
    case 'Identifier':
      return node.name;
    case 'PrivateIdentifier':
      return `#${node.name}`;
    case 'ThisExpression':
      return 'this';
    case 'Literal':
      return typeof node.value === 'string' ? `"${node.value}"` : String(node.raw);
    case 'AssignmentExpression':
      return quote(node.left);
    case 'MemberExpression':
      return quoteMember(node);
    case 'CallExpression':
      return `${quote(node.callee)}(...)`;
    case 'TaggedTemplateExpression':
      return `${quote(node.tag)}(...)`;
    case 'ArrayPattern':
    case 'ArrayExpression':
      return `[${quoteAll(node.elements, ',')}]`;
    case 'ObjectExpression':
      return `{${UNQUOTED.repeat(node.properties.length)}}`;
    case 'SpreadElement':
      return `(...${quote(node.argument)})`;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return `(${quote(node.left)} ${node.operator} ${quote(node.right)})`;
    case 'SequenceExpression':
      return `(${quoteAll(node.expressions, ' , ')})`;
    case 'UnaryExpression': {
      const isKeyword = node.operator.length > 1;
      const space = isKeyword ? ' ' : '';
      return `(${node.operator}${space}${quote(node.argument)})`;
    }
    case 'UpdateExpression': {
      const argument = quote(node.argument);
      return node.prefix ? `(${node.operator}${argument})` : `(${argument}${node.operator})`;
    }
    case 'TemplateLiteral':
      return quoteAll(node.expressions, '');
    case 'ConditionalExpression':
      // V8 writes the placeholder once for the test, and once for each branch.
      return UNQUOTED.repeat(3);
    default:
      return UNQUOTED;
  }
}

function quoteAll(nodes: readonly (Node | null)[], separator: string): string {
  return nodes.map(quote).join(separator);
}

function quoteMember({ object, property, computed, optional }: Extract<Node, { type: 'MemberExpression' }>): string {
  const dot = optional ? '?.' : '.';
  if (!computed) return quote(object) + dot + quote(property);
  // V8 quotes `a['b']` as `a.b`.
  if (property.type === 'Literal' && typeof property.value === 'string') return quote(object) + dot + property.value;
  const bracket = optional ? '?.[' : '[';
  return `${quote(object)}${bracket}${quote(property)}]`;
}
