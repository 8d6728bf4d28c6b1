import { misuse } from '../../model/errors.js';
import { isFunction } from '../../support/kinds.js';
import type { Runnable, Suite, Test, TestConstructor } from '../mocha-types.js';
import { keepChildren, markAsOnly, removeLastTest } from './suite-tree.js';

type Declare = ((title: string) => Test) & { only(title: string): Test };

/** Where Mocha would put a test that was declared now. */
export interface Position {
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

function withdraw(test: Test | undefined): Position {
  if (!test?.parent) throw misuse("The global it() is not Mocha's. Run this file with mocha.");
  removeLastTest(test.parent);
  return { parent: test.parent, file: test.file, Test: test.constructor as TestConstructor };
}

/** Declares a test and takes it back, which works alike in every interface. */
export function probe(): Position {
  return withdraw(declareTest()('probe'));
}

/** Goes through `it.only` first, since `markOnly` alone would get past --forbid-only and --parallel. */
export function markOnly(suite: Suite): void {
  const { parent } = probe();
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
