import { perRun } from '../../context/run.js';
import { misuse } from '../../model/errors.js';
import { tryOr } from '../../support/functions.js';
import { isFunction } from '../../support/type-guards.js';
import type { Runnable, Suite, Test, TestConstructor, TestFunction } from '../mocha-types.js';
import { keepChildren, markAsOnly, removeLastTest } from './suite-tree.js';

type Declare = ((title: string, fn?: TestFunction) => Test | undefined) & { only(title: string): Test };

const NOT_MOCHA = "The global it() is not Mocha's. blockspec needs Mocha: run this file with mocha.";

/** Where Mocha would put a test that was declared now. */
export interface InsertionPoint {
  readonly parent: Suite;
  readonly file: string | undefined;
  readonly Test: TestConstructor;
}

/** Looked up each time, as Mocha makes new globals for every file. Importing Mocha could give a second copy. */
function declareTest(): Declare {
  const { it, test } = globalThis as { it?: unknown; test?: unknown };
  const declare = it ?? test;
  if (isFunction(declare)) return declare as unknown as Declare;
  throw misuse(
    "Features need Mocha's it() or test(), and neither is there. Run this file with mocha, with the bdd, tdd or qunit " +
      'interface, and declare features in spec files, not in a --require module.',
  );
}

function withdraw(test: Test | undefined): InsertionPoint {
  if (!test?.parent) throw misuse(NOT_MOCHA);
  removeLastTest(test.parent);
  return { parent: test.parent, file: test.file, Test: test.constructor as TestConstructor };
}

/** Declares a test and takes it back, which works alike in every interface. */
export function findInsertionPoint(): InsertionPoint {
  const declare = declareTest();
  // Jest refuses a test with no function.
  return withdraw(tryOr(() => declare('probe'), undefined));
}

/** The suites whose `describe` is known to be running. */
export const openSuites = new WeakSet<Suite>();
const last = perRun(() => ({
  position: undefined as InsertionPoint | undefined,
  declare: undefined as unknown,
  suites: 0,
}));

/** Gives `addSuite` the position. That takes a new probe only if a file or a suite has begun or ended since the last. */
export function atInsertionPoint<T>(addSuite: (position: InsertionPoint) => T): T {
  const [known, declare] = [last(), declareTest()];
  const { parent } = known.position ?? {};
  const isSame =
    parent &&
    declare === known.declare &&
    parent.suites.length === known.suites &&
    (parent.root || openSuites.has(parent));
  const position = (isSame && known.position) || findInsertionPoint();
  const added = addSuite(position);
  Object.assign(known, { position, declare, suites: position.parent.suites.length });
  return added;
}

/** The function that Mocha gets when the global `it` is given `fn`. */
export function functionGivenTo(fn: TestFunction): TestFunction | undefined {
  const test = declareTest()('probe', fn);
  withdraw(test);
  return (test as { fn?: TestFunction }).fn;
}

/** Goes through `it.only` first, since `markOnly` alone would get past --forbid-only and --parallel. */
export function markOnly(suite: Suite): void {
  const { parent } = findInsertionPoint();
  const declared = new Set<Runnable>([...parent.tests, ...parent.suites]);
  try {
    declareTest().only('probe');
  } finally {
    keepChildren(parent, (child) => declared.has(child));
  }
  markAsOnly(suite);
}

export function rootOf(suite: Suite): Suite {
  return suite.parent ? rootOf(suite.parent) : suite;
}
