// A suspect is a place in a condition where the text alone cannot show a mistake, but the value can. For example,
// `repo.find(1) !== null` lacks an `await` only if `find` returns a promise. The plugin records the value of each suspect,
// and value-rules.ts then decides whether to raise a doubt.

import { isPromisedAssertion, looksLikeAssertion } from '../source/assertions.js';
import { droppedBy } from '../source/dropped-values.js';
import {
  callbackOf,
  itemsOf,
  namesAlong,
  returnValuesOf,
  statementsOf,
  withoutTypes,
  withoutWrapping,
} from '../source/expressions.js';
import { PREDICATE_METHOD } from '../source/facts.js';
import { calledName, noteLocals } from '../source/names.js';
import { type FunctionNode, isFunctionNode, type Node, walk } from '../source/parse.js';
import { isQuestion } from '../source/questions.js';
import { isPlainCall, onlyCompares } from '../source/shapes.js';
import { isRecordable, mayShortCircuit } from './parts.js';
import { skippableAssertionsOf } from './skippable-assertions.js';
import { subjectOfTruthAssertion } from './truth-assertions.js';

export type SuspectKind =
  /** A statement that reads like a question, but whose answer is dropped: `list.includes(1);` */
  | 'question'
  /** A call whose result is dropped: `save(order);` */
  | 'dropped-call'
  /** A dropped call that is the last statement of a condition which checks nothing else: `{ isValid(order); }` */
  | 'last-call'
  /** A value that is tested for truth: the `x` in `!x`, `x && y`, `if (x)` or `assert.ok(x)`. */
  | 'truth-test'
  /** One side of a comparison such as `x !== null`. */
  | 'compared'
  /** The left side of a `===` between two members: `a.name === b.name`. */
  | 'equal-members'
  /** The callback of `every`, `some`, `filter` or `find`. */
  | 'predicate'
  /** The array in a returned `array.every(…)`. */
  | 'array-of-every'
  /** An assertion that may not be reached, in a condition that checks nothing else. */
  | 'skippable-assertion';

export interface Suspect {
  readonly kind: SuspectKind;
  readonly node: Node;
  /** For a comparison, this is the other side. For a predicate, it is the array. */
  readonly related?: Node | undefined;
  /** For a predicate, this is the name of the array method. */
  readonly method?: string;
}

type NodeOf<Type extends Node['type']> = Extract<Node, { type: Type }>;

/**
 * The methods whose callbacks are searched too, because they run at once and in this process. `map` and `filter` are left
 * out, because a browser driver has methods of those names that send the callback's text to the browser.
 */
const RUNS_CALLBACK_AT_ONCE = /^(?:every|some|find(?:Last)?(?:Index)?|forEach|flatMap)$/;

/** A recording refers to a suspect by its index in the returned list. */
export function suspectsOf(condition: FunctionNode): Suspect[] {
  noteLocals(condition);
  return new SuspectFinder(condition).findAll();
}

/** Returns all parts that are recorded, in the order of their numbers: first the diagram's parts, then the suspects. */
export function numberedParts(diagramParts: readonly Node[], suspects: readonly Suspect[]): Node[] {
  const parts = new Set(diagramParts);
  for (const { kind, node, related } of suspects) {
    // In `list.every(callback)`, the callback is not recorded. `list` is recorded, to check that it is an array.
    const part = kind === 'predicate' ? related : node;
    if (part && isRecordable(part)) parts.add(part);
  }
  return [...parts];
}

class SuspectFinder {
  readonly #condition: FunctionNode;
  readonly #suspects: Suspect[] = [];
  /** The expressions that are statements of the condition itself, and not of a callback in it. */
  readonly #statements: readonly Node[];
  readonly #returnedValues: readonly Node[];
  /** Names such as `request` or `vars.request` that are awaited or returned. The user knows that they may be promises. */
  readonly #handledNames: ReadonlySet<string>;
  readonly #hasNoCheck: boolean;

  constructor(condition: FunctionNode) {
    this.#condition = condition;
    this.#statements = statementsOf(condition);
    this.#returnedValues = returnValuesOf(condition).filter((value) => value !== null && value !== undefined);
    this.#handledNames = findAwaitedOrReturnedNames(condition);
    this.#hasNoCheck = this.#returnedValues.length === 0 && !this.#statements.some(looksLikeAssertion);
  }

