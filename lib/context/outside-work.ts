import type { Helpers } from './helpers.js';
import { perRun } from './run.js';

/** The user's code that is running outside any iteration, such as a `setupSpec`. */
export interface OutsideWork {
  readonly helpers: Helpers;
  fail(error: unknown): void;
}

export const outsideWork = perRun(() => new Set<OutsideWork>());

export function activeOutsideWork(): OutsideWork | undefined {
  return [...outsideWork()].at(-1);
}
