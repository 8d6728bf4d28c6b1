import { type AnyFunction, hide } from '../../support/kinds.js';
import { type Glimpse, glimpse } from '../../values/glimpse.js';

/** The names that instrumented code uses. */
export const BEGIN = '__blockspecRecord';
export const RECORDER = '$blockspec';

/** Where a condition stands: its file, and its position among the conditions there. */
export interface Origin {
  readonly file: string;
  readonly index: number;
  readonly count: number;
}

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

  constructor(origin: Origin, size: number, hasEffects: boolean) {
    this.origin = origin;
    this.size = size;
    this.glimpses = hasEffects ? new Map() : undefined;
  }

  start(root: number): void {
    [this.root, this.result] = [root, undefined];
    this.values.clear();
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
    hide(Recording.prototype, part, function (this: Recording, value: unknown): unknown {
      this.values.set(part, value);
      this.glimpses?.set(part, glimpse(value));
      return value;
    });
  }
}

export function enableRecording(): void {
  state.isEnabled = true;
  hide(
    globalThis,
    BEGIN,
    (_idle: string, file: string, index: number, count: number, size: number, hasEffects: boolean) => {
      addMethods(size);
      const recording = new Recording({ file, index, count }, size, hasEffects);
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
