// Draws all that is known about one entry: its blocks, its failure, its doubts and its earlier attempts.

import type { ErrorReport } from '../../../model/report.js';
import { renderAttempt } from './blocks.js';
import { renderDisclosure } from './disclosure.js';
import { type Child, element } from './dom.js';
import { renderDiffAndSource, renderMessage, renderRerunCommand } from './failure.js';
import { type Entry, errorOf, isUnrun } from './tree.js';
import { renderPreformatted } from './widgets.js';

export function renderEntryDetails(entry: Entry): Child[] {
  if (isUnrun(entry)) return [];
  const details: Child[] = [];
  const skipReason = entry.iteration?.reason;
  if (skipReason !== undefined) details.push(renderRemark(skipReason));
  details.push(...renderBlocksAndFailure(entry));
  for (const { place, message } of entry.doubts) details.push(renderRemark(`${place}: ${message}`));

  const command = rerunCommandOf(entry);
  if (command) details.push(renderRerunCommand(command));
  const error = errorOf(entry);
  if (error) details.push(renderStack(entry, error));
  details.push(...renderEarlierAttempts(entry));
  return details;
}

/**
 * A failed iteration has a short form of its error, which is drawn among its blocks. A plain test or a hook has no
 * blocks, and so no short form.
 */
function hasErrorAmongBlocks({ iteration }: Entry): boolean {
  return iteration?.error !== undefined;
}

function renderBlocksAndFailure(entry: Entry): Child[] {
  const { iteration, suite } = entry;
  const error = errorOf(entry);
  const diffAndSource = error ? renderDiffAndSource(error) : [];
  if (iteration && hasErrorAmongBlocks(entry)) return renderAttempt(iteration, suite, diffAndSource);

  const blocks = iteration ? renderAttempt(iteration, suite) : [];
  const message = error && renderMessage(error.message);
  return [...blocks, message, ...diffAndSource];
}

function rerunCommandOf({ test, iteration, isRollupRow }: Entry): string | undefined {
  if (!isRollupRow) return test.rerun;
  if (iteration?.status !== 'failed') return undefined;
  return iteration.rerun ?? test.rerun;
}

function renderStack(entry: Entry, { message, stack }: ErrorReport): HTMLElement {
  const renderFrames = (): Child => (stack === undefined ? undefined : renderPreformatted('stack', stack));
  if (!hasErrorAmongBlocks(entry)) return renderAside('Stack', () => [renderFrames()]);
  return renderAside('Whole message and stack', () => [renderMessage(message), renderFrames()]);
}

/**
 * For a feature's row, the report has each earlier attempt as an iteration. For a plain test, it has only the error
 * messages.
 */
function renderEarlierAttempts({ earlierAttempts, test, suite }: Entry): HTMLElement[] {
  const attemptsOfRow = earlierAttempts.map((iteration) => {
    const title = `Attempt ${iteration.attempt} ${iteration.status}`;
    return renderAside(title, () => renderAttempt(iteration, suite));
  });
  const attemptsOfPlainTest = (test.retried ?? []).map((message, index) => {
    const title = `Attempt ${index + 1} failed`;
    return renderAside(title, () => [renderMessage(message)]);
  });
  return [...attemptsOfRow, ...attemptsOfPlainTest];
}

function renderRemark(text: string): HTMLElement {
  return element('p', { class: 'reason' }, text);
}

/** An aside holds something of less interest, and starts closed. */
function renderAside(title: string, renderContent: () => Child[]): HTMLElement {
  return renderDisclosure({ className: 'aside', summary: [title], renderContent });
}
