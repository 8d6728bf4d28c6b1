// What the source of a function shows about it. These facts are worked out once for each function.
//
// The rules in judging/ and doubts/ never read a function's text themselves. They use these facts, or call a function
// in this folder that searches the syntax tree.

import { getOrCreate } from '../../support/collections.js';
import { ADDED, sourceOf } from '../../support/function-source.js';
import { isCallOfExpect, looksLikeAssertion } from './assertions.js';
import { returnedExpressionsOf, withoutAwait } from './expressions.js';
import { stepsIn, type WrittenStep } from './find-steps.js';
import { testsForDifferentObject } from './identity-tests.js';
import { type Lookup, lookupReturnedBy } from './lookups.js';
import { type MatchUses, usesOfMatches, usesOfMatchesSnapshot } from './match-uses.js';
import { calledName } from './names.js';
import { type FunctionNode, type Node, nodesIn, type ParsedFunction } from './parse.js';
import { type Role, type SimpleShape, simpleShapeOf } from './quick-scan.js';
import { mayLackAnswer, passesByResolving, returnsOnlyComparisons, undefinedIsMissing } from './return-facts.js';
import { isListExpression } from './shapes.js';
import { type Slip, slipsIn } from './slips.js';
import { isStep } from './step-calls.js';
import { syntaxTreeOf } from './syntax-tree.js';
import { ignoresSettledResults } from './unread-steps.js';

/** The facts that need no parser. */
interface TextFacts {
  /** The word `result` is somewhere in the function, so it may read the value of a `when`. */
  readonly mentionsResult: boolean;
  /** Whether the text of `inner` occurs in the function's text, which suggests that `inner` was written there. */
  containsFunction(inner: object): boolean;
}

/** The facts that come from the syntax tree. */
interface TreeFacts {
  readonly slips: readonly Slip[];
  /** True if a returned `undefined` would mean a missing value, and could not come from an assertion that passed. */
  readonly undefinedIsMissing: boolean;
  /** The function returns an answer on one path, and on another ends with neither an answer nor an assertion. */
  readonly mayLackAnswer: boolean;
  /** The function returns chai's `expect(value)` with no assertion after it. */
  readonly endsAtExpect: boolean;
  /** The function returns only promises that pass by resolving, with whatever value. */
  readonly passesByResolving: boolean;
  /** The `[…]`, `.map()` or `Promise.all()` that the function returns. */
  readonly returnedList: Node | undefined;
  /** The call such as `users.find(…)` or `prices.get(…)` whose result the function returns. */
  readonly returnedLookup: Lookup | undefined;
  /** The array methods that the function calls with a predicate, such as `every`. */
  readonly predicateMethods: readonly string[];
  /** How the function uses `matches()`. It is `undefined` if there is no such call. */
  readonly matches: MatchUses | undefined;
  /** How the function uses `matchesSnapshot()`. It is `undefined` if there is no such call. */
  readonly matchesSnapshot: MatchUses | undefined;
  readonly steps: readonly WrittenStep[];
  /** The function calls `allSettled`, and nothing in it would notice a failure among the results. */
  readonly ignoresSettledResults: boolean;

  // A simple function is not parsed (see quick-scan.ts), and the facts below are then empty or false even where they
  // apply. To get their real values, call `factsOf(fn, 'other')`, which always parses.

  /** The names of all the functions and methods that the function calls. */
  readonly calledNames: ReadonlySet<string>;
  /** The names of all the variables and properties in the function's body. */
  readonly identifiers: ReadonlySet<string>;
  /** The function tests that two values are not the same object, and seems to change no object itself. */
  readonly testsForDifferentObject: boolean;
  readonly returnsOnlyComparisons: boolean;
  readonly hasAssertion: boolean;
  /** The plugin has rewritten the function to record its values. */
  readonly isRecorded: boolean;
}

export type Facts = TextFacts & TreeFacts;

/** The names of the array methods that take a predicate. */
export const PREDICATE_METHOD = /^(?:every|some|filter|find(?:Last)?(?:Index)?)$/;
const RESULT_WORD = /\bresult\b/;

