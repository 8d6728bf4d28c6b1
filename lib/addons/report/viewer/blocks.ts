// Draws a list of blocks: either a feature's outline, or how one attempt went, with its steps, errors and attachments.

import type { BlockReport, IterationReport, StepReport, SuiteReport } from '../../../model/report.js';
import { type OutlineBlock, outlineOf } from '../queries.js';
import { renderAttachment } from './attachments.js';
import { type Child, element } from './dom.js';
import { renderMessage } from './failure.js';
import { renderDuration, renderStatusIcon } from './widgets.js';

/** Captures a placeholder, such as `#n`, `#user.name` or `#name.trim()`. */
const PLACEHOLDER = /(#[\p{L}_$][\p{L}\d_$]*(?:\.[\p{L}\d_$]+(?:\(\))?)*)/u;

/** A block of an attempt, or a step in it. The members mean the same as `block` and `step` in an `AttachmentReport`. */
interface Location {
  readonly blockIndex: number | undefined;
  readonly stepPath: readonly number[];
}

/** The location of what happened in a fixture, such as `setup`. */
const OUTSIDE_BLOCKS: Location = { blockIndex: undefined, stepPath: [] };

/** Draws the blocks of a feature as they were typed, with the placeholders highlighted. */
export function renderOutline(feature: SuiteReport): HTMLElement {
  return element('ol', { class: 'blocks outline' }, ...outlineOf(feature).map(renderOutlineBlock));
}

function renderOutlineBlock({ keyword, label, isCode }: OutlineBlock): HTMLElement {
  const content = isCode ? [element('code', {}, label)] : highlightPlaceholders(label);
  const line = element('div', { class: 'line' }, ...renderKeywordAndLabel(keyword, content));
  return element('li', { class: '' }, line);
}

function highlightPlaceholders(label: string): Child[] {
  // `split` also returns what the pattern captures, so every second piece is a placeholder.
  const pieces = label.split(PLACEHOLDER);
  return pieces.map((piece, index) => (index % 2 === 1 ? element('var', {}, piece) : piece));
}

/**
 * Draws the blocks of one attempt. `diffAndSource` has the panels that explain the attempt's error. They go under the
 * block that threw the error, or after all the blocks if no block did.
 */
export function renderAttempt(
  attempt: IterationReport,
  feature: SuiteReport | undefined,
  diffAndSource: Child[] = [],
): Child[] {
  const { blocks, error } = attempt;
  const failingBlock = error === undefined ? undefined : blocks.find((block) => block.error === error);

  const items = blocks.map((block, blockIndex) => {
    const location = { blockIndex, stepPath: [] };
    return element(
      'li',
      { class: block.status },
      renderBlockLine(block, feature?.code?.[blockIndex]),
      renderSteps(attempt, block.steps, location),
      block.error !== undefined && renderMessage(block.error),
      ...(block === failingBlock ? diffAndSource : []),
      ...renderAttachmentsAt(attempt, location),
    );
  });

  const parts = [renderSteps(attempt, attempt.steps, OUTSIDE_BLOCKS), element('ol', { class: 'blocks' }, ...items)];
  if (error !== undefined && !failingBlock) parts.push(renderMessage(error), ...diffAndSource);
  return [...parts, ...renderAttachmentsAt(attempt, OUTSIDE_BLOCKS)];
}

/** A block with no label shows its code. */
function renderBlockLine({ keyword, label, status, duration }: BlockReport, code: string | undefined): HTMLElement {
  const content = label === '' && code ? element('code', {}, code) : label;
  return element(
    'div',
    { class: 'line' },
    renderStatusIcon(status),
    ...renderKeywordAndLabel(keyword, [content]),
    renderDuration(duration),
  );
}

function renderKeywordAndLabel(keyword: string, label: Child[]): Child[] {
  return [element('span', { class: 'keyword' }, keyword), ' ', element('span', { class: 'label' }, ...label)];
}

/** `parent` is the location of the block or step that the steps are directly inside. */
function renderSteps(attempt: IterationReport, steps: readonly StepReport[] | undefined, parent: Location): Child {
  if (!steps) return undefined;
  const items = steps.map((step, index) => {
    const location = { blockIndex: parent.blockIndex, stepPath: [...parent.stepPath, index] };
    return element(
      'li',
      { class: step.status },
      renderStepLine(step),
      renderSteps(attempt, step.steps, location),
      ...renderAttachmentsAt(attempt, location),
    );
  });
  return element('ol', { class: 'blocks steps' }, ...items);
}

function renderStepLine({ status, label, duration }: StepReport): HTMLElement {
  const labelElement = element('span', { class: 'label' }, label);
  return element('div', { class: 'line' }, renderStatusIcon(status), labelElement, renderDuration(duration));
}

function renderAttachmentsAt({ attachments }: IterationReport, { blockIndex, stepPath }: Location): HTMLElement[] {
  return attachments
    .filter(({ block, step = [] }) => block === blockIndex && step.join() === stepPath.join())
    .map(renderAttachment);
}
