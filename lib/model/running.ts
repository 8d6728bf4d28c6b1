import { AsyncLocalStorage } from 'node:async_hooks';
import { shared } from '../support/shared.js';
import type { Site } from '../support/site.js';
import { misuse } from './errors.js';
import type { Iteration } from './events.js';
import type { BlockKind } from './grammar.js';

/** A helper that is still at work. It resolves to a function that throws its failure, unless that was awaited. */
export type Pending = Promise<(() => void) | undefined>;

/** What helpers that are called from the user's code need to know of the iteration around them. */
export interface Running {
  readonly iteration: Iteration;
  readonly ended: boolean;
  /** When it ended, on the steady clock. */
  readonly endedAt: number;
  /** To run last of all, after the sandbox has been restored. */
  readonly finishers: (() => void)[];
  readonly failed: boolean;
  readonly phase: BlockKind | 'setup';
  /** Where the block or fixture that is running was declared. */
  readonly site: Site | undefined;
  readonly pending: Pending[];
  /** Gives a function that names the place that is running now, for a message that may be needed later. */
  place(): () => string;
  /** Records a failure, whether or not it is also thrown. */
  fail(error: unknown): void;
  /** Records a failure, and stops waiting for the code that is running. */
  interrupt(error: unknown): void;
}

/** The user's code that is running outside any iteration, such as a `setupSpec`. */
export interface Errand {
  readonly pending: Pending[];
  fail(error: unknown): void;
}

export const activeErrands = shared('errands', () => new Set<Errand>());

export function activeErrand(): Errand | undefined {
  return [...activeErrands].at(-1);
}

const state = shared('running', () => ({
  origin: new AsyncLocalStorage<Running | undefined>(),
  active: undefined as Running | undefined,
  quiet: 0,
}));

/** The iteration that Mocha is waiting for. */
export function activeRun(): Running | undefined {
  return state.active;
}

export function setActiveRun(run: Running | undefined): void {
  state.active = run;
}

/** The iteration that started the code that is running, which may have ended since. */
export function callingRun(): Running | undefined {
  return state.origin.getStore() ?? state.active;
}

/** Runs `action` so that whatever it starts is traced to `run`, or to no iteration. */
export function onBehalfOf<T>(run: Running | undefined, action: () => T): T {
  return state.origin.run(run, action);
}

/** A misuse that fails the iteration even if the user's code catches it. */
export function refuse(message: string): Error {
  const error = misuse(message);
  const run = callingRun();
  if (run && !run.ended) run.fail(error);
  return error;
}

/** Runs `action` without its calls on doubles counting as interactions. */
export function quietly<T>(action: () => T): T {
  state.quiet++;
  try {
    return action();
  } finally {
    state.quiet--;
  }
}

export function isQuiet(): boolean {
  return state.quiet > 0;
}
