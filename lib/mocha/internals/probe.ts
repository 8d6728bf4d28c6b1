import { misuse } from '../../model/errors.js';
import { isFunction } from '../../support/kinds.js';
import type { Suite, Test, TestConstructor } from '../mocha-types.js';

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
  test.parent.tests.pop();
  return { parent: test.parent, file: test.file, Test: test.constructor as TestConstructor };
}

/** Declares a test and takes it back, which works alike in every interface. */
export function probe(): Position {
  return withdraw(declareTest()('probe'));
}

/** Goes through `it.only` first, since `markOnly` alone would get past --forbid-only and --parallel. */
export function markOnly(target: Suite | Test): void {
  const declare = declareTest();
  const { parent } = probe();
  const [tests, onlyTests] = [parent.tests.length, parent._onlyTests.length];
  try {
    declare.only('probe');
  } finally {
    parent.tests.length = tests;
    parent._onlyTests.length = onlyTests;
  }
  target.markOnly();
}

export function rootOf(suite: Suite): Suite {
  return suite.parent ? rootOf(suite.parent) : suite;
}
