import { getOrCreate } from '../../support/collections.js';
import { ADDED, sourceOf } from '../../support/function-source.js';
import { isAssertion, isPromisedAssertion, looksLikeAssertion } from './assertions.js';
import { calledName, calleeName, namesIn, wordsOf } from './names.js';
import { type FunctionNode, isFunctionNode, type Node, type ParsedFunction, walk } from './parse.js';
import { plainShapeOf, type Role } from './quick-scan.js';
import { alwaysExits, isOptionalChain, isPlainCall, onlyCompares } from './shapes.js';
import { droppedBy, type Slip, slipsIn, statementsOf } from './slips.js';
import { isComparingStep, isStep, stepsIn, type WrittenStep } from './written-steps.js';
import { asWritten, valuesOf, withoutAwait } from './written.js';

// A function's text is read once, into these facts. No rule looks at the text itself.

/** What becomes of the answers of `matches` or `matchesSnapshot`, which check nothing unless they are used. */
interface Uses {
  readonly isDiscarded: boolean;
  readonly isNegated: boolean;
}

export interface Facts {
  readonly slips: readonly (Slip & { readonly code: string })[];
  /** `undefined` from it can only be a value that was missing, not an assertion that passed. */
  readonly undefinedIsMissing?: boolean;
  /** It gives an answer on one path, and on another ends with neither an answer nor an assertion. */
  readonly mayLackAnswer?: boolean;
  /** It gives chai's `expect(value)` with no assertion after it. */
  readonly endsAtExpect?: boolean;
  /** All that it gives are promises that pass by resolving, with whatever value. */
  readonly passesByResolving?: boolean;
  /** The `[…]`, `.map()` or `Promise.all()` that it gives. */
  readonly list?: Node | undefined;
  /** The names of all the methods and functions that it calls. */
  readonly calls?: ReadonlySet<string>;
  readonly matches?: Uses | undefined;
  readonly matchesSnapshot?: Uses | undefined;
  /** It asks whether something is another object, and looks as if it edited nothing. */
  readonly asksForAnother?: boolean;
  /** All that it gives are comparisons. */
  readonly onlyCompares?: boolean;
  readonly asserts?: boolean;
  readonly steps?: readonly WrittenStep[];
  /** The plugin has made it record its own values. */
  readonly isRecorded?: boolean;
}

export const PREDICATE = /^(?:every|some|filter|find(?:Last)?(?:Index)?)$/;
const EDITS = /^(?:push|pop|(?:un)?shift|splice|sort|reverse|fill|add|set\w*|delete|clear|assign)$/;
const NOT_EQUAL = /(?:^|,)not,(?:to,)?(?:be,)?(?:eq|equals?|toBe)$|\bnot(?:Strict)?Equal$/;
const TIMER = /^(?:setTimeout|setImmediate|nextTick|queueMicrotask)$/;
const PLAIN = { call: { slips: [] }, value: { slips: [], undefinedIsMissing: true } };

const known: Partial<Record<Role, WeakMap<object, Facts>>> = {};

export function factsOf(fn: object, role: Role = 'condition'): Facts {
  return getOrCreate((known[role] ??= new WeakMap()), fn, () => {
    const shape = plainShapeOf(sourceOf(fn), role);
    const parsed = shape ? undefined : asWritten(fn);
    return parsed ? read(parsed, fn) : PLAIN[shape ?? 'call'];
  });
}

function read({ node: fn, source }: ParsedFunction, original: object): Facts {
  const nodes: Node[] = [];
  walk(fn.body, (node) => void nodes.push(node));
  const given = valuesOf(fn).flatMap((value) => (value ? withoutAwait(value) : []));
  const recordingAt = Function.prototype.toString.call(original).indexOf(ADDED.before);
  return {
    slips: slipsIn(fn).map((slip) => ({ ...slip, code: source.slice(slip.node.start, slip.node.end) })),
    undefinedIsMissing: undefinedIsMissing(fn),
    mayLackAnswer: given.some(isAnswer) && !alwaysExits(fn.body) && !statementsOf(fn).some(looksLikeAssertion),
    endsAtExpect: given.some((value) => /^expect\d*$/.test(calledName(value))),
    passesByResolving: given.length > 0 && given.every((value) => isPromisedAssertion(value) || onlySignals(value)),
    list: given.find(isWrittenList),
    calls: new Set(nodes.map(calledName)),
    matches: usesOf(nodes, /^matches\d*$/, [2]),
    matchesSnapshot: usesOf(nodes, /^matchesSnapshot\d*$/, [1, 2]),
    asksForAnother: nodes.some(isInequality) && !nodes.some(edits),
    onlyCompares: given.length > 0 && given.every((value) => onlyCompares(value) || isComparingStep(value)),
    asserts: nodes.some(looksLikeAssertion),
    steps: nodes.some(isStep) ? stepsIn({ node: fn, source }) : [],
    isRecorded: recordingAt !== -1 && recordingAt <= fn.body.start,
  };
}

