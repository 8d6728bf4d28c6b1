import type { Recording } from './recording/recording.js';

/** A call of `matches` that gave false. */
export interface Mismatch {
  readonly text: string;
  readonly compared: { readonly actual: unknown; readonly expected: unknown } | undefined;
}

/** One call of a condition, with what was seen of it. The code that it starts is traced to this. */
export interface ConditionCall {
  readonly condition: object;
  readonly args: readonly unknown[];
  wasAsync: boolean;
  recording: Recording | undefined;
  mismatches: Mismatch[] | undefined;
  /** Its calls on mocks that had no answer, by the method's name, or for a mock of a function its own. */
  unanswered: { readonly name: PropertyKey; readonly describe: () => string }[] | undefined;
}

export function isConditionCall(part: object | undefined): part is ConditionCall {
  return part !== undefined && 'condition' in part;
}
