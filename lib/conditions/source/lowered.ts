// For an older target, a compiler turns an async function into a generator or a state machine inside a helper. The
// checks of a condition's text need what was written, so this turns it back.

import { sourceOf } from '../../support/function-source.js';
import { inspecting } from '../../support/inspection.js';
import { isFunction } from '../../support/type-guards.js';
import { childrenOf, type FunctionNode, isFunctionNode, type Node, walk } from './parse.js';

/** Those of tsc, esbuild, Babel and swc. */
export const ASYNC_HELPER = /__awaiter\b|__async\b|async_?to_?generator/i;
export const MACHINE_HELPER = /regenerator|_generator\b/i;
const FORWARDS = /^function[^(]*\([^)]*\)\s*\{\s*return\s+([\w$]+)\.apply\(this,\s*arguments\);?\s*\}$/;
const DRIVES = /^function\s*\(\)[^]*new Promise\([^]*?=\s*([\w$]+)\.apply\([^]*["']next["'][^]*["']throw["']/;

/** The text of `fn`. Babel leaves only a wrapper in an async function's place, and the code in that one's closure. */
export function ownTextOf(fn: object): string {
  const text = sourceOf(fn);
  const name = text.startsWith('function') ? (FORWARDS.exec(text) ?? DRIVES.exec(text))?.[1] : undefined;
  const inner = name && inspecting((inspection) => inspection.scopesOf(fn).find((scope) => name in scope)?.[name]);
  if (!isFunction(inner) || inner === fn) return text;
  return FORWARDS.test(text) ? ownTextOf(inner) : `() => _asyncToGenerator(${sourceOf(inner)})()`;
}

/** Rewrites each compiled async function in `node` as the one that it was made from. */
export function restoreAsync({ node: root, source }: { readonly node: Node; readonly source: string }): void {
  const restorer = new Restorer(source);
  walk(root, (node) => restorer.restore(node));
}

class Restorer {
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  restore(node: Node): void {
    const generator = isFunctionNode(node) ? this.#givenBy(node as FunctionNode) : this.#standingFor(node);
    if (!generator || generator.body.type !== 'BlockStatement') return;
    const { start, end } = node;
    const outer = isFunctionNode(node) ? (node as FunctionNode) : generator;
    const prelude = outer !== generator && outer.body.type === 'BlockStatement' ? outer.body.body : [];
    const body = [...prelude.filter(({ type }) => type === 'VariableDeclaration'), ...this.#statementsOf(generator)];
    const params = generator.params.length > 0 ? generator.params : outer.params;
    become(node, { type: 'FunctionExpression', start, end, async: true, params, body: { ...generator.body, body } });
  }

  /** The generator in `helper(generator)`. */
  #argumentOf(node: Node | null | undefined, helper: RegExp): FunctionNode | undefined {
    if (node?.type !== 'CallExpression' || node.callee.type === 'CallExpression' || isFunctionNode(node.callee))
      return undefined;
    if (!helper.test(this.#source.slice(node.callee.start, node.callee.end))) return undefined;
    const inner = node.arguments.map((arg) => this.#argumentOf(arg, MACHINE_HELPER) ?? arg);
    return inner.find(isFunctionNode) as FunctionNode | undefined;
  }

  /** For a function whose whole work is to start a generator. */
  #givenBy({ body }: FunctionNode): FunctionNode | undefined {
    const statements = body.type === 'BlockStatement' ? body.body : [];
    const last = statements.at(-1);
    const given = last?.type === 'ReturnStatement' ? last.argument : body;
    if (given?.type !== 'CallExpression') return undefined;
    const [first] = statements;
    const assigned = first?.type === 'ExpressionStatement' && first.expression.type === 'AssignmentExpression';
    return (
      this.#argumentOf(given.callee.type === 'MemberExpression' ? given.callee.object : given.callee, ASYNC_HELPER) ??
      (given.arguments.length > 1 ? this.#argumentOf(given, ASYNC_HELPER) : undefined) ??
      (assigned ? this.#argumentOf(childrenOf(first.expression)[1], ASYNC_HELPER) : undefined)
    );
  }

  /** For Babel's expression whose value is the async function. */
  #standingFor(node: Node): FunctionNode | undefined {
    if (node.type !== 'CallExpression') return undefined;
    if (node.callee.type !== 'FunctionExpression')
      return node.arguments.length === 1 ? this.#argumentOf(node, ASYNC_HELPER) : undefined;
    const [first] = node.callee.body.body;
    return first?.type === 'VariableDeclaration'
      ? this.#argumentOf(first.declarations[0]?.init, ASYNC_HELPER)
      : undefined;
  }

  #statementsOf({ body }: FunctionNode): Node[] {
    const statements = childrenOf(body);
    const last = statements.at(-1);
    const machine = last?.type === 'ReturnStatement' ? this.#argumentOf(last.argument, MACHINE_HELPER) : undefined;
    if (machine) return [...statements.slice(0, -1), ...this.#unroll(machine)];
    walk(body, (node) => {
      if (node.type === 'YieldExpression') Object.assign(node, { type: 'AwaitExpression' });
      return !isFunctionNode(node);
    });
    return statements;
  }

  /** The steps of a state machine, one after the other. Branches are lost, so each way out stays a `return`. */
  #unroll({ params: [context], body }: FunctionNode): Node[] {
    const name = context?.type === 'Identifier' ? context.name : '';
    const textOf = (node: Node): string => this.#source.slice(node.start, node.end).replace(/\s|\/\*.*?\*\//g, '');
    const stepsIn = (node: Node): Node[] =>
      /^(?:Block|While|Switch)Statement$|^SwitchCase$/.test(node.type)
        ? childrenOf(node).filter(isStatement).flatMap(stepsIn)
        : [node];
    let awaited: Node | undefined;
    let hasBranches = false;
    const steps = stepsIn(body);
    for (const step of steps) {
      walk(step, (node) => {
        hasBranches ||= node.type === 'BreakStatement';
        const isResumed = [`${name}.v`, `${name}.sent`, `${name}.sent()`].includes(textOf(node));
        if (isResumed && awaited && node.type !== 'ExpressionStatement') {
          become(node, { type: 'AwaitExpression', start: awaited.start, end: awaited.end, argument: awaited });
          return false;
        }
        return !isFunctionNode(node);
      });
      walk(step, (node) => {
        if (node.type !== 'ReturnStatement' || !node.argument) return !isFunctionNode(node);
        const text = textOf(node.argument).replace(name, '');
        const isCoded = /^(?:\[\d|\.a\(|\.abrupt\(|\.stop\(|\.f(?:inish)?\()/.test(text);
        const operand = isCoded ? childrenOf(node.argument)[text.startsWith('[') ? 1 : 2] : node.argument;
        if (/^(?:\[2|\.a\(2|\.abrupt\(["']return)/.test(text) || (text === '.stop()' && hasBranches))
          node.argument = operand as never;
        else {
          if (!isCoded || text.startsWith('[4')) awaited = operand;
          become(node, { type: 'VariableDeclaration', start: node.start, end: node.end, declarations: [], awaited });
        }
        return false;
      });
    }
    return steps;
  }
}

function isStatement({ type }: Node): boolean {
  return /Statement$|Declaration$|^SwitchCase$/.test(type);
}

function become(node: Node, shape: object): void {
  for (const key of Object.keys(node)) Reflect.deleteProperty(node, key);
  Object.assign(node, shape);
}
