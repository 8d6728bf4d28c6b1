// Turns the result of an iteration into the plain form that a report holds. That takes two stages:
// 1. `recordIteration` copies most of the result as soon as the iteration has finished.
// 2. `reportIteration` adds the attachments and doubts. It runs later, since another listener or a late call may still
//    add some.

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
  /** These two are the iteration's own collections, and not copies. */
  readonly attachments: readonly Attachment[];
  readonly doubts: ReadonlyMap<string, ReportedDoubt>;
}

/** What a step is directly inside: another step, the block with this index, or nothing, as in a `setup`. */
type StepOwner = Step | number | undefined;
type StepsByOwner = ReadonlyMap<StepOwner, readonly StepResult[]>;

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
    steps: reportSteps(stepsByOwner, undefined),
    attachments: result.attachments,
    doubts: doubtsOf(iteration),
  };
}

export function reportIteration(record: IterationRecord, { isInRollup }: { isInRollup: boolean }): IterationReport {
  const { firstFailure, ...report } = record;
  // The error of the test usually has the whole failure. But a rollup has one error for all rows, and a known bug has
  // none.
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
 * The public result has only the thrown error, so the failure is taken from the runner. The runner keeps the
 * failure of a known bug apart, in `excused`.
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
