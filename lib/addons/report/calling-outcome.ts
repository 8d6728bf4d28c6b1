// Lets a listener of the reports read more of its iteration than the public events show.

import { callingIteration } from '../../context/current.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import type { Outcome } from '../../runner/iteration/outcome.js';

/** Returns the runner's own record of the failures and attachments so far, or `undefined` outside an iteration. */
export function outcomeOfCallingIteration(): Outcome | undefined {
  const run = callingIteration() as Partial<IterationRun> | undefined;
  return run?.outcome;
}
