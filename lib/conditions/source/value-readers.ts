// Follows a value forwards through a condition, to tell whether any code reads it. Waiting for a value, storing it and
// putting it in a list only move the value. Any other use, such as a test or a call with the value, reads it.

import { withoutWrapping } from './expressions.js';
import { calledName, calleeName, namesDeclaredBy, wordsOf } from './names.js';
import {
  asFunctionNode,
  type CallNode,
  childrenOf,
  type FunctionNode,
  isFunctionNode,
  type Node,
  nodesIn,
} from './parse.js';

/** How the value is packed in the expression that holds it. */
interface Packing {
  /** The value's index in each list around it, outermost first. An index that is not known is `undefined`. */
  readonly indexes: readonly (number | undefined)[];
  /** True in a result of `Promise.allSettled`. Such a result is truthy, whatever it holds. */
  readonly isSettled: boolean;
}

/** The functions of `Promise` whose result has the shape of their argument. */
const KEEPS_SHAPE = new Set(['all', 'allSettled', 'resolve']);
/** A variable may be packed into itself, as in `list = [list]`. Past this depth, the value counts as read. */
const MAX_LIST_DEPTH = 4;

export class ValueReaders {
  readonly #condition: FunctionNode;
  readonly #nodes: readonly Node[];
  readonly #parents = new Map<Node, Node>();
  /** The variables that the current search has followed. */
  readonly #followed = new Set<string>();

  constructor(condition: FunctionNode) {
    this.#condition = condition;
    this.#nodes = nodesIn(condition);
    for (const node of this.#nodes) {
      for (const child of childrenOf(node)) this.#parents.set(child, node);
    }
  }

  /** Whether the value of `expression` is read. A value that the condition returns is read by the verdict. */
  isRead(expression: Node, { isSettled }: { isSettled: boolean }): boolean {
    this.#followed.clear();
    return this.#isRead(expression, { indexes: [], isSettled });
  }

  #isRead(node: Node, packing: Packing): boolean {
    const parent = this.#parents.get(node);
    if (!parent || packing.indexes.length > MAX_LIST_DEPTH) return true;
    switch (parent.type) {
      case 'ExpressionStatement':
        return false;
      case 'AwaitExpression':
      case 'ChainExpression':
        return this.#isRead(parent, packing);
      case 'SequenceExpression':
        return node === parent.expressions.at(-1) && this.#isRead(parent, packing);
      case 'ConditionalExpression':
        return node === parent.test || this.#isRead(parent, packing);
      case 'LogicalExpression':
        return node === parent.left || this.#isRead(parent, packing);
      case 'SpreadElement':
        return this.#isRead(parent, unpacked(packing));
      case 'ArrayExpression': {
        const hasSpread = parent.elements.some((item) => item?.type === 'SpreadElement');
        const index = hasSpread ? undefined : (parent.elements as unknown[]).indexOf(node);
        return this.#isRead(parent, packed(packing, index));
      }
      case 'VariableDeclarator':
        return node === parent.init && this.#isTargetRead(parent.id, packing);
      case 'AssignmentExpression':
        if (parent.operator !== '=') return true;
        return node === parent.right && (this.#isTargetRead(parent.left, packing) || this.#isRead(parent, packing));
      case 'ForOfStatement': {
        const { left } = parent;
        const target = left.type === 'VariableDeclaration' ? (left.declarations[0]?.id as Node) : left;
        return node === parent.right && this.#isTargetRead(target, unpacked(packing));
      }
      case 'ReturnStatement':
        return this.#isResultRead(this.#functionAround(parent), packing);
      case 'ArrowFunctionExpression':
        return node === parent.body && this.#isResultRead(parent, packing);
      case 'FunctionExpression':
      case 'FunctionDeclaration':
      case 'ArrayPattern':
        // The name is being declared here.
        return false;
      case 'MemberExpression':
        return node !== parent.object || parent.computed || this.#isReadThroughMember(parent, packing);
      case 'CallExpression':
        return node === parent.callee || this.#isArgumentRead(parent, packing);
      default:
        return true;
    }
  }

  /** For `value.name`, and for `value.name(…)`. */
  #isReadThroughMember(member: Node, packing: Packing): boolean {
    const name = calleeName(member);
    const isList = packing.indexes.length > 0;
    if (isList && (name === 'length' || name === 'push')) return false;

    const call = this.#parents.get(member);
    if (call?.type !== 'CallExpression' || call.callee !== member) return true;
    if (name === 'catch' || name === 'finally') return this.#isRead(call, packing);
    if (name !== 'then') return true;

