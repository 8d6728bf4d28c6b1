import { types } from 'node:util';
import { type AnyFunction, isFunction, isReference } from '../../support/kinds.js';
import { childrenOf, type FunctionNode, type Node, walk } from '../source/parse.js';
import { type Bindings, compile, namesDeclaredBy } from './bindings.js';
import { isReordering, isVisiting, pureCall } from './pure-calls.js';
import { TooSlow, UNKNOWN } from './side-effect-guard.js';

/** The value of the links of an optional chain after the one that ended it. */
const CUT_SHORT = Symbol('cut short');
const NEVER_CALLS_OUT = new Set(['===', '!==', '!', 'typeof', 'void']);

type Of<Type extends Node['type']> = Extract<Node, { type: Type }>;

/** Works out each part of an expression again, one step at a time, so that a step that is refused loses only itself. */
export class Evaluation {
  readonly values = new Map<Node, unknown>();
  /** False once some part could not be had. */
  isComplete = true;
  readonly #bindings: Bindings;
  readonly #callbacks = new Map<unknown, FunctionNode>();

  constructor(bindings: Bindings) {
    this.#bindings = bindings;
  }

  evaluate(node: Node): unknown {
    const value = this.#compute(node);
    if (value === UNKNOWN) this.isComplete = false;
    else if (value !== CUT_SHORT) this.values.set(node, value);
    return value;
  }

