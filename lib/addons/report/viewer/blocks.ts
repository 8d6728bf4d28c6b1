// Draws how one attempt went: its blocks, with their steps, errors and attachments.

import type { BlockReport, ErrorReport, IterationReport, SuiteReport } from '../../../model/report.js';
import { type Content, element, type View } from './dom.js';
import { renderDiffAndSource, renderMessage } from './failure.js';
import { hasStepWithError, OUTSIDE_BLOCKS, StepRenderer } from './steps.js';
import { unsearchable, view } from './view.js';
import { renderDuration, renderStatusIcon } from './widgets.js';

/**
 * Each error is drawn once, at the innermost step or block that failed with it. An error from neither goes after the
 * blocks. `failure` has the diff and the source for the attempt's own error, and those go under that error.
 */
export function renderAttempt(
  attempt: IterationReport,
  feature: SuiteReport | undefined,
  failure?: ErrorReport,
): Content[] {
  const { blocks, error } = attempt;
  const steps = new StepRenderer(attempt, failure);
  const failingBlock = error === undefined ? undefined : blocks.find((block) => block.error === error);
  const diffAndSource = failure ? renderDiffAndSource(failure) : [];

  function renderBlock(block: BlockReport, blockIndex: number): View {
    const location = { blockIndex, stepPath: [] };
    const hasOwnError = !hasStepWithError(block.steps, block.error);
    return view(
      'li',
      { class: block.status },
      renderBlockLine(block, feature?.code?.[blockIndex]),
      steps.renderInBlock(blockIndex),
      hasOwnError && block.error !== undefined && renderMessage(block.error),
      ...(hasOwnError && block === failingBlock ? diffAndSource : []),
      ...steps.renderAttachmentsAt(location),
    );
  }

  const isErrorElsewhere = error !== undefined && !failingBlock && !hasStepWithError(attempt.steps, error);
  return [
    withCaption('before the blocks', steps.renderOutsideBlocks({ isAfterBlocks: false })),
    view('ol', { class: 'blocks' }, ...blocks.map(renderBlock)),
    withCaption('after the blocks', steps.renderOutsideBlocks({ isAfterBlocks: true })),
    ...(isErrorElsewhere ? [renderMessage(error), ...diffAndSource] : []),
    ...steps.renderAttachmentsAt(OUTSIDE_BLOCKS),
  ];
}

/** A block with no label shows its code. */
function renderBlockLine({ keyword, label, status, duration }: BlockReport, code: string | undefined): View {
  const content = label === '' && code ? view('code', {}, code) : label;
  return view(
    'div',
    { class: 'line' },
    renderStatusIcon(status),
    ...renderKeywordAndLabel(keyword, [content]),
    renderDuration(duration),
  );
}

export function renderKeywordAndLabel(keyword: string, label: Content[]): Content[] {
  return [view('span', { class: 'keyword' }, keyword), ' ', view('span', { class: 'label' }, ...label)];
}

/** Without a caption, the steps of a fixture would seem to belong to the block above them. */
function withCaption(caption: string, steps: View | undefined): Content {
  if (!steps) return undefined;
  const captionView = unsearchable(() => element('p', { class: 'caption' }, caption));
  return view('div', { class: 'fixture' }, captionView, steps);
}
