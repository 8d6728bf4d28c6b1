// Says which iteration or test the running code belongs to. The two answers differ for code that outlives its test:
// - the active one is the one that Mocha is waiting for;
// - the calling one is the one that started the code, as traced by `AsyncLocalStorage`.
// A plain test is one of Mocha's own, declared with `it()`.

import { AsyncLocalStorage } from 'node:async_hooks';
import type { DoubtName } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';
import type { Iteration } from '../model/events.js';
import type { BlockKind } from '../model/grammar.js';
import type { Site } from '../support/site.js';
import type { Helpers, OutsideWork } from './helpers.js';
import type { IterationClock } from './wait-clock.js';

/** What becomes of calls from code that an earlier iteration left running. */
export type LeftoverCalls = 'count' | 'ignore';

export type Phase = BlockKind | 'setup';

/** A spy that has replaced members of a real object. */
export interface InPlaceSpy {
  /** Puts the real members back. Only the final call also overwrites a member that something else has replaced since. */
  restore(isFinal: boolean): void;
}

/** What mocks, conditions and other code below the runner need to know of an iteration. */
export interface RunningIteration {
  readonly iteration: Iteration;
  readonly ended: boolean;
  /** Both times are from `now()`. `endedAt` is `Infinity` until the end. */
  readonly startedAt: number;
  readonly endedAt: number;
  readonly leftoverCalls: LeftoverCalls | undefined;
  /** The doubts that its feature and specs allow. */
  readonly allowed: readonly DoubtName[];
  /** The outermost feature or spec around it that is `.stepwise()`. */
  readonly stepwise: object | undefined;
  readonly failed: boolean;
  readonly hasGeneratedRow: boolean;
  /** Whether it is marked as failing, by `.failing()` or on its row. */
  readonly isKnownToFail: boolean;
  readonly phase: Phase;
  /** Where the block or fixture that is running was declared. */
  readonly site: Site | undefined;
  readonly helpers: Helpers;
  /** An add-on sets this while the iteration has a clock of its own. */
  clock: IterationClock | undefined;
  /** Returns a function that names the block or fixture that is running now, for a message that may be needed later. */
  place(): () => string;
  /** The name of a variable whose value is `value`, for a message. */
  variableHolding?(value: object): string | undefined;
  /** Has the spy restored when the iteration ends. */
  restoreAtEnd(spy: InPlaceSpy): void;
  hasRecorded(error: unknown): boolean;
  /** Records a failure, whether or not it is also thrown. */
  fail(error: unknown): void;
  /** Records a failure once the blocks are over, so that it stops none of them. */
  failAtEnd(error: unknown): void;
  /** Records a failure, and stops waiting for the code that is running. */
  interrupt(error: unknown): void;
}

/** A part of an iteration to which code can be traced, such as the work of one `when`. */
interface IterationPart {
  readonly run: RunningIteration;
  readonly part: object;
}

/** One attempt at a plain test. */
export interface PlainTest {
  readonly plainTitle: () => string;
  /** A time from `now()`. It is set once the test has ended. */
  endedAt?: number;
  /** It exists once the test has called `noOtherCalls()` or a method such as `.once()`. With it, a `catch` cannot hide a misuse. */
  recordFailure?: ((error: unknown) => void) | undefined;
}

/** What counting, and the doubts about calls, need of an iteration or of an attempt at a plain test. */
export interface CountedTest extends Pick<RunningIteration, 'allowed' | 'site' | 'failed' | 'fail'> {
  readonly iteration: Partial<Pick<Iteration, 'isProbe'>>;
  readonly isPlainTest?: boolean;
}

/** What started some code. */
type Origin = RunningIteration | IterationPart | PlainTest | { readonly outsideWork: OutsideWork };

const origins = new AsyncLocalStorage<Origin | undefined>();
let activeRun: RunningIteration | undefined;
let lastPlainTest: PlainTest | undefined;

function isPlainTest(origin: Origin): origin is PlainTest {
  return 'plainTitle' in origin;
}

function isPart(origin: Origin): origin is IterationPart {
  return 'part' in origin;
}

