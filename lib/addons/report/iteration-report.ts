// Turns the result of an iteration into the plain form that a report holds. That takes two stages:
// 1. `recordIteration` copies most of the result as soon as the iteration has finished.
// 2. `reportIteration` adds the attachments and doubts. It runs later, since another listener or a late call may still
//    add an attachment or a doubt.

import { callingIteration } from '../../context/current.js';
import { doubtsOf, type ReportedDoubt } from '../../context/doubts.js';
import type { Attachment, BlockResult, IterationResult, Step, StepResult } from '../../model/events.js';
import type { AttachmentReport, BlockReport, IterationReport, StepReport } from '../../model/report.js';
import { errorFor } from '../../runner/failures/failure-message.js';
import type { Failure } from '../../runner/failures/failure.js';
import type { IterationRun } from '../../runner/iteration/iteration-run.js';
import { groupBy } from '../../support/collections.js';
import { describeError } from '../../values/printing/error-text.js';
import { reportError } from './error-report.js';
import type { PrintedCell } from './print-row.js';
import { isFullReportWanted } from './report-mode.js';

export interface IterationRecord extends Omit<IterationReport, 'attachments' | 'doubts'> {
  readonly firstFailure: Failure | undefined;
  /** `attachments` and `doubts` are the iteration's live collections and not copies, so they show later additions. */
  readonly attachments: readonly Attachment[];
  readonly doubts: ReadonlyMap<string, ReportedDoubt>;
}

/**
 * What a step is directly inside: another step, or a block, which is given by its index. It is `undefined` for a step
 * outside all blocks, as in a `setup`.
 */
type StepOwner = Step | number | undefined;
type StepsByOwner = ReadonlyMap<StepOwner, readonly StepResult[]>;

const OUTSIDE_BLOCKS: StepOwner = undefined;

/** The path of each step in the report. `[1, 0]` is the first step inside the second step of a block. */
const stepPaths = new WeakMap<Step, number[]>();

export function recordIteration(result: IterationResult, cells: PrintedCell[]): IterationRecord {
  const { iteration, error } = result;
  const stepsByOwner = result.steps && groupBy(result.steps, ownerOf);
  return {
    name: iteration.name,
    index: iteration.index,
    attempt: iteration.attempt,
    status: result.status,
    duration: roundDuration(result.duration),
    reason: result.reason,
    error: error ? describeError(error) : undefined,
    firstFailure: error ? firstFailureOfCurrentIteration() : undefined,
    tags: [...iteration.tags],
    data: cells,
    blocks: result.blocks.map((block) => reportBlock(block, stepsByOwner)),
    steps: reportSteps(stepsByOwner, OUTSIDE_BLOCKS),
    attachments: result.attachments,
    doubts: doubtsOf(iteration),
  };
}

export function reportIteration(record: IterationRecord, { isInRollup }: { isInRollup: boolean }): IterationReport {
  const { firstFailure, ...report } = record;
  // The report usually has the details of a failure in the test's `error`. The iteration needs its own copy in two
  // cases. A rollup has only one error for all its rows. And a known bug, which counts as skipped, has no error.
  const isMissingFromTest = isInRollup || record.status === 'skipped';
  const needsFailure = firstFailure && isMissingFromTest && isFullReportWanted();
  const doubtPlaces = Array.from(record.doubts.values(), ({ place }) => place);
  return {
    ...report,
    failure: needsFailure ? reportError(errorFor({ failures: [firstFailure], context: [] })) : undefined,
    doubts: doubtPlaces.length > 0 ? doubtPlaces : undefined,
    attachments: record.attachments.map(reportAttachment),
  };
}

/**
 * The public result has only the thrown error, so the failure is taken from the runner. The failure of a known bug is
 * not in `failures`, but in `excused`.
 */
function firstFailureOfCurrentIteration(): Failure | undefined {
  const run = callingIteration() as Partial<IterationRun> | undefined;
  return run?.outcome?.failures[0] ?? run?.outcome?.excused;
}

function reportBlock(block: BlockResult, stepsByOwner: StepsByOwner | undefined): BlockReport {
  const { keyword, kind, label, template, status, error } = block;
  // The template of a computed label is its code, in which a `#` is not a placeholder.
  const isComputed = template.includes('=>');
  const hasPlaceholders = template.includes('#') && !isComputed;
  return {
    keyword,
    kind,
    label,
    template: hasPlaceholders ? template : undefined,
    status,
    duration: roundDuration(block.duration),
    error: error ? describeError(error) : undefined,
    steps: reportSteps(stepsByOwner, block.index),
  };
}

function ownerOf({ parent, block }: Step): StepOwner {
  return parent ?? block?.index;
}

/** Returns the steps that are directly inside `owner`, each with its own steps. */
function reportSteps(
  stepsByOwner: StepsByOwner | undefined,
  owner: StepOwner,
  ownerPath: readonly number[] = [],
): StepReport[] | undefined {
  const steps = stepsByOwner?.get(owner);
  return steps?.map((step, index) => {
    const path = [...ownerPath, index];
    stepPaths.set(step, path);
    return {
      label: step.label,
      status: step.status,
      duration: roundDuration(step.duration),
      error: step.status === 'failed' ? describeError(step.error) : undefined,
      steps: reportSteps(stepsByOwner, step, path),
    };
  });
}

function reportAttachment({ name, mediaType, blockIndex, step, content }: Attachment): AttachmentReport {
  const isText = typeof content === 'string';
  return {
    name,
    mediaType,
    block: blockIndex,
    step: step && stepPaths.get(step),
    encoding: isText ? 'utf8' : 'base64',
    content: isText ? content : Buffer.from(content).toString('base64'),
  };
}

/** Rounds to a hundredth of a millisecond. */
function roundDuration(ms: number): number {
  return Math.round(ms * 100) / 100;
}
