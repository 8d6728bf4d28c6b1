import { isSwallowed } from '../source/always-true.js';
import { isAssertion, isBareExpect, isPromisedAssertion, looksLikeAssertion } from '../source/assertions.js';
import { PREDICATE } from '../source/facts.js';
import { calledName, calleeName, noteLocals, wordsOf } from '../source/names.js';
import { type FunctionNode, isFunctionNode, type Node, walk } from '../source/parse.js';
import { isPlainCall, onlyCompares } from '../source/shapes.js';
import { droppedBy, isQuestion, statementsOf } from '../source/slips.js';
import {
  callbackOf,
  itemsOf,
  namesAlong,
  valuesOf,
  withoutAwait,
  withoutTypes,
  withoutWrapping,
} from '../source/written.js';
import { isCutShort, isRecordable } from './parts.js';

// The places in a condition where only the value can show a mistake. The plugin records those too.

/**
 * A statement is `asked` if its words say that it gives an answer, and `last` if the condition checks nothing else.
 * `predicate` is for the callback of an array's method, and `every` for the array of that one. An `assertion` may not be reached.
 */
export type Use =
  'asked' | 'last' | 'dropped' | 'tested' | 'compared' | 'equated' | 'predicate' | 'every' | 'assertion';

export interface Suspect {
  readonly use: Use;
  readonly node: Node;
  /** The other side of a comparison, or the array of a predicate. */
  readonly other?: Node | undefined;
  readonly method?: string;
}

/** Their callbacks run here and now. Those of `map` and `filter` may be sent to a browser, as text. */
const RUNS_AT_ONCE = /^(?:every|some|find(?:Last)?(?:Index)?|forEach|flatMap)$/;
const IS_THERE =
  /^(?:ok|isOk|exists?|true|false|null|undefined|empty|is(?:Not)?Null|isDefined|toBe(?:Truthy|Defined|Null|Undefined))$/;
const EQUALS = /^(?:eql?s?|(?:not)?(?:deep)?(?:strict)?equals?|toBe|toEqual)$/i;

export function suspectsOf(fn: FunctionNode): Suspect[] {
  noteLocals(fn);
  const suspects: Suspect[] = [];
  const kept = keptNames(fn);
  const add = (use: Use, typed: Node | null | undefined, other?: Node): void => {
    const node = typed && withoutWrapping(withoutTypes(typed));
    if (node?.type === 'LogicalExpression') return add(use, node.right);
    if (node && isRecordable(node) && (use === 'asked' || !kept.has(namesAlong(node).join('.'))))
      suspects.push({ use, node, other });
  };
  const statements = statementsOf(fn);
  const checksNothingElse = valuesOf(fn).every((value) => !value) && !statements.some(looksLikeAssertion);
  const visit = (node: Node): boolean => {
    for (const value of droppedBy(node)) {
      const isLast = checksNothingElse && value === statements.at(-1);
      const isCall = isPlainCall(value) || value.type === 'ChainExpression';
      if (statements.includes(value) && isQuestion(value, fn)) add('asked', value);
      else if (isCall && !isPromisedAssertion(value) && !isKeptOrCaught(value, kept))
        add(isLast ? 'last' : 'dropped', value);
    }
    if (node.type === 'LogicalExpression' && node.operator !== '??') add('tested', node.left);
    if (node.type === 'UnaryExpression' && node.operator === '!') add('tested', node.argument);
    if ('test' in node && node.type !== 'SwitchCase') add('tested', node.test);
    if (node.type === 'BinaryExpression' && onlyCompares(node) && !node.operator.startsWith('in'))
      for (const [side, other] of [
        [node.left, node.right],
        [node.right, node.left],
      ])
        add('compared', side, other);
    if (node.type === 'BinaryExpression' && node.operator === '===' && [node.left, node.right].every(isMember))
      add('equated', node.left, node.right);
    if (node.type === 'ExpressionStatement') add('tested', subjectOfTruth(node.expression));
    if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return !isFunctionNode(node);
    const [method, [callback]] = [calledName(node), node.arguments];
    if (PREDICATE.test(method) && callback && callback.type !== 'SpreadElement')
      suspects.push({
        use: 'predicate',
        node: callback,
        method,
        other: isCutShort(node.callee.object) ? undefined : withoutWrapping(withoutTypes(node.callee.object)),
      });
    if (method === 'every' && valuesOf(fn).includes(node) && !isCutShort(node.callee.object))
      add('every', node.callee.object);
    const inner = callbackOf(node, RUNS_AT_ONCE);
    if (inner) walk(inner.body, visit);
    return true;
  };
  walk(fn.body, visit);
  for (const value of valuesOf(fn))
    for (const item of value ? (itemsOf(value) ?? [value]) : []) add('tested', subjectOfTruth(item));
  for (const node of onlyChecks(fn)) suspects.push({ use: 'assertion', node });
  return suspects;
}

