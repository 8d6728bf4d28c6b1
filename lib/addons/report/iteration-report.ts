// Turns the result of an iteration into the plain form that a report holds. That takes two stages:
// 1. `recordIteration` copies most of the result as soon as the iteration has finished.
// 2. `reportIteration` adds the attachments and doubts. It runs later, since another listener or a late call may still
//    add an attachment or a doubt.

import { doubtsOf, type ReportedDoubt } from '../../context/doubts.js';
import type { Attachment, BlockResult, IterationResult } from '../../model/events.js';
import type { AttachmentReport, BlockReport, IterationReport } from '../../model/report.js';
import { errorFor, type TestFailure } from '../../runner/failures/failure-message.js';
import { describeError } from '../../values/printing/error-text.js';
import { outcomeOfCallingIteration } from './calling-outcome.js';
import { reportError } from './error-report.js';
import type { PrintedCell } from './print-row.js';
import { isFullReportWanted } from './report-mode.js';
import { roundDuration } from './round-duration.js';
import { pathOfStep, StepTree } from './step-report.js';

export interface IterationRecord extends Omit<IterationReport, 'attachments' | 'doubts'> {
  readonly testFailure: TestFailure | undefined;
  /** `attachments` and `doubts` are the iteration's live collections and not copies, so they show later additions. */
  readonly attachments: readonly Attachment[];
  readonly doubts: ReadonlyMap<string, ReportedDoubt>;
}

export function recordIteration(result: IterationResult, cells: PrintedCell[]): IterationRecord {
  const { iteration, error } = result;
  const steps = result.steps && new StepTree(result.steps);
  return {
    name: iteration.name,
    index: iteration.index,
    attempt: iteration.attempt,
    status: result.status,
    duration: roundDuration(result.duration),
    reason: result.reason,
    error: error ? describeError(error) : undefined,
    testFailure: error ? failureOfCurrentIteration() : undefined,
    tags: [...iteration.tags],
    data: cells,
    blocks: result.blocks.map((block) => reportBlock(block, steps)),
    steps: steps?.outsideBlocks(),
    attachments: result.attachments,
    doubts: doubtsOf(iteration),
  };
}

export function reportIteration(record: IterationRecord, { isInRollup }: { isInRollup: boolean }): IterationReport {
  const { testFailure, ...report } = record;
  // The report usually has the details of a failure in the test's `error`. The iteration needs its own copy in two
  // cases. A rollup has only one error for all its rows. And a known bug, which counts as skipped, has no error.
  const isMissingFromTest = isInRollup || record.status === 'skipped';
  const needsFailure = testFailure && isMissingFromTest && isFullReportWanted();
  const doubtPlaces = Array.from(record.doubts.values(), ({ place }) => place);
  return {
    ...report,
    failure: needsFailure ? reportError(errorFor(testFailure)) : undefined,
    doubts: doubtPlaces.length > 0 ? doubtPlaces : undefined,
    attachments: record.attachments.map(reportAttachment),
  };
}

/**
 * The public result has only the first error, so the failures are taken from the runner. The failure of a known bug is
 * not in `failures`, but in `excused`.
 */
function failureOfCurrentIteration(): TestFailure | undefined {
  const outcome = outcomeOfCallingIteration();
  const [first = outcome?.excused, ...later] = outcome?.failures ?? [];
  return first && { failures: [first, ...later], context: [] };
}

function reportBlock(block: BlockResult, steps: StepTree | undefined): BlockReport {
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
    steps: steps?.inBlock(block.index),
  };
}

function reportAttachment({ name, mediaType, blockIndex, step, content }: Attachment): AttachmentReport {
  const isText = typeof content === 'string';
  return {
    name,
    mediaType,
    block: blockIndex,
    step: step && pathOfStep(step),
    encoding: isText ? 'utf8' : 'base64',
    content: isText ? content : Buffer.from(content).toString('base64'),
  };
}