/** For a function that the quick scan finds simple, and for one that cannot be parsed. */
const NO_TREE_FACTS: TreeFacts = {
  slips: [],
  undefinedIsMissing: false,
  mayLackAnswer: false,
  endsAtExpect: false,
  passesByResolving: false,
  returnedList: undefined,
  returnedLookup: undefined,
  predicateMethods: [],
  matches: undefined,
  matchesSnapshot: undefined,
  steps: [],
  ignoresSettledResults: false,
  calledNames: new Set(),
  identifiers: new Set(),
  testsForDifferentObject: false,
  returnsOnlyComparisons: false,
  hasAssertion: false,
  isRecorded: false,
};

const FACTS_OF_SHAPE: Record<SimpleShape, TreeFacts> = {
  call: NO_TREE_FACTS,
  value: { ...NO_TREE_FACTS, undefinedIsMissing: true },
};

const factsByRole: Record<Role, WeakMap<object, Facts>> = {
  condition: new WeakMap(),
  declarations: new WeakMap(),
  other: new WeakMap(),
};

/** `role` says what `fn` is used for, which decides whether quick-scan.ts may let `fn` go unparsed. */
export function factsOf(fn: object, role: Role = 'condition'): Facts {
  return getOrCreate(factsByRole[role], fn, () => readFacts(fn, role));
}

function readFacts(fn: object, role: Role): Facts {
  const text = sourceOf(fn);
  return {
    mentionsResult: RESULT_WORD.test(text),
    containsFunction: (inner) => text.includes(sourceOf(inner)),
    ...treeFactsOf(fn, simpleShapeOf(text, role)),
  };
}

function treeFactsOf(fn: object, simpleShape: SimpleShape | undefined): TreeFacts {
  if (simpleShape) return FACTS_OF_SHAPE[simpleShape];
  const parsed = syntaxTreeOf(fn);
  return parsed ? readTree(fn, parsed) : NO_TREE_FACTS;
}

function readTree(fn: object, parsed: ParsedFunction): TreeFacts {
  const tree = parsed.node;
  const nodes = nodesIn(tree.body);
  const returnedExpressions = returnedExpressionsOf(tree).map(withoutAwait);
  const calledNames = new Set(nodes.map(calledName));
  const identifiers = nodes.filter((node) => node.type === 'Identifier').map(({ name }) => name);
  return {
    slips: slipsIn(parsed),
    undefinedIsMissing: undefinedIsMissing(tree),
    mayLackAnswer: mayLackAnswer(tree),
    endsAtExpect: returnedExpressions.some(isCallOfExpect),
    passesByResolving: passesByResolving(tree),
    returnedList: returnedExpressions.find(isListExpression),
    returnedLookup: lookupReturnedBy(tree),
    predicateMethods: [...calledNames].filter((name) => PREDICATE_METHOD.test(name)),
    matches: usesOfMatches(nodes),
    matchesSnapshot: usesOfMatchesSnapshot(nodes),
    steps: nodes.some(isStep) ? stepsIn(parsed) : [],
    ignoresSettledResults: calledNames.has('allSettled') && ignoresSettledResults(tree),
    calledNames,
    identifiers: new Set(identifiers),
    testsForDifferentObject: testsForDifferentObject(nodes),
    returnsOnlyComparisons: returnsOnlyComparisons(tree),
    hasAssertion: nodes.some(looksLikeAssertion),
    isRecorded: isRecorded(fn, tree),
  };
}

/**
 * Whether the plugin has instrumented `fn` itself. In that case the first text that the plugin inserted is at the start
 * of the body. If the first insertion comes later, only an inner function is instrumented.
 */
function isRecorded(fn: object, tree: FunctionNode): boolean {
  const textWithAdditions = Function.prototype.toString.call(fn);
  const firstAddition = textWithAdditions.indexOf(ADDED.before);
  return firstAddition !== -1 && firstAddition <= tree.body.start;
}
