import { types } from '../../support/built-ins.js';
import { noop } from '../../support/functions.js';
import { type AnyFunction, isFunction, isObject } from '../../support/type-guards.js';
import { isDouble, isMock } from '../../values/describing/doubles.js';
import { namesDeclaredBy } from '../source/names.js';
import { childrenOf, type FunctionNode, type Node, walk } from '../source/parse.js';
import { withoutWrapping } from '../source/written.js';
import { type Bindings, compile } from './bindings.js';
import { isCopying, isReordering, isStateful, isVisiting, pureCall } from './pure-calls.js';
import { isChance, TooSlow, UNKNOWN } from './side-effect-guard.js';

/** The value of the links of an optional chain after the one that ended it. */
const CUT_SHORT = Symbol('cut short');
const NEVER_CALLS_OUT = new Set(['===', '!==', '!', 'typeof', 'void']);

type Of<Type extends Node['type']> = Extract<Node, { type: Type }>;

/**
 * Works out each part of an expression again, one step at a time. A step that cannot be repeated may have changed what
 * was read before it, so those values are dropped, unless `isFixed` says that nothing can change them.
 */
export class Evaluation {
  readonly values = new Map<Node, unknown>();
  /** Which double a part stands for stays true, whatever else is dropped. */
  readonly doubles = new Map<Node, unknown>();
  /** False once some part could not be had. */
  isComplete = true;
  readonly #bindings: Bindings;
  readonly #isFixed: (node: Node, value: unknown) => boolean;
  readonly #onEffect: () => void;
  readonly #callbacks = new Map<unknown, FunctionNode>();

  constructor(
    bindings: Bindings,
    isFixed: (node: Node, value: unknown) => boolean = () => false,
    onEffect: () => void = noop,
  ) {
    this.#bindings = bindings;
    this.#isFixed = isFixed;
    this.#onEffect = onEffect;
  }

  evaluate(node: Node): unknown {
    const value = this.#compute(node);
    if (value === UNKNOWN) this.keepOnlyFixed();
    else if (value !== CUT_SHORT) this.values.set(node, value);
    if (isFunction(value) && (isDouble(value) || 'isSinonProxy' in value)) this.doubles.set(node, value);
    return value;
  }

  keepOnlyFixed(): void {
    this.isComplete = false;
    for (const [node, value] of this.values) if (!this.#isFixed(node, value)) this.values.delete(node);
    this.#onEffect();
  }

  /** Gives `value`, unless the branch that it passes over has a side effect, which may be why it is passed over now. */
  #passingOver(branch: Node, value: () => unknown): unknown {
    const { guard } = this.#bindings;
    const text = this.#bindings.textOf(branch);
    const refusals = guard.refusals;
    const trial =
      /[(=`]|\+\+|--/.test(text.replace(/[=!<>]=+/g, '')) && this.#bindings.close(`() => (${text})`, [branch]);
    if (trial) guard.run(trial);
    return trial === undefined || guard.refusals > refusals ? UNKNOWN : value();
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
        return test === UNKNOWN
          ? test
          : this.#passingOver(test ? node.alternate : node.consequent, () =>
              this.evaluate(test ? node.consequent : node.alternate),
            );
      }
      case 'SequenceExpression':
        return withoutWrapping(node) === node
          ? node.expressions.map((part) => this.evaluate(part)).at(-1)
          : this.evaluate(withoutWrapping(node));
      case 'AwaitExpression': {
        const value = this.evaluate(node.argument);
        return !isObject(value) || this.#bindings.guard.run(() => 'then' in value) === false ? value : UNKNOWN;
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
      case 'NewExpression':
        if (node.arguments.length === 0 && isChance(this.evaluate(node.callee))) return UNKNOWN;
        return this.#combine(node, childrenOf(node).flatMap(valuesIn));
      case 'ArrayExpression':
      case 'ObjectExpression':
        return this.#combine(node, childrenOf(node).flatMap(valuesIn));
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
    // A mock makes its members as they are asked for, which V8 would refuse.
    if (isMock(object) && typeof key === 'string') return (object as Record<string, unknown>)[key];
    return this.#bindings.guard.run(() => (object as Record<string, unknown>)[key as string]);
  }

  #logical({ left, operator, right }: Of<'LogicalExpression'>): unknown {
    const value = this.evaluate(left);
    const isDecided = operator === '&&' ? !value : operator === '||' ? value : value !== null && value !== undefined;
    if (value === UNKNOWN) return value;
    return isDecided ? this.#passingOver(right, () => value) : this.evaluate(right);
  }

  #call(node: Of<'CallExpression'>): unknown {
    const fn = this.evaluate(node.callee);
    if (fn === CUT_SHORT || (node.optional && (fn === null || fn === undefined))) return CUT_SHORT;
    const holder = node.callee.type === 'MemberExpression' ? node.callee.object : undefined;
    const receiver = holder && this.values.get(holder);
    const isFresh =
      holder?.type === 'ArrayExpression' ||
      (holder?.type === 'CallExpression' && isCopying(this.values.get(holder.callee)));
    const args = this.#arguments(node.arguments);
    if (!args || !isFunction(fn) || types.isAsyncFunction(fn) || isChance(fn)) return UNKNOWN;
    const operands = [[holder, receiver] as const, ...node.arguments.map((arg, index) => [arg, args[index]] as const)];
    if (operands.some(([operand, value]) => operand?.type !== 'Literal' && isStateful(value))) return UNKNOWN;

    const pure = pureCall(fn, receiver, args);
    if (pure) return orUnknown(pure);
    const { guard } = this.#bindings;
    if (fn === Array.from && args.length === 1) return guard.run(() => [...(args[0] as unknown[])]);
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
    if (!Array.isArray(copy) || (!callback && method !== Array.prototype.reverse && copy.some(isObject)))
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
    return isHarmless || !values.some(isObject) ? orUnknown(() => fn(...values)) : guard.run(() => fn(...values));
  }
}

/** The expressions in one item of a literal or an argument list. A shorthand property stands for itself. */
function valuesIn(node: Node): Node[] {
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
