import { callingPart } from '../context/current.js';
import type { Doubt } from '../model/doubt-names.js';
import type { Recording } from './recording/recording.js';

/** A call of `matches` or `matchesSnapshot` that gave false. */
export interface Mismatch {
  readonly text: string;
  readonly compared: { readonly actual: unknown; readonly expected: unknown } | undefined;
  /** The refusal, for one that no condition may pass in spite of. */
  readonly ifIgnored?: string;
}

/** One call of a condition, with what was seen of it. The code that it starts is traced to this. */
export interface ConditionCall {
  readonly condition: object;
  readonly args: readonly unknown[];
  /** True for the condition of a `that()`. */
  readonly isMatcher: boolean;
  /** True for the body of a `then` or an `expect`. */
  isBlock: boolean;
  wasAsync: boolean;
  isJudged: boolean;
  /** A step or a helper in it has been judged by itself. */
  hasJudgedPart?: boolean;
  /** A step in it compared, gave `false`, and was not judged. */
  hasFalseStep?: boolean;
  /** An error that a step in it has added its own values to. */
  explained?: unknown;
  recording: Recording | undefined;
  mismatches: Mismatch[] | undefined;
  /** Those that matter only if it passes. */
  doubts: Doubt[] | undefined;
  /** Its calls on mocks that had no answer, by the method's name, or for a mock of a function its own. */
  unanswered: { readonly name: PropertyKey; readonly describe: () => string }[] | undefined;
}

/** The condition that started the code that is running, if one did. */
export function callingCondition(): ConditionCall | undefined {
  const part = callingPart();
  return part && 'condition' in part ? (part as ConditionCall) : undefined;
}
