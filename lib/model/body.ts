import type { Dictionary } from '../support/kinds.js';
import type { Iteration } from './events.js';

/** The function of a block, or of a clause. */
export type Body = (vars: Dictionary, iteration: Iteration) => unknown;
