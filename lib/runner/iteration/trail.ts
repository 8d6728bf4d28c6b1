import type { Phase } from '../../context/current.js';
import type { Block, BlockResult } from '../../model/events.js';
import type { Activity } from '../failures/failure.js';

/** Where an iteration is, and how the blocks behind it went. */
export class Trail {
  /** By block index, with holes for the blocks that were not reached. */
  readonly results: BlockResult[] = [];
  phase: Phase = 'setup';
  /** What a failure is put down to now. */
  activity: Activity;
  /** What is waited for, if that is not the activity itself. */
  awaited: string | undefined;
  block: Block | undefined;
  /** The error that fails the running block. One from the clauses of a `when` counts for its first part. */
  blockError: unknown;
  /** The block that had the first cause. */
  failedBlock: BlockResult | undefined;

  constructor(activity: Activity) {
    this.activity = activity;
  }

  /** Completes "the timeout was exceeded in …". */
  describe(): string {
    const place = this.activity.describe();
    return this.awaited ? `${this.awaited}, at ${place}` : place;
  }

  began(activity: Activity, phase: Phase = this.phase): void {
    this.activity = activity;
    this.phase = phase;
  }

  finishedBlock(result: BlockResult, hadFirstCause: boolean): void {
    this.results[result.index] = result;
    if (hadFirstCause) this.failedBlock ??= result;
  }
}
