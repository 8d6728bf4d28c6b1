import type { RunningIteration } from '../../context/current.js';
import type { Resume, Steps } from '../../support/steps.js';

/** What telling listeners, and running interceptors, needs of an iteration. */
export interface ObservedIteration extends RunningIteration {
  readonly isSkipped: boolean;
  readonly trail: { beganWaiting(awaited: string): void; stoppedWaiting(): void };
  readonly watchdog: { isInterruption(error: unknown): boolean };
  drive(steps: Steps, finish: Resume): void;
}
