// Finds slips. A slip is a part of a function that is a mistake, or probably one, whatever the function returns when it
// runs.

import { hasValueAsMessage, isAlwaysTrue, isSwallowed } from './always-true.js';
import { isAssertion, isBareExpect, isPromisedAssertion, isUnfinishedChain } from './assertions.js';
import { droppedBy, probablyUnusedBy } from './dropped-values.js';
import { callbackOf, returnedExpressionsOf, statementsOf, withoutAwait } from './expressions.js';
import { namesIn } from './names.js';
import { asFunctionNode, type FunctionNode, type Node, type ParsedFunction, walk } from './parse.js';
import { declaresInteraction, isQuestion } from './questions.js';
import { onlyCompares } from './shapes.js';
import { isComparingStep } from './step-calls.js';

export type SlipKind =
  // These are certainly mistakes, so the function is refused.
  | 'unfinished-assertion'
  | 'async-callback'
  | 'dropped-comparison'
  // Each of these raises the doubt of the same name. docs/reference/doubts.md has examples.
  | 'assignment'
  | 'dropped-assertion'
  | 'dropped-answer'
  | 'unused-answer'
  | 'dropped-promise'
  | 'always-true'
  | 'value-as-message'
  | 'swallowed-failure'
  // These are mistakes only in the callback of `interactions(...)`, which should check nothing.
  | 'returned-comparison'
  | 'early-check';

export interface Slip {
  readonly kind: SlipKind;
  /** The part that is wrong. */
  readonly node: Node;
}

type AddSlip = (kind: SlipKind, node: Node) => void;

export function slipsIn({ node: fn }: ParsedFunction): Slip[] {
  const slips: Slip[] = [];
  const add: AddSlip = (kind, node) => {
    slips.push({ kind, node });
  };
  const variableMentions = namesIn(fn.body);

  // These slips count anywhere, also in inner functions.
  walk(fn, (node) => {
    findUnfinishedAssertions(node, add);
    findAsyncCallbacks(node, add);
    findUnusedComparisons(node, variableMentions, add);
    findChecksThatCannotFail(node, add);
  });
  // These count only in the statements and `return`s of the function itself.
  findSlipsOfCondition(fn, add);
  findChecksAmongDeclarations(fn, add);
  return slips;
}

function findUnfinishedAssertions(node: Node, add: AddSlip): void {
  if (node.type === 'ExpressionStatement') {
    const expression = withoutAwait(node.expression);
    if (isBareExpect(expression) || isUnfinishedChain(expression)) add('unfinished-assertion', expression);
  }
  const fn = asFunctionNode(node);
  if (!fn) return;
  for (const returned of returnedExpressionsOf(fn)) {
    if (isUnfinishedChain(withoutAwait(returned))) add('unfinished-assertion', returned);
  }
}

function findAsyncCallbacks(node: Node, add: AddSlip): void {
  if (node.type !== 'CallExpression' || node.arguments.length !== 1) return;
  if (callbackOf(node, /^(?:every|some)$/)?.async) add('async-callback', node);
  if (callbackOf(node, /^forEach$/)?.async) add('dropped-promise', node);
}

function findUnusedComparisons(node: Node, variableMentions: readonly string[], add: AddSlip): void {
  for (const dropped of droppedBy(node)) {
    if (onlyCompares(dropped)) add('dropped-comparison', dropped);
  }
  for (const unused of probablyUnusedBy(node, variableMentions)) {
    // A step whose value is simply dropped is still judged. A step whose value is stored in a variable is not.
    const isStoredStep = node.type === 'VariableDeclarator' && isComparingStep(unused);
    if (onlyCompares(unused) || isStoredStep) add('unused-answer', unused);
  }
}

function findChecksThatCannotFail(node: Node, add: AddSlip): void {
  if (isAlwaysTrue(node)) add('always-true', node);
  const predicateBody = callbackOf(node, /^(?:every|some|find)$/)?.body;
  // `users.every((user) => (user.age = 18))` assigns, where it was meant to compare.
  if (predicateBody && isAssignment(predicateBody)) add('always-true', predicateBody);
  if (hasValueAsMessage(node)) add('value-as-message', node);
  if (isSwallowed(node)) add('swallowed-failure', node);
}

function findSlipsOfCondition(fn: FunctionNode, add: AddSlip): void {
  const statements = statementsOf(fn);
  for (const returned of returnedExpressionsOf(fn)) {
    if (isAssignment(returned)) add('assignment', returned);
  }
  for (const statement of statements) {
    if (isPromisedAssertion(statement)) add('dropped-assertion', statement);
  }
  for (const statement of statements) {
    if (isQuestion(statement, fn)) add('dropped-answer', statement);
  }
}

/** Finds the slips that count only if `fn` is the callback of `interactions(...)`. */
function findChecksAmongDeclarations(fn: FunctionNode, add: AddSlip): void {
  const statements = statementsOf(fn);
  const returnedExpressions = returnedExpressionsOf(fn);
  for (const returned of returnedExpressions) {
    if (onlyCompares(returned)) add('returned-comparison', returned);
  }
  for (const expression of [...statements, ...returnedExpressions]) {
    if (isComparingStep(expression)) add('returned-comparison', expression);
  }
  for (const statement of statements) {
    if (isCheck(statement, fn)) add('early-check', statement);
  }

  // A returned check counts only after an explicit `return`, and not as the body of an arrow function without braces.
  if (fn.body.type !== 'BlockStatement') return;
  for (const returned of returnedExpressions) {
    const isCall = withoutAwait(returned).type === 'CallExpression';
    if (isCall && isCheck(returned, fn)) add('early-check', returned);
  }
}

function isCheck(node: Node, fn: FunctionNode): boolean {
  if (declaresInteraction(node)) return false;
  return isAssertion(withoutAwait(node)) || isQuestion(node, fn);
}

function isAssignment(node: Node): boolean {
  return node.type === 'AssignmentExpression' && node.operator === '=';
}
