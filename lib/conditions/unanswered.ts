// A mock with no answer gives `undefined`, as an assertion that passes does. A subject that hands it on passes too.

import { withoutCountingCalls } from '../context/current.js';
import { raiseDoubt } from '../context/doubts.js';
import { excludedFromTimeout } from '../support/clock.js';
import { isFunction } from '../support/type-guards.js';
import { isDouble } from '../values/describing/doubles.js';
import { callingCondition, type ConditionCall } from './condition-call.js';
import { Bindings } from './diagram/bindings.js';
import { Evaluation } from './diagram/evaluation.js';
import { SideEffectGuard } from './diagram/side-effect-guard.js';
import { replay } from './diagram/statements.js';
import { isAssertion, looksLikeAssertion } from './source/assertions.js';
import { calledName, calleeName } from './source/names.js';
import { type FunctionNode, isFunctionNode, type Node, type ParsedFunction, walk } from './source/parse.js';
import { asWritten, valuesOf, withoutAwait, withoutWrapping } from './source/written.js';

type Unanswered = NonNullable<ConditionCall['unanswered']>[number];

const KEPT = 16;
const DEEPEST_HELPER = 4;
const callees = new WeakMap<Node, unknown>();

export function noteUnanswered(name: PropertyKey, describe: () => string): void {
  const call = callingCondition();
  if (call && (call.unanswered ??= []).push({ name, describe }) > KEPT) call.unanswered.shift();
}

/** Raises the doubt if `value`, which passes, is what a mock with no answer gave, or the negation of that. */
export function doubtUnanswered({ condition, args, unanswered: own }: ConditionCall, value: unknown): void {
  if (!own || (value !== undefined && value !== true)) return;
  const parsed = asWritten(condition);
  const isNegated = value === true;
  const source =
    parsed &&
    finalCalls(parsed, isNegated)
      .flatMap(throughCallbacks)
      .map((call) => findSource(own, call, lookUp(condition, args, parsed, call.callee), isNegated))
      .find(Boolean);
  if (!source) return;
  const message = (): string =>
    `The condition passed on ${value ? 'the negation of ' : ''}undefined, which ${source.describe()} gave because nothing ` +
    'answers it. Give it an answer in given, with on(...).returns(value); if undefined is meant, write .returns(undefined).';
  raiseDoubt({ name: 'unanswered-mock', message });
}

type Call = Extract<Node, { type: 'CallExpression' }>;

/** The value of `promise.then(callbacks)` is what those give. */
function throughCallbacks(call: Call): Call[] {
  const callbacks = call.arguments.map(withoutWrapping);
  if (calledName(call) !== 'then' || !callbacks.every(isFunctionNode)) return [call];
  return (callbacks as FunctionNode[])
    .flatMap((node) => finalCalls({ node, source: '' }, false))
    .flatMap(throughCallbacks);
}

/** The calls whose value the condition gives, or whose negation. */
function finalCalls({ node: fn }: ParsedFunction, isNegated: boolean): Call[] {
  const operandsOf = (node: Node): Node[] => {
    if (node.type === 'LogicalExpression' && isNegated) return [node.left, node.right].flatMap(operandsOf);
    return node.type === 'UnaryExpression' && node.operator === '!' ? [node.argument] : isNegated ? [] : [node];
  };
  return valuesOf(fn)
    .slice(-1)
    .flatMap((given) => (given ? operandsOf(given).map(withoutAwait) : []))
    .filter((node): node is Call => node.type === 'CallExpression' && !isAssertion(node));
}

/** The call of a mock whose value `callee` may have handed on. */
function findSource(
  own: readonly Unanswered[],
  call: Call,
  callee: unknown,
  isNegated: boolean,
): Unanswered | undefined {
  const given = handedOnBy(callee, DEEPEST_HELPER);
  const names = [call, ...(given ?? [])].flatMap((node) =>
    node.type === 'CallExpression' ? calleeName(node.callee) : [],
  );
  const named = own.findLast(({ name }) => names.includes(name as string));
  // `!f()` is doubted only if the call, or what `f` returns, names the mock's method.
  if (named || isNegated) return named;
  return (given ?? [call]).some((node) => !looksLikeAssertion(node)) ? own.at(-1) : undefined;
}

/** What `fn` may return, with each call of a function that can be looked up replaced by what that may return. */
function handedOnBy(fn: unknown, depth: number): Node[] | undefined {
  const parsed = isFunction(fn) && !isDouble(fn) && depth > 0 ? asWritten(fn) : undefined;
  if (!parsed) return undefined;
  return givenBy(parsed).flatMap((node) => {
    const isHelper = node.type === 'CallExpression' && !isAssertion(node);
    return (isHelper && handedOnBy(lookUp(fn as object, [], parsed, node.callee), depth - 1)) || node;
  });
}

/** The expressions whose value a function may return as it is. */
function givenBy({ node: fn }: ParsedFunction): Node[] {
  const locals = new Map<string, Node>();
  walk(fn.body, (node) => {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init)
      locals.set(node.id.name, node.init);
  });
  const follow = (node: Node): Node[] => {
    const local = node.type === 'Identifier' && locals.get(node.name);
    if (local) return locals.delete(node.name) ? follow(local) : [];
    if (node.type === 'AwaitExpression') return follow(node.argument);
    if (node.type === 'ChainExpression') return follow(node.expression);
    if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(follow);
    return node.type === 'LogicalExpression' ? follow(node.right) : [node];
  };
  return valuesOf(fn).flatMap((value) => (value ? follow(value) : []));
}

/** The function that `callee` stands for, if that can be had without a side effect. */
function lookUp(fn: object, args: readonly unknown[], parsed: ParsedFunction, callee: Node): unknown {
  if (!callees.has(callee)) callees.set(callee, evaluate(fn, args, parsed, callee));
  return callees.get(callee);
}

function evaluate(fn: object, args: readonly unknown[], { node, source }: ParsedFunction, callee: Node): unknown {
  let guard: SideEffectGuard | undefined;
  try {
    return excludedFromTimeout(() =>
      withoutCountingCalls(() => {
        const scopes = (guard = new SideEffectGuard()).scopesOf(fn);
        const bindings = new Bindings(guard, source, () => scopes);
        bindings.bind(node.params, args);
        if (node.body.type === 'BlockStatement') replay(node.body.body.slice(0, -1), bindings);
        return new Evaluation(bindings).evaluate(callee);
      }),
    );
  } catch {
    return undefined;
  } finally {
    guard?.close();
  }
}
