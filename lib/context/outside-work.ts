import { processWide } from '../support/process-wide.js';
import type { Helpers } from './helpers.js';

/** The user's code that is running outside any iteration, such as a `setupSpec`. */
export interface OutsideWork {
  readonly helpers: Helpers;
  fail(error: unknown): void;
}

export const outsideWork = processWide('outsideWork', () => new Set<OutsideWork>());

export function activeOutsideWork(): OutsideWork | undefined {
  return [...outsideWork].at(-1);
}
