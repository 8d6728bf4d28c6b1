import { callingIteration } from '../context/current.js';
import { misuse } from '../model/errors.js';
import type { Iteration } from '../model/events.js';

/** The iteration that is running, for helpers that are not handed it. Throws outside one. */
export function currentIteration(): Iteration {
  const run = callingIteration();
  if (run) return run.iteration;
  throw misuse(
    'currentIteration() was called while no iteration is running. Call it from a block, a setup or a listener.',
  );
}