/** The iteration that Mocha is waiting for. */
export function activeIteration(): RunningIteration | undefined {
  return activeRun;
}

export function setActiveIteration(run: RunningIteration | undefined): void {
  activeRun = run;
}

/** The plain test that Mocha started last. */
export function activePlainTest(): PlainTest | undefined {
  return lastPlainTest;
}

export function setActivePlainTest(test: PlainTest): void {
  lastPlainTest = test;
}

/**
 * The iteration that started the running code, which may have ended since. Code that no iteration started counts for
 * the active one.
 */
export function callingIteration(): RunningIteration | undefined {
  const origin = origins.getStore();
  if (!origin || isPlainTest(origin) || 'outsideWork' in origin) return activeRun;
  return isPart(origin) ? origin.run : origin;
}

export function isInProbe(): boolean {
  return callingIteration()?.iteration.isProbe === true;
}

/** The plain test that started the running code, if one did. It may have ended since. */
export function callingTest(): PlainTest | undefined {
  const origin = origins.getStore();
  return origin && isPlainTest(origin) ? origin : undefined;
}

/** The fixture, resource or listener outside any iteration that started the running code, if one did. It may have ended since. */
export function callingOutsideWork(): OutsideWork | undefined {
  const origin = origins.getStore();
  return origin && 'outsideWork' in origin ? origin.outsideWork : undefined;
}

/** Runs `action` so that whatever it starts is traced to `outsideWork`. */
export function asOutsideWork<T>(outsideWork: OutsideWork, action: () => T): T {
  return origins.run({ outsideWork }, action);
}

/** The `part` of `asPartOf` that started the running code, if one did. */
export function callingPart(): object | undefined {
  const origin = origins.getStore();
  return origin && isPart(origin) ? origin.part : undefined;
}

/** Runs `action` so that whatever it starts is traced to `part` as well as to `run`. */
export function asPartOf<T>(run: RunningIteration, part: object, action: () => T): T {
  return origins.run({ run, part }, action);
}

/** Runs `action` so that whatever it starts is traced to `origin`. With `undefined`, it is traced to nothing. */
export function onBehalfOf<T>(origin: RunningIteration | PlainTest | undefined, action: () => T): T {
  return origins.run(origin, action);
}

/** Returns a misuse to throw. It is recorded first, so it fails the iteration even if the user's code catches it. */
export function recordMisuse(message: string): Error {
  const error = misuse(message);
  const run = callingIteration();
  if (run && !run.ended) run.fail(error);
  else (callingTest() ?? lastPlainTest)?.recordFailure?.(error);
  return error;
}

/** Like `callingIteration`, but throws if that iteration has ended. `caller` names the public function for the message. */
export function liveIteration(caller: string): RunningIteration | undefined {
  const run = callingIteration();
  if (!run || !run.ended) return run;
  // A plain test can be traced to an ended iteration by mistake. That happens if the test before it called done() from a
  // callback that the iteration had created. It is no misuse.
  const isInPlainTest = !activeIteration();
  if (isInPlainTest) return undefined;
  throw recordMisuse(
    `${caller} was called by code that outlived its iteration, "${run.iteration.name}". Await that code.`,
  );
}

/**
 * The iteration that is running, for helpers that are not handed it. Code that an iteration has left running still gets
 * that iteration. Any other call outside an iteration throws.
 *
 * @example currentIteration().attach('response', text);
 */
export function currentIteration(): Iteration {
  const run = callingIteration();
  if (run) return run.iteration;
  throw misuse(
    'currentIteration() was called while no iteration is running. Call it from a block, a setup or a listener.',
  );
}

/** How many calls of `withoutCountingCalls` are under way. */
let uncountedDepth = 0;

/** Runs `action` without its calls on doubles counting as interactions. */
export function withoutCountingCalls<T>(action: () => T): T {
  uncountedDepth++;
  try {
    return action();
  } finally {
    uncountedDepth--;
  }
}

export function areCallsUncounted(): boolean {
  return uncountedDepth > 0;
}
