// V8 quotes code in some messages, such as "user.nme is not a function". It must not quote the recorder.

import { defineHidden, safeGet } from '../../support/objects.js';
import type { Node } from '../source/parse.js';
import { RECORDER } from './recording.js';

const UNNAMED = '(intermediate value)';
const QUOTED = new RegExp(`\\${RECORDER}\\[(\\d+)\\]( is not a function or its return value|\\(\\.\\.\\.\\))?`, 'g');

/** Gives `error` the message that it would have had with no recording. */
export function restoreMessage(error: unknown, parts: readonly Node[]): void {
  const restore = (text: string): string =>
    text.replace(QUOTED, (quoted, index: string, tail: string | undefined) => {
      const part = parts[Number(index)];
      if (!part) return quoted;
      const isSpreadCall = part.type === 'CallExpression' && tail !== '(...)';
      return isSpreadCall ? quote(part.callee) + (tail ?? '') : quote(part);
    });
  for (const key of ['stack', 'message']) {
    const text = safeGet(error, key);
    if (typeof text === 'string' && text.includes(RECORDER)) defineHidden(error as object, key, restore(text));
  }
}

/** An expression as V8 quotes it. */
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
    case 'MemberExpression': {
      const { object, property, computed, optional } = node;
      const name = property.type === 'Literal' && typeof property.value === 'string' ? property.value : undefined;
      if (!computed || name !== undefined) return `${quote(object)}${optional ? '?.' : '.'}${name ?? quote(property)}`;
      return `${quote(object)}${optional ? '?.' : ''}[${quote(property)}]`;
    }
    case 'CallExpression':
      return `${quote(node.callee)}(...)`;
    case 'TaggedTemplateExpression':
      return `${quote(node.tag)}(...)`;
    case 'ArrayPattern':
    case 'ArrayExpression':
      return `[${node.elements.map(quote).join(',')}]`;
    case 'ObjectExpression':
      return `{${UNNAMED.repeat(node.properties.length)}}`;
    case 'SpreadElement':
      return `(...${quote(node.argument)})`;
    case 'BinaryExpression':
    case 'LogicalExpression':
      return `(${quote(node.left)} ${node.operator} ${quote(node.right)})`;
    case 'SequenceExpression':
      return `(${node.expressions.map(quote).join(' , ')})`;
    case 'UnaryExpression':
      return `(${node.operator}${node.operator.length > 1 ? ' ' : ''}${quote(node.argument)})`;
    case 'UpdateExpression':
      return node.prefix ? `(${node.operator}${quote(node.argument)})` : `(${quote(node.argument)}${node.operator})`;
    case 'TemplateLiteral':
      return node.expressions.map(quote).join('');
    case 'ConditionalExpression':
      return UNNAMED.repeat(3);
    default:
      return UNNAMED;
  }
}
