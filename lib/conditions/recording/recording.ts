import { types } from '../../support/built-ins.js';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { type Glimpse, glimpse } from '../../values/glimpse.js';
import type { Use } from './suspects.js';

/** The names that instrumented code uses. */
export const BEGIN = '__blockspecRecord';
export const RECORDER = '$blockspec';

/** Where a condition stands: its file, and its position among the conditions there. */
export interface Origin {
  readonly file: string;
  readonly index: number;
  readonly count: number;
}

/** A suspect, by the numbers of its part and of the other one; -1 for none. */
type Watch = readonly [use: Use, part: number, other: number];

/** The values that one call of a condition computed, for the root that it began last. */
export class Recording {
  readonly origin: Origin;
  /** How many parts the condition has. */
  readonly size: number;
  /** By the numbers of the parts, in the order in which they were computed. */
  readonly values = new Map<number, unknown>();
  /** What objects looked like then, if some part may change them. */
  readonly glimpses: Map<number, Glimpse | undefined> | undefined;
  root: number | undefined;
  /** Set once the root has given its value. */
  result: { readonly value: unknown } | undefined;

  readonly watches: readonly Watch[];
  /** The latest value of each part, of any root or of none. A part that was not reached is a hole. */
  readonly latest: unknown[] = [];
  /** The predicates that gave a promise, by their watch. */
  promising: Map<number, { readonly callback: AnyFunction; readonly isAtOnce: boolean }> | undefined;
  hasReturned = false;

  constructor(origin: Origin, size: number, hasEffects: boolean, watches: readonly Watch[]) {
    this.watches = watches;
    this.origin = origin;
    this.size = size;
    this.glimpses = hasEffects ? new Map() : undefined;
  }

  start(root: number): void {
    [this.root, this.result] = [root, undefined];
    this.values.clear();
  }

  predicate(watch: number, callback: unknown): unknown {
    const list = this.watches[watch]?.[2] ?? -1;
    // Anything but an array gets the function itself.
    if (list !== -1 && !Array.isArray(this.latest[list])) return callback;
    return watchedForPromises(callback, () =>
      (this.promising ??= new Map()).set(watch, { callback: callback as AnyFunction, isAtOnce: !this.hasReturned }),
    );
  }

  end(_started: void, value: unknown): unknown {
    this.result = { value };
    return value;
  }
}

const state = { isEnabled: false, isWanted: false, taken: undefined as Recording | undefined };
let methods = 0;

/** Each part has a method of its own, so that V8's messages, which quote the code, tell which part they mean. */
function addMethods(size: number): void {
  for (; methods < size; methods++) {
    const part = methods;
    defineHidden(Recording.prototype, part, function (this: Recording, value: unknown): unknown {
      this.latest[part] = value;
      if (part >= this.size) return value;
      this.values.set(part, value);
      this.glimpses?.set(part, glimpse(value));
      return value;
    });
  }
}

type Beginning = [
  file: string,
  index: number,
  count: number,
  size: number,
  hasEffects: boolean,
  parts: number,
  Watch[],
];

export function enableRecording(): void {
  state.isEnabled = true;
  defineHidden(
    globalThis,
    BEGIN,
    (_idle: string, ...[file, index, count, size, hasEffects, parts, watches]: Beginning) => {
      addMethods(parts);
      const recording = new Recording({ file, index, count }, size, hasEffects, watches);
      if (state.isWanted) Object.assign(state, { isWanted: false, taken: recording });
      return recording;
    },
  );
}

export function isRecordingEnabled(): boolean {
  return state.isEnabled;
}

/** Calls a condition, and keeps the recording that it began, if it did, also when it throws. */
export function recorded(call: {
  readonly condition: object;
  readonly args: readonly unknown[];
  recording: Recording | undefined;
}): unknown {
  const outer = state.taken;
  Object.assign(state, { isWanted: true, taken: undefined });
  try {
    return Reflect.apply(call.condition as AnyFunction, undefined, call.args);
  } finally {
    call.recording = state.taken;
    Object.assign(state, { isWanted: false, taken: outer });
  }
}

/** A stand-in for the callback of an array's method, which tells when that gives a promise. */
export function watchedForPromises(callback: unknown, onPromise: () => unknown): unknown {
  if (!isFunction(callback)) return callback;
  return function (this: unknown, ...args: unknown[]): unknown {
    const answer = callback.apply(this, args);
    if (types.isPromise(answer)) onPromise();
    return answer;
  };
}
