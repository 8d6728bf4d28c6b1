import type { Found } from './difference.js';

/** A comparison that is under way, as its rules for one kind of value see it. */
export interface Comparer {
  /** How many getters in a row have made a new object. */
  freshDepth: number;
  /** How often private fields were read only to see if a doubt is due. */
  privateLooks: number;
  compare(expected: unknown, actual: unknown): Found;
  properties(expected: object, actual: object, keysOf?: (value: object) => (string | symbol)[]): Found;
}