  #compute(node: Node): unknown {
    switch (node.type) {
      case 'Literal':
        return node.regex ? new RegExp(node.regex.pattern, node.regex.flags) : node.value;
      case 'Identifier':
        return this.#bindings.valueOf(node.name);
      case 'MemberExpression':
        return this.#member(node);
      case 'CallExpression':
        return this.#call(node);
      case 'ChainExpression': {
        const value = this.evaluate(node.expression);
        return value === CUT_SHORT ? void this.values.set(node.expression, undefined) : value;
      }
      case 'LogicalExpression':
        return this.#logical(node);
      case 'ConditionalExpression': {
        const test = this.evaluate(node.test);
        return test === UNKNOWN ? test : this.evaluate(test ? node.consequent : node.alternate);
      }
      case 'SequenceExpression':
        return this.evaluate(node.expressions.at(-1) ?? node);
      case 'AwaitExpression': {
        const value = this.evaluate(node.argument);
        return !isReference(value) || this.#bindings.guard.run(() => 'then' in value) === false ? value : UNKNOWN;
      }
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return this.#callback(node);
      case 'UnaryExpression':
        return node.operator === 'delete'
          ? UNKNOWN
          : this.#combine(node, [node.argument], NEVER_CALLS_OUT.has(node.operator));
      case 'BinaryExpression':
        return this.#combine(node, [node.left, node.right], NEVER_CALLS_OUT.has(node.operator));
      case 'TemplateLiteral':
        return this.#combine(node, node.expressions);
      case 'ArrayExpression':
      case 'NewExpression':
      case 'ObjectExpression':
        return this.#combine(node, childrenOf(node).flatMap(operandsOf));
      default:
        return UNKNOWN;
    }
  }

  #member(node: Of<'MemberExpression'>): unknown {
    const object = this.evaluate(node.object);
    if (object === CUT_SHORT || (node.optional && (object === null || object === undefined))) return CUT_SHORT;
    const key = node.computed
      ? this.evaluate(node.property)
      : node.property.type === 'Identifier'
        ? node.property.name
        : UNKNOWN;
    if (object === UNKNOWN || key === UNKNOWN) return UNKNOWN;
    return this.#bindings.guard.run(() => (object as Record<string, unknown>)[key as string]);
  }

  #logical({ left, operator, right }: Of<'LogicalExpression'>): unknown {
    const value = this.evaluate(left);
    const isDecided = operator === '&&' ? !value : operator === '||' ? value : value !== null && value !== undefined;
    if (value !== UNKNOWN) return isDecided ? value : this.evaluate(right);
    this.evaluate(right);
    return UNKNOWN;
  }

  #call(node: Of<'CallExpression'>): unknown {
    const fn = this.evaluate(node.callee);
    if (fn === CUT_SHORT || (node.optional && (fn === null || fn === undefined))) return CUT_SHORT;
    const holder = node.callee.type === 'MemberExpression' ? node.callee.object : undefined;
    const receiver = holder && this.values.get(holder);
    const args = this.#arguments(node.arguments);
    if (!args || !isFunction(fn) || types.isAsyncFunction(fn)) return UNKNOWN;

    const pure = pureCall(fn, receiver, args);
    if (pure) return orUnknown(pure);
    const { guard } = this.#bindings;
    if (fn === Array.from && args.length === 1) return guard.run(() => [...(args[0] as unknown[])]);
    const isFresh = holder?.type === 'ArrayExpression' || holder?.type === 'CallExpression';
    if (isReordering(fn)) return isFresh ? this.#onCopy(fn, receiver, args) : UNKNOWN;
    const value = guard.run(() => Reflect.apply(fn, receiver, args));
    return value === UNKNOWN && isVisiting(fn) ? this.#onCopy(fn, receiver, args) : value;
  }

  #arguments(nodes: readonly Node[]): unknown[] | undefined {
    const lists = nodes.map((node) => {
      if (node.type !== 'SpreadElement') return [this.evaluate(node)];
      const spread = this.evaluate(node.argument);
      return this.#bindings.guard.run(() => [...(spread as unknown[])]);
    });
    return lists.flat().includes(UNKNOWN) ? undefined : lists.flat();
  }

  /** Runs an array method on a copy, with each call of its callback evaluated step by step. */
  #onCopy(method: AnyFunction, receiver: unknown, [callback, ...rest]: readonly unknown[]): unknown {
    const { guard } = this.#bindings;
    const copy = Array.isArray(receiver) ? guard.run(() => [...(receiver as unknown[])]) : UNKNOWN;
    // The default order turns objects into strings, which may run the user's code.
    if (!Array.isArray(copy) || (!callback && method !== Array.prototype.reverse && copy.some(isReference)))
      return UNKNOWN;
    const careful = (...args: unknown[]): unknown => {
      const node = this.#callbacks.get(callback);
      const scope = this.#bindings.nested();
      if (node) scope.bind(node.params, args);
      const value = node
        ? new Evaluation(scope).evaluate(node.body)
        : guard.run(() => (callback as AnyFunction)(...args));
      if (value === UNKNOWN) throw new Error('A step of the callback was refused.');
      return value;
    };
    return orUnknown(() => Reflect.apply(method, copy, [callback && careful, ...rest]));
  }

  #callback(node: FunctionNode): unknown {
    let usesThis = false;
    walk(node, ({ type }) => void (usesThis ||= type === 'ThisExpression'));
    const fn = usesThis
      ? undefined
      : this.#bindings.close(this.#bindings.textOf(node), [node], node.params.flatMap(namesDeclaredBy));
    if (fn && !node.async) this.#callbacks.set(fn, node);
    return fn ?? UNKNOWN;
  }

  /** Evaluates the operands, and then the node's own text with their values in their places. */
  #combine(node: Node, operands: readonly Node[], isHarmless: boolean = false): unknown {
    const values = operands.map((operand) => this.evaluate(operand.type === 'Property' ? operand.value : operand));
    const { source, guard } = this.#bindings;
    let text = '';
    let position = node.start;
    for (const [index, operand] of operands.entries()) {
      text += `${source.slice(position, operand.type === 'Property' ? operand.end : operand.start)}${operand.type === 'Property' ? ':' : ''} $${index} `;
      position = operand.end;
    }
    const parameters = values.map((_value, index) => `$${index}`);
    const fn = values.includes(UNKNOWN)
      ? undefined
      : compile(parameters, `return (${text}${source.slice(position, node.end)});`);
    if (!fn) return UNKNOWN;
    return isHarmless || !values.some(isReference) ? orUnknown(() => fn(...values)) : guard.run(() => fn(...values));
  }
}

/** The expressions in one item of a literal or an argument list. A shorthand property stands for itself. */
function operandsOf(node: Node): Node[] {
  if (node.type === 'SpreadElement') return [node.argument];
  if (node.type !== 'Property' || node.shorthand) return [node];
  return node.computed ? [node.key, node.value] : [node.value];
}

function orUnknown(action: () => unknown): unknown {
  try {
    return action();
  } catch (error) {
    if (error instanceof TooSlow) throw error;
    return UNKNOWN;
  }
}
