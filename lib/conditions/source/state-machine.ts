// For ES5, a compiler turns an async function into a state machine. tsc turns `return (await load()) === 1` into:
//
//   function (context) {
//     switch (context.label) {
//       case 0: return [4, load()];               // 4 means "await"
//       case 1: return [2, context.sent() === 1]; // 2 means "return", and sent() is the awaited value
//     }
//   }
//
// Babel writes `return load()` for the first case. For the second it writes
// `return context.abrupt('return', context.sent === 1)`, or in newer versions `return context.a(2, context.v === 1)`.
// This file turns such a machine back into plain statements.

import { childrenOf, type FunctionNode, isFunctionNode, type Node, replaceNode, walk } from './parse.js';

// The patterns below are for the text after a `return`, without spaces, comments and the name of the context.

/** Any instruction to the machine, such as `[3,5]` or `.abrupt("continue",5)`. */
const INSTRUCTION = /^(?:\[\d|\.a\(|\.abrupt\(|\.stop\(|\.f(?:inish)?\()/;
/** `[2,value]`, `.a(2,value)` or `.abrupt("return",value)`. */
const RETURN_INSTRUCTION = /^(?:\[2|\.a\(2|\.abrupt\(["']return)/;
const AWAIT_INSTRUCTION = /^\[4/;
/** Babel ends every machine with this, whether or not the function can reach its end. */
const STOP_INSTRUCTION = '.stop()';

const SPACES_AND_COMMENTS = /\s|\/\*.*?\*\//g;
/** The types of the nodes that make up the machine itself, as opposed to the code in its cases. */
const MACHINE_STRUCTURE = new Set(['BlockStatement', 'WhileStatement', 'SwitchStatement', 'SwitchCase']);

/**
 * Returns the statements of all the machine's cases, one after the other. The jumps between cases are lost, so the
 * result does not show which statements were in a branch. Every `return` of the async function is kept.
 */
export function flattenStateMachine(machine: FunctionNode, source: string): Node[] {
  const statements = statementsInCases(machine.body);
  const restorer = new StatementRestorer(machine, source);
  for (const statement of statements) restorer.restore(statement);
  return statements;
}

function statementsInCases(node: Node): Node[] {
  if (!MACHINE_STRUCTURE.has(node.type)) return [node];
  return childrenOf(node).filter(isStatementOrCase).flatMap(statementsInCases);
}

function isStatementOrCase({ type }: Node): boolean {
  return type.endsWith('Statement') || type.endsWith('Declaration') || type === 'SwitchCase';
}

/** Rewrites the statements of one machine in place. It must get them in order. */
class StatementRestorer {
  readonly #source: string;
  readonly #contextName: string;
  /** The expression that the machine awaited last. */
  #awaited: Node | undefined;
  #hasBranches = false;

  constructor({ params: [context] }: FunctionNode, source: string) {
    this.#source = source;
    this.#contextName = context?.type === 'Identifier' ? context.name : '';
  }

  restore(statement: Node): void {
    this.#restoreAwaits(statement);
    walk(statement, (node) => {
      if (node.type !== 'ReturnStatement' || !node.argument) return !isFunctionNode(node);
      this.#restoreReturn(node, node.argument);
      return false;
    });
  }

  /** Puts `await load()` in the place of `context.sent()`. */
  #restoreAwaits(statement: Node): void {
    const context = this.#contextName;
    const readsOfAwaitedValue = [`${context}.v`, `${context}.sent`, `${context}.sent()`];
    const awaited = this.#awaited;
    walk(statement, (node) => {
      if (node.type === 'BreakStatement') this.#hasBranches = true;
      const readsAwaitedValue = node.type !== 'ExpressionStatement' && readsOfAwaitedValue.includes(this.#textOf(node));
      if (!readsAwaitedValue || !awaited) return !isFunctionNode(node);
      replaceNode(node, { type: 'AwaitExpression', start: awaited.start, end: awaited.end, argument: awaited });
      return false;
    });
  }

  /** Keeps a `return` that the async function had. Any other `return` only awaits or jumps, and is taken out. */
  #restoreReturn(statement: Node, argument: Node): void {
    const text = this.#textOf(argument).replace(this.#contextName, '');
    const isInstruction = INSTRUCTION.test(text);
    const value = isInstruction ? valueInInstruction(argument, text) : argument;

    // Babel's final `.stop()` counts as a bare `return;` only if a branch may jump to it.
    const mayReachEnd = text === STOP_INSTRUCTION && this.#hasBranches;
    if (RETURN_INSTRUCTION.test(text) || mayReachEnd) {
      Object.assign(statement, { argument: value });
      return;
    }

    // tsc awaits with `return [4, value]`, and Babel with a plain `return value`.
    const isAwait = AWAIT_INSTRUCTION.test(text) || !isInstruction;
    if (isAwait) this.#awaited = value;

    // The `return` becomes a declaration of no variables, which every rule ignores. The extra member `awaited` lets a
    // walk of the tree still reach the awaited expression.
    const { start, end } = statement;
    replaceNode(statement, { type: 'VariableDeclaration', start, end, declarations: [], awaited: this.#awaited });
  }

  #textOf(node: Node): string {
    return this.#source.slice(node.start, node.end).replace(SPACES_AND_COMMENTS, '');
  }
}

/** The `value` in `[code, value]` or in `context.method(code, value)`. */
function valueInInstruction(instruction: Node, text: string): Node | undefined {
  const children = childrenOf(instruction);
  // The children of the array are the code and the value. The children of the call are the callee, the code and the
  // value.
  return text.startsWith('[') ? children[1] : children[2];
}
