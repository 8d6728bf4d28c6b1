import type { Difference } from '../../values/comparing/difference.js';

/** Why a call does not match a pattern. */
export interface Mismatch {
  /** A lower distance means a more similar call. Messages list the nearest calls first. */
  readonly distance: number;
  /** Prints the arguments as they are now, so it must be called before the subject can change them. */
  readonly explain?: () => string;
  /**
   * Set if the call only just fails to match, because no argument definitely differs. Either a comparison cannot tell, or one side
   * has `undefined` where the other has nothing.
   */
  readonly marginalDifference?: ArgumentDifference | undefined;
}

/** An argument that is not as the pattern expects. */
export interface ArgumentDifference {
  readonly index: number;
  /** What a message calls the argument, such as "argument 2". */
  readonly label: string;
  readonly difference: Difference;
}

/** A mismatch with a lower distance than this is a call of the right member of the right double, with other arguments. */
export const WRONG_MEMBER_DISTANCE = 1000;

// The mismatches for a call of another member or on another double, from the most similar call to the least similar.

export const OTHER_DOUBLE: Mismatch = { distance: WRONG_MEMBER_DISTANCE };
export const OTHER_DOUBLE_WITH_SAME_NAME: Mismatch = {
  distance: WRONG_MEMBER_DISTANCE,
  explain: () => "it is on another double with the same name; name each, as in mock('first')",
};
export const OTHER_MEMBER: Mismatch = { distance: WRONG_MEMBER_DISTANCE + 1 };
export const OTHER_DOUBLE_AND_MEMBER: Mismatch = { distance: WRONG_MEMBER_DISTANCE + 2 };
