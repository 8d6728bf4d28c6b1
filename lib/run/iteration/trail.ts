import type { Phase } from '../../context/current.js';
import type { Block, BlockResult } from '../../model/events.js';
import type { Activity } from '../failures/failure.js';

/** Where an iteration is, and how the blocks behind it went. */
export class Trail {
  /** By block index, with holes for the blocks that were not reached. */
  readonly #results: BlockResult[] = [];
  #phase: Phase = 'setup';
  #activity: Activity;
  #awaited: string | undefined;
  #block: Block | undefined;
  #blockError: unknown;
  #failedBlock: BlockResult | undefined;

  constructor(activity: Activity) {
    this.#activity = activity;
  }

  get phase(): Phase {
    return this.#phase;
  }

  /** What a failure is put down to now. */
  get activity(): Activity {
    return this.#activity;
  }

  get block(): Block | undefined {
    return this.#block;
  }

  /** The error that fails the running block. One from the clauses of a `when` counts for its first part. */
  get blockError(): unknown {
    return this.#blockError;
  }

  /** The block that had the first cause. */
  get failedBlock(): BlockResult | undefined {
    return this.#failedBlock;
  }

  resultAt(index: number): BlockResult | undefined {
    return this.#results[index];
  }

  /** Completes "the timeout was exceeded in …". */
  describe(): string {
    const place = this.#activity.describe();
    return this.#awaited ? `${this.#awaited}, at ${place}` : place;
  }

  began(activity: Activity, phase: Phase = this.#phase): void {
    this.#activity = activity;
    this.#phase = phase;
  }

  /** `awaited` is what is waited for, if that is not the activity itself. */
  beganWaiting(awaited: string): void {
    this.#awaited = awaited;
  }

  stoppedWaiting(): void {
    this.#awaited = undefined;
  }

  sawError(error: unknown): void {
    this.#blockError ??= error;
  }

  /** Cleanup runs after a failure, so each of its blocks starts with none of its own. */
  beganCleanupBlock(): void {
    this.#blockError = undefined;
  }

  enteredBlock(block: Block): void {
    this.#block = block;
  }

  finishedBlock(result: BlockResult, hadFirstCause: boolean): void {
    this.#results[result.index] = result;
    if (hadFirstCause) this.#failedBlock ??= result;
  }

  exitedBlock(): void {
    this.#block = undefined;
  }
}
