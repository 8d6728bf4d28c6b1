// Draws the steps of one attempt, each with its own error and attachments.

import type { ErrorReport, IterationReport, StepReport } from '../../../model/report.js';
import { renderAttachment } from './attachments.js';
import { renderAside } from './disclosure.js';
import { type Content, element, type View } from './dom.js';
import { renderDiffAndSource, renderMessage, renderSource } from './failure.js';
import { unsearchable, view } from './view.js';
import { renderDuration, renderPreformatted, renderStatusIcon } from './widgets.js';

/** A block of an attempt, or a step in it. The members mean the same as `block` and `step` in an `AttachmentReport`. */
interface Location {
  readonly blockIndex: number | undefined;
  readonly stepPath: readonly number[];
}

/** The location of what happened in a fixture, such as `setup`. */
export const OUTSIDE_BLOCKS: Location = { blockIndex: undefined, stepPath: [] };

/** More indentation would leave no room for the text. A deeper step shows the number of its level instead. */
const MAX_INDENTED_LEVEL = 6;

/** Whether one of `steps` has failed with `error`, so that the block or step around them need not repeat the error. */
export function hasStepWithError(steps: readonly StepReport[] | undefined, error: string | undefined): boolean {
  return lastStepWithError(steps, error) !== undefined;
}

function lastStepWithError(
  steps: readonly StepReport[] | undefined,
  error: string | undefined,
): StepReport | undefined {
  return error === undefined ? undefined : steps?.findLast((step) => step.error === error);
}

/** Returns the innermost step that failed with the attempt's own error. */
function originOfError({ blocks, steps, error }: IterationReport): StepReport | undefined {
  const failingBlock = blocks.find((block) => block.error === error);
  let origin: StepReport | undefined;
  let candidate = lastStepWithError(failingBlock ? failingBlock.steps : steps, error);
  while (candidate) {
    origin = candidate;
    candidate = lastStepWithError(origin.steps, error);
  }
  return origin;
}

export class StepRenderer {
  readonly #attempt: IterationReport;
  /** The details of the attempt's own error, and the step under which they go. */
  readonly #failure: ErrorReport | undefined;
  readonly #originOfFailure: StepReport | undefined;

  constructor(attempt: IterationReport, failure: ErrorReport | undefined) {
    this.#attempt = attempt;
    this.#failure = failure;
    this.#originOfFailure = failure && originOfError(attempt);
  }

  renderInBlock(blockIndex: number): View | undefined {
    const items = this.#renderItems(this.#attempt.blocks[blockIndex]?.steps, { blockIndex, stepPath: [] });
    return renderList(items, 1);
  }

  renderOutsideBlocks({ isAfterBlocks }: { isAfterBlocks: boolean }): View | undefined {
    const { steps = [] } = this.#attempt;
    // An attachment's path counts the steps of both kinds, so the items are made before any is left out.
    const items = this.#renderItems(steps, OUTSIDE_BLOCKS);
    const wantedItems = items.filter((_item, index) => (steps[index]?.isAfterBlocks === true) === isAfterBlocks);
    return renderList(wantedItems, 1);
  }

  renderAttachmentsAt({ blockIndex, stepPath }: Location): View[] {
    return this.#attempt.attachments
      .filter(({ block, step = [] }) => block === blockIndex && step.join() === stepPath.join())
      .map(renderAttachment);
  }

  /** `parent` is the location of the block or step that the steps are directly inside. */
  #renderItems(steps: readonly StepReport[] | undefined, parent: Location): View[] {
    if (!steps) return [];
    return steps.map((step, index) => {
      const location = { blockIndex: parent.blockIndex, stepPath: [...parent.stepPath, index] };
      const level = location.stepPath.length;
      return view(
        'li',
        { class: step.status },
        renderStepLine(step, level),
        renderList(this.#renderItems(step.steps, location), level + 1),
        ...this.#renderError(step, steps[index - 1]),
        ...this.renderAttachmentsAt(location),
      );
    });
  }

  #renderError(step: StepReport, previous: StepReport | undefined): Content[] {
    const { error, stack, source } = step;
    if (error === undefined || hasStepWithError(step.steps, error)) return [];
    const message = renderMessage(error);
    const failure = this.#failure;
    if (failure && step === this.#originOfFailure) {
      return [message, ...renderDiffAndSource({ ...failure, source: source ?? failure.source })];
    }

    const renderPlace = (): Content[] => [source && renderSource(source), stack && renderPreformatted('stack', stack)];
    // A step that is polled, as in `eventually`, may fail in the same way many times.
    const isRepeat = previous?.label === step.label && previous.error === error;
    if (isRepeat) return [renderAside('The same error', () => [message, ...renderPlace()])];
    return [message, stack !== undefined && renderAside('Source and stack', renderPlace)];
  }
}

function renderList(items: readonly View[], level: number): View | undefined {
  if (items.length === 0) return undefined;
  const className = level > MAX_INDENTED_LEVEL ? 'blocks steps deep' : 'blocks steps';
  return view('ol', { class: className }, ...items);
}

function renderStepLine({ status, label, duration }: StepReport, level: number): View {
  const levelView = unsearchable(() => element('span', { class: 'count' }, `level ${level}`));
  return view(
    'div',
    { class: 'line' },
    renderStatusIcon(status),
    view('span', { class: 'label' }, label),
    level > MAX_INDENTED_LEVEL && levelView,
    renderDuration(duration),
  );
}
