import type { Phase } from '../../context/current.js';
import type { Block, BlockResult } from '../../model/events.js';
import type { Activity } from '../failures/failure.js';

/** Where an iteration is, and how its blocks have gone so far. */
export class Trail {
  /** Each result is at its block's index. The blocks that were not reached leave holes. */
  readonly results: BlockResult[] = [];
  phase: Phase = 'setup';
  /** What is running, and so is blamed for a failure that happens now. */
  activity: Activity;
  /** Names what the iteration is waiting for, such as a listener, if that is not the activity itself. */
  waitingFor: string | undefined;
  block: Block | undefined;
  /**
   * The error that fails the running block. An error in setting up the clauses of a `when` fails the `when`'s first
   * block.
   */
  blockError: unknown;
  /** The block in which the iteration's first failure happened. */
  failedBlock: BlockResult | undefined;

  constructor(activity: Activity) {
    this.activity = activity;
  }

  /** Completes "the timeout was exceeded in …". */
  describe(): string {
    const place = this.activity.describe();
    return this.waitingFor ? `${this.waitingFor}, at ${place}` : place;
  }

  startActivity(activity: Activity, phase: Phase = this.phase): void {
    this.activity = activity;
    this.phase = phase;
  }

  recordBlock(result: BlockResult, isFirstFailure: boolean): void {
    this.results[result.index] = result;
    if (isFirstFailure) this.failedBlock ??= result;
  }
}
