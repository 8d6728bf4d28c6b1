import { type Change, diffLines, diffWordsWithSpace } from 'diff';
import type { ErrorReport, SourceReport } from '../../../model/report.js';
import { withoutColours } from '../../../values/printing/colour-codes.js';
import { type Child, element } from './dom.js';

/** Two long texts with nothing in common would hold up the page. */
const PATIENCE = { timeout: 200 };
const CONTEXT = 3;

export function preformatted(className: string, text: string): HTMLElement {
  return element('pre', { class: className, tabindex: '0' }, withoutColours(text));
}

function panel(className: string, caption: Child[], lines: Child[]): HTMLElement {
  const body = element('pre', { tabindex: '0' }, element('code', {}, ...lines));
  return element('figure', { class: `panel ${className}` }, element('figcaption', {}, ...caption), body);
}

function linesOf(text: string): string[] {
  return text.replace(/\n$/, '').split('\n');
}

/** The lines of one change. Where a single line was replaced, its words that differ are marked. */
function changeLines({ value, added, removed }: Change, partner: Change | undefined): HTMLElement[] {
  const lines = linesOf(value);
  if (!added && !removed) {
    const shown = lines.length > 2 * CONTEXT + 1 ? [...lines.slice(0, CONTEXT), '…', ...lines.slice(-CONTEXT)] : lines;
    return shown.map((line) => element('span', { 'data-sign': ' ' }, line));
  }
  const others = partner && linesOf(partner.value);
  return lines.map((line, index) => {
    const words = others?.length === lines.length ? diffWordsWithSpace(others[index] ?? '', line, PATIENCE) : undefined;
    const marked = words
      ?.filter((word) => !word.removed)
      .map((word) => (word.added ? element('mark', {}, word.value) : word.value));
    return element(added ? 'ins' : 'del', { 'data-sign': added ? '+' : '-' }, ...(marked ?? [line]));
  });
}

export function diffOf({ actual, expected }: ErrorReport): Child {
  if (actual === undefined || expected === undefined || actual === expected) return undefined;
  const [got, wanted] = [`${withoutColours(actual)}\n`, `${withoutColours(expected)}\n`];
  const whole = [got, wanted].map((value, side) => ({ value, removed: side === 0, added: side === 1, count: 1 }));
  const changes = diffLines(got, wanted, PATIENCE) ?? whole;
  const lines = changes.flatMap((change, index) => {
    const partner = changes[index + (change.removed ? 1 : -1)];
    return changeLines(change, partner?.added || partner?.removed ? partner : undefined);
  });
  return diffPanel(lines);
}

const SNAPSHOT_DIFF = /The value \(\+\) differs from the (snapshot .*) \(-\):\n\n((?: +[-+@ …].*\n| *\n(?= +[-+ ] ))+)/;

/** A message. A snapshot's diff in it has the signs of a patch, and is drawn with those of every other diff here. */
export function problem(message: string): HTMLElement {
  const whole = withoutColours(message);
  const [before = '', place, diff] = whole.split(SNAPSHOT_DIFF);
  if (diff === undefined) return preformatted('error', message);
  const margin = /( *)$/.exec(before)?.[1]?.length ?? 0;
  const lines = linesOf(diff).map((line) => {
    const [sign, text] = [line[margin + 2], line.slice(margin + 4)];
    if (sign !== '+' && sign !== '-') return element('span', { 'data-sign': ' ' }, text);
    return element(sign === '+' ? 'del' : 'ins', { 'data-sign': sign === '+' ? '-' : '+' }, text);
  });
  const rest = whole.slice(whole.indexOf(diff) + diff.length).trim();
  return element(
    'div',
    {},
    preformatted('error', `${before}The value differs from the ${place}:`),
    diffPanel(lines),
    rest && problem(rest),
  );
}

function diffPanel(lines: Child[]): HTMLElement {
  return panel('diff', [element('del', {}, '- actual'), element('ins', {}, '+ expected')], lines);
}

export function sourceOf({ file, line, firstLine, lines }: SourceReport): HTMLElement {
  const margin = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)));
  const numbered = lines.map((text, index) =>
    element(
      firstLine + index === line ? 'mark' : 'span',
      { 'data-sign': String(firstLine + index) },
      text.slice(margin),
    ),
  );
  return panel('code', [`${file}:${line}`], numbered);
}

export function rerunOf(command: string): HTMLElement {
  const code = element('code', {}, command);
  const copy = element('button', { type: 'button' }, 'Copy');
  copy.addEventListener('click', () => {
    getSelection()?.selectAllChildren(code);
    // A page that is not served securely has no clipboard, and the selection must do.
    navigator.clipboard?.writeText(command).then(
      () => (copy.textContent = 'Copied'),
      () => (copy.textContent = 'Selected'),
    );
  });
  return element('p', { class: 'rerun' }, element('span', {}, 'Rerun'), code, copy);
}
