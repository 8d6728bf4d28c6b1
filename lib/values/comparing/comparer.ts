import type { ComparisonResult } from './difference.js';

/** Chooses the properties of an object that are compared. */
export type KeysOf = (value: object) => (string | symbol)[];

/**
 * A deep comparison that is in progress. equality.ts implements it, and passes it to the code for each kind of object,
 * which calls back to compare the parts of that object.
 */
export interface Comparer {
  /** How many nested getters have each returned a new object. See `MAX_FRESH_GETTER_DEPTH`. */
  freshGetterDepth: number;
  /** How often private fields were read only to decide whether to raise a doubt. */
  doubtCheckCount: number;
  compare(expected: unknown, actual: unknown): ComparisonResult;
  compareProperties(expected: object, actual: object, keysOf?: KeysOf): ComparisonResult;
}
