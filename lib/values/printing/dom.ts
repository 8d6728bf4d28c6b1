// Prints a DOM node as its markup. Its properties are the internals of jsdom, or of a framework such as React.

import { tryOr } from '../../support/functions.js';
import { hasMethod } from '../../support/type-guards.js';
import { className, prototypeOf } from '../describing/classes.js';
import { isDouble } from '../describing/doubles.js';
import type { Print } from './instance-text.js';

const ELEMENT = 1;
const TEXT = 3;
const COMMENT = 8;
const DOCUMENT = 9;
const FRAGMENT = 11;
const LIST_CLASSES = ['NodeList', 'HTMLCollection'];
const MAX_LISTED_NODES = 20;

interface DomNode {
  readonly nodeType: number;
  readonly nodeName: string;
  readonly outerHTML: string;
  readonly data: string;
  readonly childNodes: ArrayLike<DomNode>;
}

/** Returns `undefined` unless `value` is a node or a list of nodes. */
export function domText(value: object, print: Print): string | undefined {
  if (isDouble(value)) return undefined;
  return tryOr(() => listText(value, print) ?? nodeText(value, print), undefined);
}

function listText(value: object, print: Print): string | undefined {
  const name = className(value);
  if (!LIST_CLASSES.includes(name)) return undefined;
  const nodes = value as ArrayLike<DomNode>;
  if (typeof nodes.length !== 'number') return undefined;
  return `${name}(${nodes.length}) [${markupOf(nodes, print).join(', ')}]`;
}

function nodeText(value: object, print: Print): string | undefined {
  // In jsdom, some elements are proxies. The prototype is asked, so that no `get` trap of a user's proxy runs.
  const isNode = hasMethod(prototypeOf(value), 'compareDocumentPosition');
  if (!isNode) return undefined;
  const node = value as DomNode;
  switch (node.nodeType) {
    case ELEMENT:
      return node.outerHTML;
    case TEXT:
      return `#text ${print(node.data)}`;
    case COMMENT:
      return `<!--${node.data}-->`;
    case DOCUMENT:
    case FRAGMENT:
      return [node.nodeName, ...markupOf(node.childNodes, print)].join(' ');
    default:
      return node.nodeName;
  }
}

function markupOf(nodes: ArrayLike<DomNode>, print: Print): (string | undefined)[] {
  const length = Math.min(nodes.length, MAX_LISTED_NODES);
  return Array.from({ length }, (_item, index) => nodeText(nodes[index] as DomNode, print));
}
