// Turns the steps of an iteration into the tree that a report holds.

import { callingIteration } from '../../context/current.js';
import type { Step, StepResult } from '../../model/events.js';
import type { StepReport } from '../../model/report.js';
import { step as stepFunction } from '../../runner/blocks/step.js';
import { createActivity } from '../../runner/failures/failure.js';
import { stackFrames } from '../../runner/failures/stack.js';
import { groupBy } from '../../support/collections.js';
import { Site } from '../../support/site.js';
import { describeError } from '../../values/printing/error-text.js';
import { reportFrames } from './error-report.js';
import { isFullReportWanted } from './report-mode.js';
import { roundDuration } from './round-duration.js';

/**
 * What a step is directly inside: another step, or a block, which is given by its index. It is `undefined` for a step
 * outside all blocks, as in a `setup`.
 */
type StepOwner = Step | number | undefined;

const OUTSIDE_BLOCKS: StepOwner = undefined;

/** The path of each step in the report. `[1, 0]` is the first step inside the second step of a block. */
const stepPaths = new WeakMap<Step, number[]>();
/** Where `step()` was called. Only a full report needs this. */
const stepSites = new WeakMap<Step, Site>();
const stepsAfterBlocks = new WeakSet<Step>();

/** Notes what can be known only while `step()` is running. Call this from a listener of `stepEntered`. */
export function noteStepStart(step: Step): void {
  if (isFullReportWanted()) stepSites.set(step, new Site(stepFunction));
  const isAfterBlocks = ownerOf(step) === OUTSIDE_BLOCKS && callingIteration()?.phase === 'cleanup';
  if (isAfterBlocks) stepsAfterBlocks.add(step);
}

/** The path is known once a `StepTree` has reported the step. */
export function pathOfStep(step: Step): number[] | undefined {
  return stepPaths.get(step);
}

/** The steps of one iteration. */
export class StepTree {
  readonly #stepsByOwner: ReadonlyMap<StepOwner, readonly StepResult[]>;

  constructor(steps: readonly StepResult[]) {
    this.#stepsByOwner = groupBy(steps, ownerOf);
  }

  inBlock(blockIndex: number): StepReport[] | undefined {
    return this.#inside(blockIndex, []);
  }

  outsideBlocks(): StepReport[] | undefined {
    return this.#inside(OUTSIDE_BLOCKS, []);
  }

  /** Returns the steps that are directly inside `owner`, each with its own steps. */
  #inside(owner: StepOwner, ownerPath: readonly number[]): StepReport[] | undefined {
    return this.#stepsByOwner.get(owner)?.map((step, index) => {
      const path = [...ownerPath, index];
      stepPaths.set(step, path);
      return {
        label: step.label,
        status: step.status,
        duration: roundDuration(step.duration),
        error: step.status === 'failed' ? describeError(step.error) : undefined,
        stack: this.#isOriginOfError(step) ? stackOf(step) : undefined,
        isAfterBlocks: stepsAfterBlocks.has(step) ? true : undefined,
        steps: this.#inside(step, path),
      };
    });
  }

  /** Whether the step has failed, with an error that has not come from a step inside it. */
  #isOriginOfError(step: StepResult): boolean {
    if (step.status !== 'failed') return false;
    const innerSteps = this.#stepsByOwner.get(step) ?? [];
    return !innerSteps.some((inner) => inner.status === 'failed' && inner.error === step.error);
  }
}

function ownerOf({ parent, block }: Step): StepOwner {
  return parent ?? block?.index;
}

/** The stack starts with a frame for the step, as the stack of a block's failure starts with a frame for the block. */
function stackOf(step: StepResult): string | undefined {
  const site = stepSites.get(step);
  if (!site) return undefined;
  const activity = createActivity('step', step.label, site);
  return reportFrames(stackFrames({ error: step.error, activity, compared: undefined }));
}
