// Draws all that is known about one entry: its blocks, its failure, its doubts and its earlier attempts.

import type { ErrorReport } from '../../../model/report.js';
import { pluralize } from '../../../support/words.js';
import { renderAttempt } from './blocks.js';
import { renderAside } from './disclosure.js';
import type { Content, View } from './dom.js';
import { renderDiffAndSource, renderMessage, renderRerunCommand } from './failure.js';
import { type Entry, errorOf, reasonOf } from './tree.js';
import { view } from './view.js';
import { renderPreformatted } from './widgets.js';

export function renderEntryDetails(entry: Entry): Content[] {
  const details: Content[] = [];
  const reason = reasonOf(entry);
  if (reason !== undefined) details.push(renderRemark(reason));
  details.push(...renderBlocksAndFailure(entry));
  for (const { place, message } of entry.doubts) details.push(renderRemark(`${place}: ${message}`));
  const { unrun } = entry.test;
  if (unrun) details.push(renderRemark(`This hook kept ${pluralize(unrun.length, 'test')} from running.`));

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

function renderBlocksAndFailure(entry: Entry): Content[] {
  const { iteration, suite } = entry;
  const error = errorOf(entry);
  if (iteration && hasErrorAmongBlocks(entry)) return renderAttempt(iteration, suite, error);

  const blocks = iteration ? renderAttempt(iteration, suite) : [];
  if (!error) return blocks;
  return [...blocks, renderMessage(error.message), ...renderDiffAndSource(error)];
}

function rerunCommandOf({ test, iteration, isRollupRow }: Entry): string | undefined {
  if (!isRollupRow) return test.rerun;
  if (iteration?.status !== 'failed') return undefined;
  return iteration.rerun ?? test.rerun;
}

function renderStack(entry: Entry, { message, stack }: ErrorReport): View {
  const renderFrames = (): Content => (stack === undefined ? undefined : renderPreformatted('stack', stack));
  if (!hasErrorAmongBlocks(entry)) return renderAside('Stack', () => [renderFrames()]);
  return renderAside('Whole message and stack', () => [renderMessage(message), renderFrames()]);
}

/**
 * For a feature's row, the report has each earlier attempt as an iteration. For a plain test, it has only the error
 * messages.
 */
function renderEarlierAttempts({ earlierAttempts, test, suite }: Entry): View[] {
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

function renderRemark(text: string): View {
  return view('p', { class: 'reason' }, text);
}
