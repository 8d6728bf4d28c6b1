// For an older target, a compiler turns an async function into a generator that a helper runs:
//
//   async () => await load()    becomes    () => __awaiter(this, void 0, void 0, function* () { return yield load(); })
//
// The rules about a condition's source need the function as it was written, so this file turns the syntax tree back.

import { sourceOf } from '../../support/function-source.js';
import { withInspector } from '../../support/inspection.js';
import { isFunction } from '../../support/type-guards.js';
import {
  asFunctionNode,
  childrenOf,
  type FunctionNode,
  isFunctionNode,
  type Node,
  replaceNode,
  walk,
} from './parse.js';
import { flattenStateMachine } from './state-machine.js';

/**
 * The helpers that run the generator: `__awaiter` in tsc, `__async` in esbuild, and `asyncToGenerator` in Babel and
 * swc.
 */
export const ASYNC_HELPER = /__awaiter\b|__async\b|async_?to_?generator/i;
/**
 * For ES5, the generator in turn becomes a state machine, in a helper such as `__generator` or
 * `regeneratorRuntime.wrap`.
 */
export const MACHINE_HELPER = /regenerator|_generator\b/i;

/** Babel's `function load() { return _load.apply(this, arguments); }`. It captures `_load`. */
const FORWARDING_WRAPPER = /^function[^(]*\([^)]*\)\s*\{\s*return\s+([\w$]+)\.apply\(this,\s*arguments\);?\s*\}$/;
/**
 * Matches the function that Babel's `asyncToGenerator(fn)` returns, and captures the name of the generator, `fn`. The
 * text looks like this: `function () { … new Promise(… gen = fn.apply(…) … "next" … "throw" …`.
 */
