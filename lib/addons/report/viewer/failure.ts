// Draws the parts of a failure: its message, its diff, the source code around it, and the command that reruns it.

import type { ErrorReport, SourceReport } from '../../../model/report.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { commonIndentOf } from '../indentation.js';
import { renderCodePanel, renderPanelLine } from './code-panel.js';
import { renderDiff, renderSnapshotDiff } from './diff.js';
import { element } from './dom.js';
import { renderPreformatted } from './widgets.js';

/**
 * Finds the failure of a snapshot in a message. It captures the snapshot's name, and the lines of the diff:
 *
 *     The value (+) differs from the snapshot "cart 1" in cart.spec.ts.snap (-):
 *
 *       - "old"
 *       + "new"
 */
const SNAPSHOT_FAILURE =
  /The value \(\+\) differs from the (?<snapshot>snapshot .*) \(-\):\n\n(?<diff>(?: +[-+@ …].*\n| *\n(?= +[-+ ] ))+)/;

/** If the message has a snapshot's diff as text, the diff is taken out and drawn like every other diff on the page. */
export function renderMessage(colouredMessage: string): HTMLElement {
  const message = withoutColours(colouredMessage);
  const match = SNAPSHOT_FAILURE.exec(message);
  if (!match) return renderPreformatted('error', colouredMessage);

  const { snapshot, diff = '' } = match.groups ?? {};
  const textBefore = message.slice(0, match.index);
  const textAfter = message.slice(message.indexOf(diff) + diff.length).trim();
  // Inside a longer message, the snapshot's failure is indented. The spaces at the end of `textBefore` show how far.
  const indent = textBefore.length - textBefore.replace(/ +$/, '').length;
  return element(
    'div',
    {},
    renderPreformatted('error', `${textBefore}The value differs from the ${snapshot}:`),
    renderSnapshotDiff(diff, indent),
    textAfter !== '' && renderMessage(textAfter),
  );
}

export function renderDiffAndSource({ actual, expected, source }: ErrorReport): HTMLElement[] {
  const panels: HTMLElement[] = [];
  const hasDiff = actual !== undefined && expected !== undefined && actual !== expected;
  if (hasDiff) panels.push(renderDiff(actual, expected));
  if (source) panels.push(renderSource(source));
  return panels;
}

function renderSource({ file, line: failingLine, firstLine, lines }: SourceReport): HTMLElement {
  const indent = commonIndentOf(lines);
  const numberedLines = lines.map((text, index) => {
    const number = firstLine + index;
    const tag = number === failingLine ? 'mark' : 'span';
    return renderPanelLine(tag, String(number), text.slice(indent));
  });
  return renderCodePanel('code', [`${file}:${failingLine}`], numberedLines);
}

export function renderRerunCommand(command: string): HTMLElement {
  const code = element('code', {}, command);
  const copyButton = element('button', { type: 'button' }, 'Copy');

  function setButtonText(text: string): void {
    copyButton.textContent = text;
  }

  copyButton.addEventListener('click', () => {
    // A page that is not served securely has no clipboard. So the command is also selected, for the reader to copy by
    // hand.
    getSelection()?.selectAllChildren(code);
    navigator.clipboard?.writeText(command).then(
      () => setButtonText('Copied'),
      () => setButtonText('Selected'),
    );
  });
  return element('p', { class: 'rerun' }, element('span', {}, 'Rerun'), code, copyButton);
}
