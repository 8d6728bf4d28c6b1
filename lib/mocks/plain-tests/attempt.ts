// What the mocks know about one attempt at a plain test. The attempt gets this state only when it first uses a double.

import {
  activeIteration,
  activePlainTest,
  callingIteration,
  callingTest,
  type CountedTest,
  type InPlaceSpy,
  type PlainTest,
} from '../../context/current.js';
import { errorKindOf } from '../../model/errors.js';
import { getOrCreate } from '../../support/collections.js';
import { messageOf } from '../../values/printing/error-text.js';
import { type Call, type DoubleState, SELF } from '../declaring/double-state.js';
import type { DeclaredInteraction, Unfinished } from '../declaring/interaction.js';
import { Declarations } from '../iteration/declarations.js';

/** A call that the test has made. It is kept for the rules that the test declares afterwards. */
export interface LoggedCall {
  readonly call: Call;
  readonly argsAsTheyWere: readonly unknown[];
  /** The length of the attempt's `history` when the call came. */
  readonly historyLength: number;
  /** Whether an interaction with a count took the call. */
  readonly wasTaken: boolean;
}

export class PlainAttempt implements CountedTest {
  // A plain test cannot allow a doubt, and has no block to point at. Its doubts are kept under an object of their own.
  readonly allowed = [];
  readonly site = undefined;
  readonly iteration = {};
  readonly isPlainTest = true;

  readonly test: PlainTest;
  readonly declarations: Declarations<PlainAttempt> = new Declarations(this);
  /** All the interactions and the rules of `noOtherCalls()`. */
  readonly scope = this.declarations.iterationScope;
  /** An interaction is added when it is declared, and again when it gets its count. */
  readonly history: DeclaredInteraction[] = [];
  readonly calls: LoggedCall[] = [];
  /** Such as `on(mailer).send` with no brackets. These fail only a test that has checks. */
  readonly unfinishedChains: Unfinished = new Set();
  /** For each real object that the test has spied on, the state of the latest spy. */
  readonly latestSpies = new Map<object, DoubleState>();
  readonly watchers: InPlaceSpy[] = [];
  /** The calls that were not counted, because they came from code that an earlier test left running. */
  leftoverCalls = 0;
  /** They are in the order in which they happened. */
  readonly errors: unknown[] = [];
  /** Whether the test has a count or a `noOtherCalls()`. Without one, nothing is counted. */
  hasChecks = false;

  constructor(test: PlainTest) {
    this.test = test;
  }

  get failed(): boolean {
    return this.errors.length > 0;
  }

  startChecking(): void {
    this.hasChecks = true;
    this.test.recordFailure = (error) => this.fail(error);
  }

  /** Records a failure, whether or not it is also thrown. */
  fail(error: unknown): void {
    const isRecorded = this.errors.some((earlier) => earlier === error || areSameMisuse(earlier, error));
    if (!isRecorded) this.errors.push(error);
  }

  restoreAtEnd(watcher: InPlaceSpy): void {
    this.watchers.push(watcher);
  }

  /** Whether a count or a `noOtherCalls()` names this double, or a double that it is nested in. */
  checks(double: DoubleState): boolean {
    const counted = this.scope.interactions.filter(({ isStub }) => !isStub).map(({ pattern }) => pattern.double);
    const guarded = this.scope.noOtherCallsRules.flatMap(({ doubles }) => doubles);
    return [...counted, ...guarded].some((named) => named.covers({ double, member: SELF }));
  }
}

/** A subject that catches a misuse may cause it again and again. */
function areSameMisuse(first: unknown, second: unknown): boolean {
  const areMisuses = errorKindOf(first) === 'misuse' && errorKindOf(second) === 'misuse';
  return areMisuses && messageOf(first) === messageOf(second);
}

const attempts = new WeakMap<PlainTest, PlainAttempt>();

export function existingAttempt(test: PlainTest): PlainAttempt | undefined {
  return attempts.get(test);
}

/** The attempt that Mocha is waiting for. There is none during a hook or an iteration. */
export function runningAttempt(): PlainAttempt | undefined {
  if (activeIteration()) return undefined;
  // After a test has run a Mocha of its own, the plain test that started last is no longer that test.
  const test = [callingTest(), activePlainTest()].find((candidate) => candidate && candidate.endedAt === undefined);
  return test && getOrCreate(attempts, test, () => new PlainAttempt(test));
}

/** The attempt for which the running code may declare. Code that an earlier test left running has none. */
export function declaringAttempt(): PlainAttempt | undefined {
  return endOfCallingTest() === undefined ? runningAttempt() : undefined;
}

/** If the running code was started by a test or an iteration that has ended, this is the time of that end. */
export function endOfCallingTest(): number | undefined {
  const run = callingIteration();
  return run?.ended ? run.endedAt : callingTest()?.endedAt;
}