function isMember(node: Node): boolean {
  return node.type === 'MemberExpression';
}

/** The assertions of a condition that gives nothing, if each stands in a branch, a loop or a `catch` of its own code. */
function onlyChecks(fn: FunctionNode): Node[] {
  const isCheck = (node: Node): boolean => looksLikeAssertion(node) || /^(?:check|has|should)/.test(calledName(node));
  const own = statementsOf(fn).map(withoutAwait).filter(isCheck);
  let hasOther = valuesOf(fn).some(Boolean);
  walk(fn.body, (node) => {
    hasOther ||=
      node.type === 'ThrowStatement' ||
      isSwallowed(node) ||
      calledName(node) === 'fail' ||
      (!own.includes(node) && isCheck(node));
    return !own.includes(node) || calledName(node) === 'fail';
  });
  const isSure = (node: Node): boolean =>
    node.type === 'ExpressionStatement' && own.includes(withoutAwait(node.expression));
  return hasOther || fn.body.type !== 'BlockStatement' || fn.body.body.some(isSure) ? [] : own.filter(isRecordable);
}

/** The variables and members that are awaited or returned, and so are known to be promises. */
function keptNames(fn: FunctionNode): Set<string> {
  const kept = new Set<string>();
  walk(fn.body, (node) => {
    const value = (node.type === 'AwaitExpression' || node.type === 'ReturnStatement') && node.argument;
    if (value && (value.type === 'Identifier' || value.type === 'MemberExpression'))
      kept.add(namesAlong(value).join('.'));
  });
  return kept;
}

/** `request.set(…)` goes on with a request that is awaited later, and `.catch()` says that a promise is left to itself. */
function isKeptOrCaught(call: Node, kept: ReadonlySet<string>): boolean {
  return kept.has(namesAlong(call)[0] ?? '') || calledName(call) === 'catch';
}

/** The `x` of an assertion that any promise would settle, such as `expect(x).to.be.ok` or `assert.notEqual(x, null)`. */
function subjectOfTruth(node: Node | null | undefined): Node | undefined {
  if (!node || !isAssertion(node) || isPromisedAssertion(node)) return undefined;
  const [word = '', args] = [wordsOf(node).at(-1), node.type === 'CallExpression' ? node.arguments : []];
  let start = node;
  while (!isBareExpect(start) && (start.type === 'CallExpression' || start.type === 'MemberExpression'))
    start = start.type === 'CallExpression' ? start.callee : start.object;
  const [subject, expected] = start.type === 'CallExpression' ? [start.arguments[0], args[0]] : args;
  const isPrimitive =
    expected && (/^(?:Literal|UnaryExpression)$/.test(expected.type) || calleeName(expected) === 'undefined');
  return IS_THERE.test(word) || /^(?:assert\d*|default)$/.test(word) || (EQUALS.test(word) && isPrimitive)
    ? subject
    : undefined;
}

/** The parts of the roots, and after them whatever else the suspects need. */
export function numberedParts(parts: readonly Node[], suspects: readonly Suspect[]): Node[] {
  const needed = suspects.flatMap(({ use, node, other }) => (use === 'predicate' ? (other ?? []) : node));
  return [...new Set([...parts, ...needed.filter(isRecordable)])];
}