    const [firstArgument] = call.arguments;
    const callback = firstArgument && asFunctionNode(withoutWrapping(firstArgument));
    if (!callback) return true;
    const [parameter] = callback.params;
    return parameter !== undefined && this.#isTargetRead(parameter, packing);
  }

  #isArgumentRead(call: CallNode, packing: Packing): boolean {
    const name = calledName(call);
    if (name === 'allSettled' && this.#readsOnlyStatus()) return false;
    if (wordsOf(call).at(-2) === 'Promise' && KEEPS_SHAPE.has(name)) {
      return this.#isRead(call, { ...packing, isSettled: packing.isSettled || name === 'allSettled' });
    }
    if (name === 'push' && call.callee.type === 'MemberExpression') {
      return this.#isTargetRead(call.callee.object, packed(packing));
    }
    return true;
  }

  /** A promise of `false` is fulfilled too, so the `status` of its result says nothing about the value. */
  #readsOnlyStatus(): boolean {
    const hasName = (name: string): boolean =>
      this.#nodes.some((node) => node.type === 'Identifier' && node.name === name);
    return hasName('status') && !hasName('value');
  }

  /** `target` is a variable or a pattern that receives the value. */
  #isTargetRead(target: Node, packing: Packing): boolean {
    if (target.type === 'Identifier') {
      return this.#someMention(target.name, JSON.stringify(packing), (mention) => this.#isRead(mention, packing));
    }
    if (target.type !== 'ArrayPattern') return true;

    const [index] = packing.indexes;
    const hasRest = target.elements.at(-1)?.type === 'RestElement';
    const receivers = index === undefined || hasRest ? target.elements : [target.elements[index]];
    return receivers.some((receiver) => receiver && this.#isTargetRead(receiver, unpacked(packing)));
  }

  /** For a value that `fn` returns. */
  #isResultRead(fn: Node, packing: Packing): boolean {
    if (fn === this.#condition) return !packing.isSettled;
    if (fn.type !== 'FunctionDeclaration' || !fn.id) return this.#isResultOfUseRead(fn, packing);
    return this.#isResultOfNameRead(fn.id.name, packing);
  }

  #isResultOfNameRead(name: string, packing: Packing): boolean {
    const isRead = (mention: Node): boolean => this.#isResultOfUseRead(mention, packing);
    return this.#someMention(name, `result ${JSON.stringify(packing)}`, isRead);
  }

  /** `use` is a function that returns the value, or a mention of such a function's name. */
  #isResultOfUseRead(use: Node, packing: Packing): boolean {
    const parent = this.#parents.get(use);
    if (parent?.type === 'FunctionDeclaration') return false;
    if (parent?.type === 'VariableDeclarator' && parent.id.type === 'Identifier') {
      return use === parent.init && this.#isResultOfNameRead(parent.id.name, packing);
    }
    if (parent?.type !== 'CallExpression') return true;
    if (use === parent.callee) return this.#isRead(parent, packing);
    if (withoutWrapping(parent) === use) return this.#isResultOfUseRead(parent, packing);

    const name = calledName(parent);
    if (name === 'forEach') return false;
    if (name === 'then') return this.#isRead(parent, packing);
    if (name === 'map' || name === 'from') return this.#isRead(parent, packed(packing));
    if (name === 'flatMap') return this.#isRead(parent, packed(unpacked(packing)));
    return true;
  }

  /**
   * Whether some mention of a variable reads the value. Scopes are ignored, so another variable of the same name can
   * only make the value count as read. Each name is followed once for each `purpose`, so that the search ends.
   */
  #someMention(name: string, purpose: string, isRead: (mention: Node) => boolean): boolean {
    // Code outside the condition may read a variable that is declared outside it.
    if (!this.#isLocal(name)) return true;
    const key = `${name} ${purpose}`;
    if (this.#followed.has(key)) return false;
    this.#followed.add(key);
    return this.#nodes.some((node) => this.#isMention(node, name) && isRead(node));
  }

  #isLocal(name: string): boolean {
    return this.#nodes.some((node) => {
      if (node.type === 'VariableDeclarator') return namesDeclaredBy(node).includes(name);
      const fn = asFunctionNode(node);
      if (!fn || fn === this.#condition) return false;
      return [fn, ...fn.params].flatMap(namesDeclaredBy).includes(name);
    });
  }

  /** The name of a property is no mention of a variable. */
  #isMention(node: Node, name: string): boolean {
    if (node.type !== 'Identifier' || node.name !== name) return false;
    const parent = this.#parents.get(node);
    if (parent?.type === 'MemberExpression') return parent.computed || node === parent.object;
    if (parent?.type === 'Property') return parent.computed || node === parent.value;
    return true;
  }

  #functionAround(node: Node): Node {
    const parent = this.#parents.get(node) as Node;
    return isFunctionNode(parent) ? parent : this.#functionAround(parent);
  }
}

function packed(packing: Packing, index?: number): Packing {
  return { ...packing, indexes: [index, ...packing.indexes] };
}

function unpacked(packing: Packing): Packing {
  return { ...packing, indexes: packing.indexes.slice(1) };
}
