import { AsyncLocalStorage } from 'node:async_hooks';
import type { DoubtName } from '../model/doubt-names.js';
import { misuse } from '../model/errors.js';
import type { Iteration } from '../model/events.js';
import type { BlockKind } from '../model/grammar.js';
import type { Site } from '../support/site.js';
import type { Helpers } from './helpers.js';

/** What becomes of calls from code that an earlier iteration left running. */
export type LeftoverCalls = 'count' | 'ignore';

export type Phase = BlockKind | 'setup';

/** An object that is watched in place. */
export interface InPlaceSpy {
  /** Unless it `isFinal`, this leaves a member that something else has replaced since. */
  restore(isFinal: boolean): void;
}

/** What helpers that are called from the user's code need to know of the iteration around them. */
export interface RunningIteration {
  readonly iteration: Iteration;
  readonly ended: boolean;
  /** On the steady clock. */
  readonly startedAt: number;
  readonly endedAt: number;
  readonly leftoverCalls: LeftoverCalls | undefined;
  readonly allowed: readonly DoubtName[];
  /** The outermost feature or spec around it that is `.stepwise()`. */
  readonly stepwise: object | undefined;
  readonly failed: boolean;
  readonly hasGeneratedRow: boolean;
  /** By `.failing()`, or its row's mark. */
  readonly isKnownToFail: boolean;
  readonly phase: Phase;
  /** Where the block or fixture that is running was declared. */
  readonly site: Site | undefined;
  readonly helpers: Helpers;
  /** Gives a function that names the place that is running now, for a message that may be needed later. */
  place(): () => string;
  spiedOn(spy: InPlaceSpy): void;
  hasRecorded(error: unknown): boolean;
  /** Records a failure, whether or not it is also thrown. */
  fail(error: unknown): void;
  /** Records a failure once the blocks are over, so that it stops none of them. */
  failAtEnd(error: unknown): void;
  /** Records a failure, and stops waiting for the code that is running. */
  interrupt(error: unknown): void;
}

/** A part of an iteration to which code can be traced. */
interface Part {
  readonly whole: RunningIteration;
  readonly part: object;
}

/** One start of one of Mocha's own tests. */
export interface PlainTest {
  readonly plainTitle: () => string;
}

const origins = new AsyncLocalStorage<RunningIteration | Part | PlainTest | undefined>();
let active: RunningIteration | undefined;

/** The iteration that Mocha is waiting for. */
export function activeIteration(): RunningIteration | undefined {
  return active;
}

export function setActiveIteration(run: RunningIteration | undefined): void {
  active = run;
}

let activePlain: PlainTest | undefined;

/** The plain test that Mocha started last. */
export function activePlainTest(): PlainTest | undefined {
  return activePlain;
}

export function setActivePlainTest(test: PlainTest): void {
  activePlain = test;
}

/** The iteration that started the code that is running, which may have ended since. */
export function callingIteration(): RunningIteration | undefined {
  const origin = origins.getStore();
  if (!origin || 'plainTitle' in origin) return active;
  return 'whole' in origin ? origin.whole : origin;
}

export function isInProbe(): boolean {
  return callingIteration()?.iteration.isProbe === true;
}

/** The plain test that started the code that is running, if one did. It may have ended since. */
export function callingTest(): PlainTest | undefined {
  const origin = origins.getStore();
  return origin && 'plainTitle' in origin ? origin : undefined;
}

/** The `part` that started the code that is running, if one did. */
export function callingPart(): object | undefined {
  const origin = origins.getStore();
  return origin && 'whole' in origin ? origin.part : undefined;
}

/** Runs `action` so that whatever it starts is traced to `part` as well as to `run`. */
export function asPartOf<T>(run: RunningIteration, part: object, action: () => T): T {
  return origins.run({ whole: run, part }, action);
}

/** Runs `action` so that whatever it starts is traced to `run`, or to no iteration. */
export function onBehalfOf<T>(run: RunningIteration | PlainTest | undefined, action: () => T): T {
  return origins.run(run, action);
}

/** A misuse that fails the iteration even if the user's code catches it. */
export function recordMisuse(message: string): Error {
  const error = misuse(message);
  const run = callingIteration();
  if (run && !run.ended) run.fail(error);
  return error;
}

/** The iteration for which `what` is called, which must not have ended. */
export function liveIteration(what: string): RunningIteration | undefined {
  const run = callingIteration();
  // Mocha itself goes on in an ended iteration's context if a plain test calls done() from there.
  if (!run || (run.ended && !activeIteration())) return undefined;
  if (run.ended)
    throw recordMisuse(
      `${what} was called by code that outlived its iteration, "${run.iteration.name}". Await that code.`,
    );
  return run;
}

/**
 * The iteration that is running, for helpers that are not handed it. Throws outside one.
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

let depth = 0;

/** Runs `action` without its calls on doubles counting as interactions. */
export function withoutCountingCalls<T>(action: () => T): T {
  depth++;
  try {
    return action();
  } finally {
    depth--;
  }
}

export function areCallsUncounted(): boolean {
  return depth > 0;
}