const GENERATOR_RUNNER = /^function\s*\(\)[^]*new Promise\([^]*?=\s*([\w$]+)\.apply\([^]*["']next["'][^]*["']throw["']/;

/**
 * The text that holds the code of `fn`. Babel replaces an async function with a wrapper, and keeps the code in a
 * variable of the wrapper's closure. The inspector can read that variable.
 */
export function unwrappedTextOf(fn: object): string {
  const text = sourceOf(fn);
  if (!text.startsWith('function')) return text;

  const forwardedName = FORWARDING_WRAPPER.exec(text)?.[1];
  if (forwardedName) {
    const target = functionInClosure(fn, forwardedName);
    return target ? unwrappedTextOf(target) : text;
  }
  const generatorName = GENERATOR_RUNNER.exec(text)?.[1];
  const generator = generatorName && functionInClosure(fn, generatorName);
  // The generator is put back into a call of the helper, which is a form that `restoreAsync` recognises.
  return generator ? `() => _asyncToGenerator(${sourceOf(generator)})()` : text;
}

function functionInClosure(fn: object, name: string): object | undefined {
  const value = withInspector((inspection) => inspection.scopesOf(fn).find((scope) => name in scope)?.[name]);
  return isFunction(value) && value !== fn ? value : undefined;
}

/** Changes each compiled async function in the tree back into the async function that it was made from. */
export function restoreAsync({ node: root, source }: { readonly node: Node; readonly source: string }): void {
  const restorer = new AsyncRestorer(source);
  walk(root, (node) => restorer.restore(node));
}

class AsyncRestorer {
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  /** Does nothing unless `node` is a compiled async function. */
  restore(node: Node): void {
    const wrapper = asFunctionNode(node);
    const generator = wrapper ? this.#generatorStartedBy(wrapper) : this.#generatorInBabelExpression(node);
    if (generator?.body.type !== 'BlockStatement') return;

    const statements = [...declarationsOf(wrapper), ...this.#restoredStatementsOf(generator)];
    // A compiler puts the parameters either on the generator or on the wrapper.
    const params = generator.params.length > 0 ? generator.params : (wrapper?.params ?? []);
    replaceNode(node, {
      type: 'FunctionExpression',
      start: node.start,
      end: node.end,
      async: true,
      params,
      body: { ...generator.body, body: statements },
    });
  }

  /** If the given function is a compiler's wrapper that only starts a generator, returns that generator. */
  #generatorStartedBy({ body }: FunctionNode): FunctionNode | undefined {
    const statements = body.type === 'BlockStatement' ? body.body : [];
    const lastStatement = statements.at(-1);
    const returned = lastStatement?.type === 'ReturnStatement' ? lastStatement.argument : body;
    if (returned?.type !== 'CallExpression') return undefined;

    // Babel and swc: `return helper(generator)()` or `return helper(generator).apply(this, arguments)`.
    const started = returned.callee.type === 'MemberExpression' ? returned.callee.object : returned.callee;
    const startedGenerator = this.#functionPassedTo(ASYNC_HELPER, started);
    if (startedGenerator) return startedGenerator;

    // tsc and esbuild: `return helper(this, arguments, generator)`.
    const passedGenerator = this.#functionPassedTo(ASYNC_HELPER, returned);
    if (passedGenerator && returned.arguments.length > 1) return passedGenerator;

    // Babel, for a declaration: `_load = helper(generator); return _load.apply(this, arguments)`.
    const [firstStatement] = statements;
    if (firstStatement?.type !== 'ExpressionStatement') return undefined;
    const { expression } = firstStatement;
    if (expression.type !== 'AssignmentExpression') return undefined;
    return this.#functionPassedTo(ASYNC_HELPER, expression.right);
  }

  /**
   * Babel replaces an async function expression with `helper(generator)`, or with
   * `(function () { var _ref = helper(generator); return function () { … }; })()`.
   */
  #generatorInBabelExpression(node: Node): FunctionNode | undefined {
    if (node.type !== 'CallExpression') return undefined;
    if (node.callee.type !== 'FunctionExpression') {
      // This is the short form, `helper(generator)`. The helpers of tsc and esbuild take more arguments.
      return node.arguments.length === 1 ? this.#functionPassedTo(ASYNC_HELPER, node) : undefined;
    }
    const [firstStatement] = node.callee.body.body;
    if (firstStatement?.type !== 'VariableDeclaration') return undefined;
    return this.#functionPassedTo(ASYNC_HELPER, firstStatement.declarations[0]?.init);
  }

  /**
   * Returns `fn` if `node` is `helper(…, fn)` or `helper(regenerator.mark(fn))`.
   */
  #functionPassedTo(helper: RegExp, node: Node | null | undefined): FunctionNode | undefined {
    if (node?.type !== 'CallExpression') return undefined;
    const { callee } = node;
    // In `helper(fn)()` or `(function () { helper(fn); })()`, the callee mentions the helper, but is not the helper.
    if (callee.type === 'CallExpression' || isFunctionNode(callee)) return undefined;
    if (!helper.test(this.#source.slice(callee.start, callee.end))) return undefined;
    const args = node.arguments.map((argument) => this.#functionPassedTo(MACHINE_HELPER, argument) ?? argument);
    return asFunctionNode(args.find(isFunctionNode));
  }

  /** The statements of the generator, with `await` where the async function had it. */
  #restoredStatementsOf({ body }: FunctionNode): Node[] {
    const statements = childrenOf(body);
    const lastStatement = statements.at(-1);
    const returned = lastStatement?.type === 'ReturnStatement' ? lastStatement.argument : undefined;
    const stateMachine = this.#functionPassedTo(MACHINE_HELPER, returned);
    if (stateMachine) return [...statements.slice(0, -1), ...flattenStateMachine(stateMachine, this.#source)];

    walk(body, (node) => {
      if (node.type === 'YieldExpression') Object.assign(node, { type: 'AwaitExpression' });
      return !isFunctionNode(node);
    });
    return statements;
  }
}

/** The variables that the wrapper declares before it starts the generator, such as its destructured parameters. */
function declarationsOf(wrapper: FunctionNode | undefined): Node[] {
  if (wrapper?.body.type !== 'BlockStatement') return [];
  return wrapper.body.body.filter(({ type }) => type === 'VariableDeclaration');
}
