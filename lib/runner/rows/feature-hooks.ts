import type { Listener } from '../../model/events.js';
import type { Mark } from '../../model/modifiers.js';
import type { Routine } from '../../support/routine.js';
import type { IterationRun } from '../iteration/iteration-run.js';
import type { Verdict } from './row-verdict.js';
import type { TestCase } from './test-cases.js';

/** What an add-on may do to the rows of one feature. The hooks are in the order in which a row meets them. */
export interface FeatureHooks {
  /** Returns why the row is to be skipped, if it is. */
  skipRow?(testCase: TestCase): Mark | undefined;
  /**
   * Wraps one attempt at a row. The iteration's events and its timeout are inside `proceed`. The hook is a generator,
   * and must `yield*` what `proceed(run)` returns. It may call `proceed` again with an iteration that it has made
   * itself.
   */
  aroundAttempt?(run: IterationRun, proceed: (run: IterationRun) => Routine): Routine;
  /**
   * Gets the events of the feature's iterations, blocks and steps. It is the innermost listener, so it hears a start
   * last and an end first.
   */
  readonly listener?: Listener;
  /** May change the outcome of an attempt or a skipped row, before listeners hear of it. */
  beforeVerdict?(run: IterationRun): void;
  /** It is called after the row's last attempt. The row can still come again, if Mocha retries its whole test. */
  rowEnded?(testCase: TestCase, verdict: Verdict): void;
}