  findAll(): Suspect[] {
    this.#search(this.#condition.body);
    for (const returned of this.#returnedValues) {
      const items = itemsOf(returned) ?? [returned];
      for (const item of items) this.#add('truth-test', subjectOfTruthAssertion(item));
    }
    for (const node of skippableAssertionsOf(this.#condition)) {
      this.#suspects.push({ kind: 'skippable-assertion', node });
    }
    return this.#suspects;
  }

  #search(body: Node): void {
    walk(body, (node) => {
      for (const dropped of droppedBy(node)) this.#addDroppedValue(dropped);
      this.#add('truth-test', operandTestedBy(node));
      if (node.type === 'BinaryExpression') this.#addComparison(node);
      if (node.type === 'CallExpression') this.#addMethodCall(node);
      return !isFunctionNode(node);
    });
  }

  #addDroppedValue(dropped: Node): void {
    if (this.#statements.includes(dropped) && isQuestion(dropped, this.#condition)) {
      this.#add('question', dropped);
      return;
    }

    const isCall = isPlainCall(dropped) || dropped.type === 'ChainExpression';
    if (!isCall || this.#isDroppedOnPurpose(dropped)) return;
    // The source alone shows that an async assertion is dropped, so slips.ts reports that mistake.
    if (isPromisedAssertion(dropped)) return;

    const isOnlyCandidateForCheck = this.#hasNoCheck && dropped === this.#statements.at(-1);
    this.#add(isOnlyCandidateForCheck ? 'last-call' : 'dropped-call', dropped);
  }

  /** `request.set(…)` adds to a request that is awaited later, and `.catch(…)` shows that a promise is meant to run alone. */
  #isDroppedOnPurpose(call: Node): boolean {
    const [firstName = ''] = namesAlong(call);
    return this.#handledNames.has(firstName) || calledName(call) === 'catch';
  }

  #addComparison(node: NodeOf<'BinaryExpression'>): void {
    const { left, operator, right } = node;
    // It makes sense to use `in` and `instanceof` on a promise.
    if (onlyCompares(node) && operator !== 'in' && operator !== 'instanceof') {
      this.#add('compared', left, right);
      this.#add('compared', right, left);
    }
    if (operator === '===' && left.type === 'MemberExpression' && right.type === 'MemberExpression') {
      this.#add('equal-members', left, right);
    }
  }

  #addMethodCall(call: NodeOf<'CallExpression'>): void {
    if (call.callee.type !== 'MemberExpression') return;
    const method = calledName(call);
    const [argument] = call.arguments;
    // A link of an optional chain cannot be recorded, because wrapping it would break the chain.
    const receiver = mayShortCircuit(call.callee.object) ? undefined : call.callee.object;

    if (PREDICATE_METHOD.test(method) && argument && argument.type !== 'SpreadElement') {
      this.#suspects.push({ kind: 'predicate', node: argument, method, related: receiver && unwrap(receiver) });
    }
    if (method === 'every' && this.#returnedValues.includes(call)) this.#add('array-of-every', receiver);

    const callback = callbackOf(call, RUNS_CALLBACK_AT_ONCE);
    if (callback) this.#search(callback.body);
  }

  #add(kind: SuspectKind, expression: Node | null | undefined, related?: Node): void {
    if (!expression) return;
    const node = unwrap(expression);
    if (node.type === 'LogicalExpression') {
      // In `a && b`, the suspect is `b`. The search finds `a` separately, as a truth test.
      this.#add(kind, node.right);
      return;
    }
    // A name that is awaited or returned elsewhere is a promise that the user knows of. But a dropped answer is still a
    // mistake, so a question stays a suspect.
    const isHandledPromise = kind !== 'question' && this.#handledNames.has(namesAlong(node).join('.'));
    if (isRecordable(node) && !isHandledPromise) this.#suspects.push({ kind, node, related });
  }
}

/** Returns the expression that `node` tests for truth, if there is one. */
function operandTestedBy(node: Node): Node | null | undefined {
  if (node.type === 'LogicalExpression' && node.operator !== '??') return node.left;
  if (node.type === 'UnaryExpression' && node.operator === '!') return node.argument;
  if (node.type === 'ExpressionStatement') return subjectOfTruthAssertion(node.expression);
  // An `if`, a loop and `a ? b : c` have a test. A `case` has a `test` too, but it is compared with a value.
  if ('test' in node && node.type !== 'SwitchCase') return node.test;
  return undefined;
}

function findAwaitedOrReturnedNames(condition: FunctionNode): Set<string> {
  const names = new Set<string>();
  walk(condition.body, (node) => {
    if (node.type !== 'AwaitExpression' && node.type !== 'ReturnStatement') return;
    const { argument } = node;
    if (argument?.type === 'Identifier' || argument?.type === 'MemberExpression') {
      names.add(namesAlong(argument).join('.'));
    }
  });
  return names;
}

function unwrap(expression: Node): Node {
  return withoutWrapping(withoutTypes(expression));
}
