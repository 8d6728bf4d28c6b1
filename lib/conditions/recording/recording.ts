// The recorder that an instrumented condition calls as it runs. add-recording.ts shows those calls, and parts.ts explains
// roots and parts.

import { addHiddenGlobal } from '../../context/patches.js';
import { types } from '../../support/built-ins.js';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { copyForDisplay, type DisplayCopy } from '../../values/display-copy.js';
import type { SuspectKind } from './suspects.js';

/** The global through which instrumented code calls `beginRecording`. context/patches.ts lists it as `recorder`. */
export const BEGIN_GLOBAL = '__blockspecRecord';
/** The variable in which an instrumented condition keeps its `Recording`. */
export const RECORDER_VARIABLE = '$blockspec';
/** Stands where the number of a part is expected, if there is no such part. */
export const NO_PART = -1;

/** The condition is number `index` of the `count` conditions in `file`. */
export interface ConditionLocation {
  readonly file: string;
  readonly index: number;
  readonly count: number;
}

/** A `Suspect` with numbers in place of nodes. It is an array to keep the instrumented code short. */
export type SuspectEntry = readonly [kind: SuspectKind, part: number, relatedPart: number];

/** What instrumented code passes to `beginRecording`, after `IDLE_RECORDER_CODE` (see add-recording.ts). */
export type BeginArguments = [
  file: string,
  index: number,
  count: number,
  diagramPartCount: number,
  mayHaveSideEffects: boolean,
  totalPartCount: number,
  suspects: readonly SuspectEntry[],
];

/** A callback of `every`, `some` or the like that returned a promise. */
export interface AsyncPredicate {
  readonly callback: AnyFunction;
  /** False if the callback ran after an `await` in the condition. */
  readonly ranSynchronously: boolean;
}

/** The values that one call of a condition has computed. */
export class Recording {
  readonly location: ConditionLocation;
  /** The parts with lower numbers than this are for the diagram. The others are recorded only for suspects. */
  readonly diagramPartCount: number;
  readonly suspects: readonly SuspectEntry[];

  /** The root that the condition reached last. */
  rootIndex: number | undefined;
  /** The value of that root. It is `undefined` until the root has been evaluated. */
  result: { readonly value: unknown } | undefined;
  /** The values of that root's parts, by number, in the order in which they were computed. */
  readonly values = new Map<number, unknown>();
  /** True if the condition may change an object after recording it. The diagram then needs a copy of each object. */
  readonly makesCopies: boolean;
  /** The copies of the objects in `values`, by number. The map exists only if `makesCopies` is true. */
  readonly copies: Map<number, DisplayCopy | undefined> | undefined;

  /** The latest value of every part in the whole condition, by number. A part that was never reached is a hole. */
  readonly latestValues: unknown[] = [];
  /** The predicates that returned a promise, by their index in `suspects`. */
  asyncPredicates: Map<number, AsyncPredicate> | undefined;
  /** Whether the call of the condition has returned. An async condition returns at its first `await`. */
  hasReturned = false;

  constructor(
    location: ConditionLocation,
    diagramPartCount: number,
    mayHaveSideEffects: boolean,
    suspects: readonly SuspectEntry[],
  ) {
    this.location = location;
    this.diagramPartCount = diagramPartCount;
    this.suspects = suspects;
    this.makesCopies = mayHaveSideEffects;
    this.copies = mayHaveSideEffects ? new Map() : undefined;
  }

  /** Instrumented code calls this before it evaluates a root. */
  start(rootIndex: number): void {
    this.rootIndex = rootIndex;
    this.result = undefined;
    this.values.clear();
  }

  /** Instrumented code calls this as `end(start(0), root)`, which makes `start` run before the root is evaluated. */
  end(_resultOfStart: void, value: unknown): unknown {
    this.result = { value };
    return value;
  }

  /** Instrumented code passes the callback of `every`, `some` and the like through this, and uses what this returns. */
  predicate(suspectIndex: number, callback: unknown): unknown {
    const [, , receiverPart = NO_PART] = this.suspects[suspectIndex] ?? [];
    // An object that is no array may have a method such as `find` too, and may need the very function that the user
    // passed.
    const isKnownNotToBeArray = receiverPart !== NO_PART && !Array.isArray(this.latestValues[receiverPart]);
    if (isKnownNotToBeArray) return callback;

    return watchForPromises(callback, () => {
      this.asyncPredicates ??= new Map();
      this.asyncPredicates.set(suspectIndex, {
        callback: callback as AnyFunction,
        ranSynchronously: !this.hasReturned,
      });
    });
  }
}

let partMethodCount = 0;

/**
 * Gives `Recording` the methods `[0]`, `[1]` and so on, which record the value of a part and return it. With one method for
 * each part, an error message of V8's that quotes the call shows which part it is about. quoted-code.ts depends on that.
 */
function ensurePartMethods(count: number): void {
  while (partMethodCount < count) {
    defineHidden(Recording.prototype, partMethodCount, createPartMethod(partMethodCount));
    partMethodCount++;
  }
}

function createPartMethod(part: number): (this: Recording, value: unknown) => unknown {
  return function (value) {
    this.latestValues[part] = value;
    if (part < this.diagramPartCount) {
      this.values.set(part, value);
      this.copies?.set(part, copyForDisplay(value));
    }
    return value;
  };
}

let isEnabled = false;
/**
 * True from when `callAndRecord` calls a condition until the first recording begins. That recording is the condition's
 * own. Any later recording belongs to a function that the condition calls.
 */
let isAwaitingRecording = false;
/** The first recording that began during the current `callAndRecord`. */
let capturedRecording: Recording | undefined;

export function enableRecording(): void {
  isEnabled = true;
  addHiddenGlobal('recorder', beginRecording);
}

export function isRecordingEnabled(): boolean {
  return isEnabled;
}

/** The first statement of each instrumented condition calls this. */
function beginRecording(_idleRecorderCode: string, ...args: BeginArguments): Recording {
  const [file, index, count, diagramPartCount, mayHaveSideEffects, totalPartCount, suspects] = args;
  ensurePartMethods(totalPartCount);
  const recording = new Recording({ file, index, count }, diagramPartCount, mayHaveSideEffects, suspects);
  if (isAwaitingRecording) {
    isAwaitingRecording = false;
    capturedRecording = recording;
  }
  return recording;
}

/** Calls a condition, and returns its result. Sets `call.recording` to the condition's recording, even if it throws. */
export function callAndRecord(call: {
  readonly condition: object;
  readonly args: readonly unknown[];
  recording: Recording | undefined;
}): unknown {
  // Conditions can be nested, as with `verifyAll` inside a `then`.
  const outerRecording = capturedRecording;
  isAwaitingRecording = true;
  capturedRecording = undefined;
  try {
    return Reflect.apply(call.condition as AnyFunction, undefined, call.args);
  } finally {
    call.recording = capturedRecording;
    isAwaitingRecording = false;
    capturedRecording = outerRecording;
  }
}

/** Wraps the callback of an array method, so that `onPromise` is called whenever the callback returns a promise. */
export function watchForPromises(callback: unknown, onPromise: () => unknown): unknown {
  if (!isFunction(callback)) return callback;
  return function (this: unknown, ...args: unknown[]): unknown {
    const result = callback.apply(this, args);
    if (types.isPromise(result)) onPromise();
    return result;
  };
}
