// Draws the parts of a failure: its message, its diff, the source code around it, and the command that reruns it.

import type { ErrorReport, SourceReport } from '../../../model/report.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { commonIndentOf } from '../indentation.js';
import { renderCodePanel, renderPanelLine } from './code-panel.js';
import { renderDiff, renderSnapshotDiff } from './diff.js';
import { type Content, element, type View } from './dom.js';
import { unsearchable, view } from './view.js';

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

/** Matches the second line of a diagram, which has only the bars that point at the parts of a condition. */
const LINE_OF_BARS = /^ *\|[ |]*$/m;
/** Captures the empty lines between two paragraphs. */
const PARAGRAPH_BREAK = /(\n{2,})/;

/** If the message has a snapshot's diff as text, the diff is taken out and drawn like every other diff on the page. */
export function renderMessage(colouredMessage: string): View {
  const message = withoutColours(colouredMessage);
  const match = SNAPSHOT_FAILURE.exec(message);
  if (!match) return renderErrorText(message);

  const { snapshot, diff = '' } = match.groups ?? {};
  const textBefore = message.slice(0, match.index);
  const textAfter = message.slice(message.indexOf(diff) + diff.length).trim();
  // Inside a longer message, the snapshot's failure is indented. The spaces at the end of `textBefore` show how far.
  const indent = textBefore.length - textBefore.replace(/ +$/, '').length;
  return view(
    'div',
    {},
    renderErrorText(`${textBefore}The value differs from the ${snapshot}:`),
    renderSnapshotDiff(diff, indent),
    textAfter !== '' && renderMessage(textAfter),
  );
}

/** Long lines wrap, except in a diagram, whose bars would then point at nothing. The `tabindex` lets a keyboard scroll. */
function renderErrorText(text: string): View {
  const paragraphs = text.split(PARAGRAPH_BREAK);
  const parts = paragraphs.map((part) => (LINE_OF_BARS.test(part) ? view('span', { class: 'diagram' }, part) : part));
  return view('pre', { class: 'error', tabindex: '0' }, ...parts);
}

export function renderDiffAndSource({ actual, expected, source }: ErrorReport): Content[] {
  const hasDiff = actual !== undefined && expected !== undefined && actual !== expected;
  return [hasDiff && renderDiff(actual, expected), source && renderSource(source)];
}

export function renderSource({ file, line: failingLine, firstLine, lines }: SourceReport): View {
  const indent = commonIndentOf(lines);
  const numberedLines = lines.map((text, index) => {
    const number = firstLine + index;
    const tag = number === failingLine ? 'mark' : 'span';
    return renderPanelLine(tag, String(number), text.slice(indent));
  });
  return renderCodePanel('code', [`${file}:${failingLine}`], numberedLines);
}

export function renderRerunCommand(command: string): View {
  const caption = unsearchable(() => element('span', {}, 'Rerun'));
  const copyButton = unsearchable(() => drawCopyButton(command));
  return view('p', { class: 'rerun' }, caption, view('code', {}, command), copyButton);
}

/** The button must come right after the element that shows `command`. */
function drawCopyButton(command: string): HTMLElement {
  const copyButton = element('button', { type: 'button' }, 'Copy');

  function setButtonText(text: string): void {
    copyButton.textContent = text;
  }

  copyButton.addEventListener('click', () => {
    // A page that is not served securely has no clipboard. So the command is also selected, for the reader to copy by
    // hand.
    const code = copyButton.previousElementSibling;
    if (code) getSelection()?.selectAllChildren(code);
    navigator.clipboard?.writeText(command).then(
      () => setButtonText('Copied'),
      () => setButtonText('Selected'),
    );
  });
  return copyButton;
}
