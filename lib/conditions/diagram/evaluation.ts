// A small interpreter that evaluates a failed condition again, one step at a time, to learn the value of each part. A step
// that could reach the user's code runs under the side-effect guard. If the guard refuses, the step's value is `UNKNOWN`.

import { types } from '../../support/built-ins.js';
import { noop } from '../../support/functions.js';
import { type AnyFunction, type Dictionary, isFunction, isObject } from '../../support/type-guards.js';
import { isDouble, isMock } from '../../values/describing/doubles.js';
import { withoutWrapping } from '../source/expressions.js';
import { namesDeclaredBy } from '../source/names.js';
import { childrenOf, type FunctionNode, type Node, walk } from '../source/parse.js';
import type { Bindings } from './bindings.js';
import { compileOperation } from './compile-operation.js';
import { isNondeterministic } from './nondeterminism.js';
import { isArrayCreator, isIteratingMethod, isPureCall, isReorderingMethod, isStatefulRegExp } from './pure-calls.js';
import { TooSlow, UNKNOWN } from './side-effect-guard.js';

/** Stands for a link of an optional chain that is skipped, as `.b` and `.c` are in `a?.b.c` if `a` is null. */
const SHORT_CIRCUITED = Symbol('short-circuited');
/** These operators never convert an object, so they never call its `valueOf` or `toString`. */
const NON_CONVERTING_OPERATORS = new Set(['===', '!==', '!', 'typeof', 'void']);
/** Matches `===`, `!=`, `<=` and the other comparisons that have an equals sign. */
const COMPARISON_OPERATOR = /[=!<>]=+/g;
/** Matches the signs of a call, an assignment, a tagged template, `++` or `--`. */
const SIGN_OF_SIDE_EFFECT = /[(=`]|\+\+|--/;

type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;

/**
 * Whether a part would have the same value after any side effect, as a literal or a parameter that is a number does.
 */
export type IsConstant = (node: Node, value: unknown) => boolean;

interface EvaluationOptions {
  readonly isConstant?: IsConstant;
  /** Called whenever it turns out that the condition may have had a side effect. */
  readonly onSideEffect?: () => void;
}

export class Evaluation {
  readonly values = new Map<Node, unknown>();
  /** The parts that refer to a double. They are never dropped, because a side effect does not replace the double. */
  readonly doubles = new Map<Node, unknown>();
  /** False once the value of some part is unknown or has been dropped. */
  isComplete = true;
  readonly #bindings: Bindings;
  readonly #isConstant: IsConstant;
  readonly #onSideEffect: () => void;
  /**
   * Evaluating a callback such as `(item) => item > 0` creates a function. This map leads from that function back to
   * the callback's node. Async functions are left out.
   */
  readonly #functionNodes = new Map<unknown, FunctionNode>();

  constructor(bindings: Bindings, { isConstant = () => false, onSideEffect = noop }: EvaluationOptions = {}) {
    this.#bindings = bindings;
    this.#isConstant = isConstant;
    this.#onSideEffect = onSideEffect;
  }

  /** Returns the value of `node`, or `UNKNOWN`. The values of the node and its parts are added to `values`. */
  evaluate(node: Node): unknown {
    const value = this.#evaluateByType(node);
    if (value === UNKNOWN) {
      // When the condition really ran, this step may have changed something. In that case the values that have been
      // read here so far may differ from the values that the condition saw.
      this.dropChangeableValues();
    } else if (value !== SHORT_CIRCUITED) {
      this.values.set(node, value);
    }
    const isCallableDouble = isFunction(value) && (isDouble(value) || 'isSinonProxy' in value);
    if (isCallableDouble) this.doubles.set(node, value);
    return value;
  }

  dropChangeableValues(): void {
    this.isComplete = false;
    for (const [node, value] of this.values) {
      if (!this.#isConstant(node, value)) this.values.delete(node);
    }
    this.#onSideEffect();
  }

  #evaluateByType(node: Node): unknown {
    switch (node.type) {
      case 'Literal':
        return node.regex ? new RegExp(node.regex.pattern, node.regex.flags) : node.value;
      case 'Identifier':
        return this.#bindings.lookUp(node.name);
      case 'MemberExpression':
        return this.#evaluateMember(node);
      case 'CallExpression':
        return this.#evaluateCall(node);
      case 'ChainExpression':
        return this.#evaluateOptionalChain(node);
      case 'LogicalExpression':
        return this.#evaluateLogical(node);
      case 'ConditionalExpression':
        return this.#evaluateConditional(node);
      case 'SequenceExpression':
        return this.#evaluateSequence(node);
      case 'AwaitExpression':
        return this.#evaluateAwait(node);
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return this.#evaluateFunction(node);
      case 'UnaryExpression':
        return node.operator === 'delete' ? UNKNOWN : this.#evaluateOperation(node, [node.argument]);
      case 'BinaryExpression':
        return this.#evaluateOperation(node, [node.left, node.right]);
      case 'TemplateLiteral':
        return this.#evaluateOperation(node, node.expressions);
      case 'NewExpression':
        return this.#evaluateNew(node);
      case 'ArrayExpression':
      case 'ObjectExpression':
        return this.#evaluateOperation(node, childrenOf(node).flatMap(operandsOfItem));
      default:
        return UNKNOWN;
    }
  }

  #runGuarded(action: () => unknown): unknown {
    return this.#bindings.guard.run(action);
  }

  #evaluateMember(node: NodeOf<'MemberExpression'>): unknown {
    const object = this.evaluate(node.object);
    if (isSkipped(node, object)) return SHORT_CIRCUITED;
    const key = this.#evaluateKey(node);
    if (object === UNKNOWN || key === UNKNOWN) return UNKNOWN;

    const read = (): unknown => (object as Dictionary)[key as string];
    // A mock creates each member when it is first read, which the guard would refuse.
    const isMemberOfMock = isMock(object) && typeof key === 'string';
    return isMemberOfMock ? read() : this.#runGuarded(read);
  }

  #evaluateKey({ computed, property }: NodeOf<'MemberExpression'>): unknown {
    if (computed) return this.evaluate(property);
    // A `#private` member cannot be read from outside its class.
    return property.type === 'Identifier' ? property.name : UNKNOWN;
  }

  #evaluateOptionalChain({ expression: lastLink }: NodeOf<'ChainExpression'>): unknown {
    const value = this.evaluate(lastLink);
    if (value !== SHORT_CIRCUITED) return value;
    // The value of a chain is drawn under its last link.
    this.values.set(lastLink, undefined);
    return undefined;
  }

  #evaluateLogical({ left, operator, right }: NodeOf<'LogicalExpression'>): unknown {
    const leftValue = this.evaluate(left);
    if (leftValue === UNKNOWN) return UNKNOWN;
    if (needsRightSide(operator, leftValue)) return this.evaluate(right);
    return this.#canSkipBranch(right) ? leftValue : UNKNOWN;
  }

  #evaluateConditional({ test, consequent, alternate }: NodeOf<'ConditionalExpression'>): unknown {
    const testValue = this.evaluate(test);
    if (testValue === UNKNOWN) return UNKNOWN;
    const takenBranch = testValue ? consequent : alternate;
    const skippedBranch = testValue ? alternate : consequent;
    return this.#canSkipBranch(skippedBranch) ? this.evaluate(takenBranch) : UNKNOWN;
  }

  /**
   * Whether it is safe to assume that the real call skipped `branch` too. It is safe only if the branch has no side
   * effect. In `list.length && list.pop()`, the list may be empty now only because the real call ran `pop()`.
   */
  #canSkipBranch(branch: Node): boolean {
    const code = this.#bindings.textOf(branch);
    const mayHaveSideEffect = SIGN_OF_SIDE_EFFECT.test(code.replace(COMPARISON_OPERATOR, ''));
    if (!mayHaveSideEffect) return true;

    // The text may be harmless all the same. To find out, run the branch and see whether the guard stops it.
    const runBranch = this.#bindings.createFunction(`() => (${code})`, [branch]);
    if (!runBranch) return false;
    const { guard } = this.#bindings;
    const refusalsBefore = guard.refusalCount;
    guard.run(runBranch);
    return guard.refusalCount === refusalsBefore;
  }

  #evaluateSequence(node: NodeOf<'SequenceExpression'>): unknown {
    // A compiler's `(0, f)` and a coverage tool's `(counter++, x)` are evaluated as if only their second part were there.
    const unwrapped = withoutWrapping(node);
    if (unwrapped !== node) return this.evaluate(unwrapped);
    const values = node.expressions.map((expression) => this.evaluate(expression));
    return values.at(-1);
  }

  /** This evaluation is synchronous, so it knows the result of an `await` only if there is no promise to wait for. */
  #evaluateAwait(node: NodeOf<'AwaitExpression'>): unknown {
    const value = this.evaluate(node.argument);
    if (!isObject(value)) return value;
    const hasThen = this.#runGuarded(() => 'then' in value);
    const mayBePromise = hasThen === true || hasThen === UNKNOWN;
    return mayBePromise ? UNKNOWN : value;
  }

  #evaluateFunction(node: FunctionNode): unknown {
    if (usesThis(node)) return UNKNOWN;
    const parameterNames = node.params.flatMap(namesDeclaredBy);
    const fn = this.#bindings.createFunction(this.#bindings.textOf(node), [node], parameterNames);
    if (!fn) return UNKNOWN;
    if (!node.async) this.#functionNodes.set(fn, node);
    return fn;
  }

  #evaluateNew(node: NodeOf<'NewExpression'>): unknown {
    const readsCurrentTime = node.arguments.length === 0 && isNondeterministic(this.evaluate(node.callee));
    if (readsCurrentTime) return UNKNOWN;
    return this.#evaluateOperation(node, childrenOf(node).flatMap(operandsOfItem));
  }

  /** Evaluates the operands, and then applies the operator, or builds the literal, with their values. */
  #evaluateOperation(node: Node, operands: readonly Node[]): unknown {
    const values = operands.map((operand) => this.evaluate(expressionOfOperand(operand)));
    if (values.includes(UNKNOWN)) return UNKNOWN;
    const operation = compileOperation(this.#bindings.source, node, operands);
    if (!operation) return UNKNOWN;

    const apply = (): unknown => operation(...values);
    const neverConverts = 'operator' in node && NON_CONVERTING_OPERATORS.has(node.operator);
    const mayRunUserCode = !neverConverts && values.some(isObject);
    return mayRunUserCode ? this.#runGuarded(apply) : runUnguarded(apply);
  }

  #evaluateCall(node: NodeOf<'CallExpression'>): unknown {
    const fn = this.evaluate(node.callee);
    if (isSkipped(node, fn)) return SHORT_CIRCUITED;

    // The receiver is the `list` of `list.sort()`. It was evaluated above, as a part of the callee. Its value is
    // fetched before the arguments are evaluated, because an unknown argument would drop it from `values`.
    const receiverNode = node.callee.type === 'MemberExpression' ? node.callee.object : undefined;
    const receiver = receiverNode && this.values.get(receiverNode);
    const isReceiverNewArray = receiverNode !== undefined && this.#createsArray(receiverNode);

    const args = node.arguments.flatMap((argument) => this.#evaluateArgument(argument));
    if (args.includes(UNKNOWN) || !isFunction(fn)) return UNKNOWN;
    if (types.isAsyncFunction(fn) || isNondeterministic(fn)) return UNKNOWN;

    const usesChangedRegExp =
      mayBeChangedRegExp(receiverNode, receiver) ||
      node.arguments.some((argument, index) => mayBeChangedRegExp(argument, args[index]));
    if (usesChangedRegExp) return UNKNOWN;

    // The real call of `list.sort()` has changed `list`, so the order that the condition saw is lost.
    // `[...list].sort()` has changed only a temporary array, so it can be repeated.
    if (isReorderingMethod(fn)) return isReceiverNewArray ? this.#callOnCopy(fn, receiver, args) : UNKNOWN;
    return this.#call(fn, receiver, args);
  }

  /** Whether `node`, which has been evaluated, creates a new array, as `[...list]` and `list.slice()` do. */
  #createsArray(node: Node): boolean {
    if (node.type === 'ArrayExpression') return true;
    return node.type === 'CallExpression' && isArrayCreator(this.values.get(node.callee));
  }

  /** Returns a list, because `...items` stands for any number of arguments. */
  #evaluateArgument(node: Node): unknown[] {
    if (node.type !== 'SpreadElement') return [this.evaluate(node)];
    const items = this.#copyToArray(this.evaluate(node.argument));
    return Array.isArray(items) ? items : [UNKNOWN];
  }

  #copyToArray(iterable: unknown): unknown {
    return this.#runGuarded(() => [...(iterable as unknown[])]);
  }

  #call(fn: AnyFunction, receiver: unknown, args: readonly unknown[]): unknown {
    const call = (): unknown => Reflect.apply(fn, receiver, args);
    if (isPureCall(fn, receiver, args)) return runUnguarded(call);
    // The guard refuses `Array.from(items)`, but allows `[...items]`.
    if (fn === Array.from && args.length === 1) return this.#copyToArray(args[0]);

    const value = this.#runGuarded(call);
    // The guard may have refused only a harmless call in the callback, such as `toUpperCase`.
    if (value === UNKNOWN && isIteratingMethod(fn)) return this.#callOnCopy(fn, receiver, args);
    return value;
  }

  /** Runs an array method on a copy of the array and outside the guard. Only the callback is guarded. */
  #callOnCopy(method: AnyFunction, receiver: unknown, [callback, ...otherArgs]: readonly unknown[]): unknown {
    const copy = Array.isArray(receiver) ? this.#copyToArray(receiver) : UNKNOWN;
    if (!Array.isArray(copy)) return UNKNOWN;

    // Sorting with no callback converts each object to a string, which may run the user's code.
    const sortsAsStrings = !callback && isSortingMethod(method);
    if (sortsAsStrings && copy.some(isObject)) return UNKNOWN;

    const checkedCallback = (...args: unknown[]): unknown => {
      const value = this.#callCallback(callback, args);
      if (value === UNKNOWN) throw new Error('A step of the callback was refused.');
      return value;
    };
    const methodArgs = [callback ? checkedCallback : callback, ...otherArgs];
    return runUnguarded(() => Reflect.apply(method, copy, methodArgs));
  }

  /** A callback that is written in the expression is evaluated step by step. Any other callback is one guarded step. */
  #callCallback(callback: unknown, args: readonly unknown[]): unknown {
    const node = this.#functionNodes.get(callback);
    if (!node) return this.#runGuarded(() => (callback as AnyFunction)(...args));
    const scope = this.#bindings.createInnerScope();
    scope.bind(node.params, args);
    return new Evaluation(scope).evaluate(node.body);
  }
}