/** A list of literals is data. */
export function isWrittenList(node: Node): boolean {
  if (node.type !== 'ArrayExpression') return /^(?:map|all)$/.test(calledName(node));
  return node.elements.some((item) => item && item.type !== 'Literal');
}

/** `return false` alone is a way to fail, and needs no `true` to go with it. */
function isAnswer(node: Node): boolean {
  return onlyCompares(node) || (node.type === 'Literal' && node.value === true);
}

function undefinedIsMissing(fn: FunctionNode): boolean {
  const { body } = fn;
  if (body.type !== 'BlockStatement') return !isPlainCall(body);
  const returned = valuesOf(fn);
  if (returned.some((value) => value && isOptionalChain(withoutAwait(value)))) return true;
  const reads =
    returned.some((value) => value?.type === 'MemberExpression') && body.body.at(-1)?.type !== 'ExpressionStatement';
  return (reads || alwaysExits(body)) && returned.every((value) => value && !isPlainCall(value));
}

/** `new Promise((done) => …)`, where `done` only says that it is over. */
function onlySignals(node: Node): boolean {
  const executor = node.type === 'NewExpression' && calleeName(node.callee) === 'Promise' && node.arguments[0];
  const { params: [done] = [], body } = executor && isFunctionNode(executor) ? (executor as FunctionNode) : {};
  if (done?.type !== 'Identifier' || !body) return false;
  const isDone = (part: Node | undefined): boolean => part?.type === 'Identifier' && part.name === done.name;
  let signals = 0;
  walk(body, (part) => {
    const { callee, arguments: args } = part.type === 'CallExpression' ? part : { callee: undefined, arguments: [] };
    if (isDone(callee) ? args.length === 0 : isDone(args[0]) && TIMER.test(calledName(part)) && args.length <= 2)
      signals++;
  });
  return signals > 0 && signals === namesIn(body).filter((name) => name === done.name).length;
}

/** `undefined` if there is no such call. A compiler may number the name. */
function usesOf(nodes: readonly Node[], name: RegExp, arities: readonly number[]): Uses | undefined {
  const isCall = (node: Node): boolean =>
    node.type === 'CallExpression' &&
    name.test(calledName(node)) &&
    !isAssertion(node) &&
    arities.includes(node.arguments.length);
  const endsInCall = (node: Node): boolean =>
    isCall(withoutAwait(node)) || (node.type === 'LogicalExpression' && endsInCall(node.right));
  if (!nodes.some(isCall)) return undefined;
  return {
    isDiscarded: nodes.flatMap(droppedBy).some(endsInCall),
    isNegated: nodes.some((node) => node.type === 'UnaryExpression' && node.operator === '!' && isCall(node.argument)),
  };
}

function isInequality(node: Node): boolean {
  if (node.type === 'BinaryExpression') return node.operator.startsWith('!=');
  if (node.type !== 'UnaryExpression') return node.type === 'CallExpression' && NOT_EQUAL.test(wordsOf(node).join());
  return node.operator === '!' && (onlyCompares(node.argument) || wordsOf(node.argument).join() === 'Object,is');
}

function edits(node: Node): boolean {
  if (node.type === 'AssignmentExpression') return node.left.type === 'MemberExpression';
  if (node.type === 'UpdateExpression') return node.argument.type === 'MemberExpression';
  return node.type === 'UnaryExpression' ? node.operator === 'delete' : EDITS.test(calledName(node));
}
