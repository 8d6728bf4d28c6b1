// Draws the difference between two texts. As in Mocha, `-` is for the actual value and `+` is for the expected one.

import { type Change, diffLines, diffWordsWithSpace } from 'diff';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { renderCodePanel, renderPanelLine } from './code-panel.js';
import { type Content, element, type View } from './dom.js';
import { inlineView, unsearchable, view } from './view.js';

/**
 * Comparing two long texts with nothing in common would freeze the page. After this time, a comparison returns
 * `undefined`.
 */
const TIME_LIMIT = { timeout: 200 };
/** How many unchanged lines are shown on each side of a change. */
const CONTEXT_LINES = 3;

/** Comparing is slow, so it is done only when the diff is drawn. The search box reads the two sides as they are. */
export function renderDiff(colouredActual: string, colouredExpected: string): View {
  const actual = withoutColours(colouredActual);
  const expected = withoutColours(colouredExpected);
  return {
    parts: () => [view('del', {}, actual), view('ins', {}, expected)],
    draw: (key) => renderComparison(actual, expected).draw(key),
  };
}

function renderComparison(actual: string, expected: string): View {
  const changes = compareLines(`${actual}\n`, `${expected}\n`);
  const lines = changes.flatMap((change, index) => {
    if (!isEdit(change)) return renderUnchanged(change);
    // A removal that is directly followed by an addition is a replacement. Each of the two is the other's counterpart.
    const neighbour = change.removed ? changes[index + 1] : changes[index - 1];
    const counterpart = neighbour && isEdit(neighbour) ? neighbour : undefined;
    return renderEdit(change, counterpart);
  });
  return renderDiffPanel(lines);
}

/**
 * Draws the diff that is in the message of a failed snapshot. There `+` is for the actual value, which is the opposite
 * of this page, so the signs are swapped. After `indent` spaces, each line looks like `  + text`.
 */
export function renderSnapshotDiff(diff: string, indent: number): View {
  const signColumn = indent + 2;
  const lines = splitLines(diff).map((line) => {
    const sign = line[signColumn];
    const text = line.slice(signColumn + 2);
    if (sign === '+') return renderActualLine(text);
    if (sign === '-') return renderExpectedLine(text);
    return renderContextLine(text);
  });
  return renderDiffPanel(lines);
}

/** A `Change` is a run of lines that were removed from `actual`, added from `expected`, or the same in both. */
function compareLines(actual: string, expected: string): Change[] {
  const changes = diffLines(actual, expected, TIME_LIMIT);
  if (changes) return changes;
  // The comparison took too long, so the whole text counts as replaced.
  return [
    { value: actual, removed: true, added: false, count: 1 },
    { value: expected, removed: false, added: true, count: 1 },
  ];
}

function isEdit({ added, removed }: Change): boolean {
  return added || removed;
}

function renderUnchanged({ value }: Change): View[] {
  const lines = splitLines(value);
  const foldedLength = CONTEXT_LINES + 1 + CONTEXT_LINES;
  if (lines.length <= foldedLength) return lines.map(renderContextLine);
  const firstLines = lines.slice(0, CONTEXT_LINES).map(renderContextLine);
  const lastLines = lines.slice(-CONTEXT_LINES).map(renderContextLine);
  return [...firstLines, renderPanelLine('span', '…'), ...lastLines];
}

/** If both sides of a replacement have the same number of lines, the words that differ in each line are highlighted. */
function renderEdit(change: Change, counterpart: Change | undefined): View[] {
  const lines = splitLines(change.value);
  const otherLines = counterpart ? splitLines(counterpart.value) : [];
  const canPairLines = otherLines.length === lines.length;
  const renderLine = change.added ? renderExpectedLine : renderActualLine;
  return lines.map((line, index) => {
    const content = canPairLines ? highlightOwnWords(line, otherLines[index] ?? '') : [line];
    return renderLine(...content);
  });
}

/** Returns the pieces of `line`, with those that `otherLine` lacks highlighted. */
function highlightOwnWords(line: string, otherLine: string): Content[] {
  const pieces = diffWordsWithSpace(otherLine, line, TIME_LIMIT);
  if (!pieces) return [line];
  const piecesOfLine = pieces.filter((piece) => !piece.removed);
  return piecesOfLine.map(({ added, value }) => (added ? inlineView('mark', {}, value) : value));
}

function renderActualLine(...content: Content[]): View {
  return renderPanelLine('del', '-', ...content);
}

function renderExpectedLine(...content: Content[]): View {
  return renderPanelLine('ins', '+', ...content);
}

function renderContextLine(text: string): View {
  return renderPanelLine('span', ' ', text);
}

function renderDiffPanel(lines: View[]): View {
  const legend = [
    unsearchable(() => element('del', {}, '- actual')),
    unsearchable(() => element('ins', {}, '+ expected')),
  ];
  return renderCodePanel('diff', legend, lines);
}

/** A line break at the very end does not start another line. */
function splitLines(text: string): string[] {
  return text.replace(/\n$/, '').split('\n');
}
