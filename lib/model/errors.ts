// Makes the errors that the library itself raises. Each has a hidden kind, which distinguishes it from an error of the
// user's code.

import { tryOr } from '../support/functions.js';
import { loadNow } from '../support/load.js';
import { defineHidden } from '../support/objects.js';
import type { Site } from '../support/site.js';
import { hasBrand } from '../support/type-guards.js';

const KIND = Symbol.for('blockspec.errorKind');
type Chai = { AssertionError: new (message: string) => Error };

/** It is `undefined` until chai is first needed, and `null` if chai cannot be required, as under Yarn PnP on Node 20. */
let chai: Chai | null | undefined;

/** Why blockspec itself raised an error. */
export type ErrorKind =
  /** The library was used wrongly, or a doubt was raised under `strict`. */
  | 'misuse'
  /** A condition or a clause does not hold. */
  | 'condition'
  /** A double was not called as declared. */
  | 'interaction'
  /** A listener threw. */
  | 'listener'
  | 'timeout'
  /** An uncaught exception or an unhandled rejection. */
  | 'stray'
  /** `iteration.skip()` throws this to stop the block. It is no failure. */
  | 'skip';

export function withKind<E extends Error>(error: E, kind: ErrorKind): E {
  defineHidden(error, KIND, kind);
  return error;
}

export function errorKindOf(error: unknown): ErrorKind | undefined {
  return hasBrand(error, KIND) ? (error as { [KIND]: ErrorKind })[KIND] : undefined;
}

export function namedError(name: string, message: string, cause?: unknown): Error {
  const error = new Error(message, cause === undefined ? undefined : { cause });
  defineHidden(error, 'name', name);
  return error;
}

/** The library was used wrongly. No `thrown`, `.failing()` or `.retry()` accepts such an error. */
export function misuse(message: string, cause?: unknown): Error {
  return withKind(namedError('BlockspecError', message, cause), 'misuse');
}

/** Returns chai's `AssertionError`, or else a plain error of that name. */
export function assertionError(message: string): Error {
  if (chai === undefined) chai = tryOr(() => loadNow<Chai>('chai'), null);
  return chai ? new chai.AssertionError(message) : namedError('AssertionError', message);
}

export function failedCheck(kind: 'condition' | 'interaction', message: string): Error {
  return withKind(assertionError(message), kind);
}

/** A mistake in a declaration. It becomes one failing test, so that other features still run. */
export interface Problem {
  readonly error: unknown;
  readonly site: Site;
}
