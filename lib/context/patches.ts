// The functions that make the patches of patch-list.ts. Code that has to make a patch in some other way calls
// `announcePatch(name)` first.

import { misuse } from '../model/errors.js';
import { noop } from '../support/functions.js';
import { loadedMochas } from '../support/load.js';
import { defineHidden } from '../support/objects.js';
import { tracer } from '../support/stderr.js';
import { type AnyFunction, isFunction } from '../support/type-guards.js';
import { PATCHES, type PatchName, RUN_FAILS } from './patch-list.js';

/** Matches the `Suite#` in `Suite#emit`, and the `process.` in `process.exit`. */
const HOLDER_PREFIX = /^\w+[#.]/;

const trace = tracer('patches');

/** Logs under `DEBUG=blockspec:patches` that a patch is being made. Returns the name of its member or event. */
export function announcePatch(name: PatchName): string {
  const { target, purpose } = PATCHES[name];
  trace?.('%s, to %s', target, purpose);
  return target.replace(HOLDER_PREFIX, '');
}

/** Replaces a method of `holder` with the one that `createWrapper` returns. Returns a function that undoes this. */
export function applyPatch<Method>(
  name: PatchName,
  holder: object,
  createWrapper: (original: Method) => Method,
  key: string = announcePatch(name),
): () => void {
  const original: unknown = Reflect.get(holder, key);
  if (!isFunction(original)) {
    const { purpose, ifChanged } = PATCHES[name];
    if (ifChanged === RUN_FAILS) throw missingMemberError(key, purpose);
    return noop;
  }

  const wrapper = createWrapper(original as Method);
  defineMethod(holder, key, wrapper);
  return () => {
    // If other code has replaced the wrapper in the meantime, its replacement stays.
    if (Reflect.get(holder, key) === wrapper) defineMethod(holder, key, original);
  };
}

function defineMethod(holder: object, key: string, method: unknown): void {
  Object.defineProperty(holder, key, { value: method, writable: true, configurable: true });
}

/** Makes each call of a prototype's method go to `intercept`. Its `proceed` calls the original with the same arguments. */
export function around<Self, Result>(
  name: PatchName,
  prototype: object,
  intercept: (self: Self, args: unknown[], proceed: () => Result) => unknown,
): void {
  applyPatch<AnyFunction>(name, prototype, (original) => {
    return function (this: Self, ...args) {
      const proceed = (): Result => original.apply(this, args) as Result;
      return intercept(this, args, proceed);
    };
  });
}

interface Replacement {
  readonly patch: PatchName;
  /** The object that has the patch's member. */
  readonly holder: object;
  readonly value: unknown;
}

/** Replaces some members only while `work` runs, which must be synchronous. A read-only member stays as it is. */
export function whileReplaced<T>(replacements: readonly Replacement[], work: () => T): T {
  // All patches are logged before any is made, because the logger itself uses `Date`.
  const members = replacements.map(({ patch, holder, value }) => {
    const key = announcePatch(patch);
    const original: unknown = Reflect.get(holder, key);
    return { holder, key, value, original };
  });

  for (const { holder, key, value } of members) Reflect.set(holder, key, value);
  try {
    return work();
  } finally {
    for (const { holder, key, original } of members.toReversed()) Reflect.set(holder, key, original);
  }
}

/** Adds a global that does not show in `Object.keys`, so Mocha's `--check-leaks` does not report it. */
export function addHiddenGlobal(name: PatchName, value: unknown): void {
  defineHidden(globalThis, announcePatch(name), value);
}

/**
 * Adds a listener to the process, as the last one or, with `isFirst`, as the first. A listener that is already there is
 * moved. Returns a function that removes the listener.
 */
export function listenTo(
  name: PatchName,
  listener: (...args: never[]) => unknown,
  isFirst: boolean = false,
): () => void {
  const event = announcePatch(name);
  const remove = (): void => {
    process.off(event, listener as AnyFunction);
  };

  remove();
  if (isFirst) process.prependListener(event as 'exit', listener as AnyFunction);
  else process.on(event, listener as AnyFunction);
  return remove;
}

/** Returns the error for a private member that blockspec needs, and that this version of Mocha does not have. */
export function missingMemberError(member: string, purpose: string): Error {
  const [Mocha] = loadedMochas() as { prototype?: { version?: string } }[];
  const version = Mocha?.prototype?.version ?? 'of an unknown version';
  return misuse(
    `Mocha ${version} has no ${member}, and blockspec needs it to ${purpose}. ` +
      'Use Mocha 10, 11 or 12, or upgrade blockspec.',
  );
}

/**
 * Checks that one of Mocha's objects has the private `members`, and returns the object with their types. `purpose`
 * completes the sentence "blockspec needs it to …".
 */
export function requireMembers<Members>(
  target: object,
  members: readonly (keyof Members & string)[],
  purpose: string,
): Members {
  for (const member of members) {
    if ((target as Members)[member] === undefined) throw missingMemberError(member, purpose);
  }
  return target as Members;
}
