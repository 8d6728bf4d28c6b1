import { callingPart } from '../context/current.js';
import type { Doubt } from '../model/doubt-names.js';
import type { Compared } from '../values/compared-values.js';
import type { Recording } from './recording/recording.js';

/** One call of a condition. While the condition runs, helpers and doubles note here what the verdict needs to know. */
export interface ConditionCall {
  readonly condition: object;
  readonly args: readonly unknown[];
  /** True for the condition of a `that()`. */
  readonly isMatcher: boolean;
  /** True for the body of a `then` or an `expect`, and for the body of a judged step inside such a block. */
  isBlock: boolean;
  /** True for the body of a step that is not judged because its value is used, as in `const id = step(…)`. */
  isValueKept: boolean;
  /** The condition returned a promise. */
  wasAsync: boolean;
  /** The condition has had its verdict, so any further note comes too late to count. */
  isJudged: boolean;
  /** The verdict was a pass. */
  hasPassed: boolean;
  /** A step or a helper in the condition has a verdict of its own. */
  hasJudgedPart: boolean;
  /** A step in the condition compared and returned `false`, but was not judged. */
  hasFalseStep: boolean;
  /** The message about the first step whose `false` or whose failure nothing reads. */
  unreadStep: string | undefined;
  /** An error that a step in the condition threw, and that already has the step's diagram. */
  explainedError: unknown;
  /** The values of the condition's parts, if the plugin has recorded them. */
  recording: Recording | undefined;
  /** This list and the two below are `undefined` until they get their first item. */
  mismatches: Mismatch[] | undefined;
  /** Doubts that are raised only if the condition passes. */
  doubts: Doubt[] | undefined;
  unanswered: UnansweredCall[] | undefined;
}

/** A call of `matches` or `matchesSnapshot` that returned `false`. */
export interface Mismatch {
  readonly text: string;
  readonly compared: Compared | undefined;
  /** If this is set, a condition that passes in spite of the mismatch is refused with this message. */
  readonly ifIgnored?: string;
}

/** A call on a mock that returned `undefined`, because no answer was declared for it. */
export interface UnansweredCall {
  /** The name of the method. For a mock of a function, it is the name of the mock. */
  readonly name: PropertyKey;
  readonly describe: () => string;
}

/** Makes the record for a call. It does not call the condition yet. */
export function createConditionCall(
  condition: object,
  args: readonly unknown[],
  isMatcher: boolean = false,
): ConditionCall {
  return {
    condition,
    args,
    isMatcher,
    isBlock: false,
    isValueKept: false,
    wasAsync: false,
    isJudged: false,
    hasPassed: false,
    hasJudgedPart: false,
    hasFalseStep: false,
    unreadStep: undefined,
    explainedError: undefined,
    recording: undefined,
    mismatches: undefined,
    doubts: undefined,
    unanswered: undefined,
  };
}

/** Returns the call of the condition that started the running code, or `undefined` if no condition started it. */
export function callingCondition(): ConditionCall | undefined {
  const part = callingPart();
  return part && 'condition' in part ? (part as ConditionCall) : undefined;
}