/** Whether an optional chain skips `link`. `previousValue` is the value of the link before it. */
function isSkipped(link: NodeOf<'MemberExpression' | 'CallExpression'>, previousValue: unknown): boolean {
  return previousValue === SHORT_CIRCUITED || (link.optional && isNullish(previousValue));
}

function needsRightSide(operator: NodeOf<'LogicalExpression'>['operator'], leftValue: unknown): boolean {
  if (operator === '&&') return Boolean(leftValue);
  if (operator === '||') return !leftValue;
  return isNullish(leftValue);
}

function isNullish(value: unknown): boolean {
  return value === null || value === undefined;
}

/** The real call may have moved the `lastIndex` of a regular expression. A literal is safe, because it is created again. */
function mayBeChangedRegExp(node: Node | undefined, value: unknown): boolean {
  return node?.type !== 'Literal' && isStatefulRegExp(value);
}

function usesThis(fn: FunctionNode): boolean {
  let isFound = false;
  walk(fn, (node) => {
    if (node.type === 'ThisExpression') isFound = true;
  });
  return isFound;
}

/** Returns the operands in one item of an array, an object or an argument list. */
function operandsOfItem(item: Node): Node[] {
  if (item.type === 'SpreadElement') return [item.argument];
  if (item.type !== 'Property') return [item];
  // For `{ id }` the operand is the whole property, so that `compileOperation` knows to write out the key.
  if (item.shorthand) return [item];
  return item.computed ? [item.key, item.value] : [item.value];
}

/** Returns the expression to evaluate. For the shorthand property in `{ id }`, that is the variable `id`. */
function expressionOfOperand(operand: Node): Node {
  const isShorthandProperty = operand.type === 'Property';
  return isShorthandProperty ? operand.value : operand;
}

function isSortingMethod(method: AnyFunction): boolean {
  return method === Array.prototype.sort || method === Array.prototype.toSorted;
}

/** Runs a step that is known to be harmless. Returns `UNKNOWN` if it throws. */
function runUnguarded(action: () => unknown): unknown {
  try {
    return action();
  } catch (error) {
    if (error instanceof TooSlow) throw error;
    return UNKNOWN;
  }
}
