import type * as Diff from 'diff';
import { withoutFakes } from '../../support/built-ins.js';
import { lazyModule } from '../../support/load.js';
import { counted, grouped } from '../../support/words.js';
import { escapeControls, show } from './print.js';
import { widthOf } from './width.js';

const diff = lazyModule<typeof Diff>('diff');

const CONTEXT = 30;
/** Fewer equal characters than this between two differences are chance. */
const SHORTEST_AGREEMENT = 4;
const SHOWN = 10;
const LONGEST = 100_000;
const MOST_EDITS = 500;

export function firstDifference(one: string, other: string): number {
  let index = 0;
  while (index < one.length && one[index] === other[index]) index++;
  // Not between the halves of a surrogate pair.
  return /[\ud800-\udbff]/.test(one[index - 1] ?? '') ? index - 1 : index;
}

/** The stretch of `text` around `index`: its lead, and the whole. */
export function excerpt(text: string, index: number): { lead: string; line: string } {
  const start = Math.max(index - CONTEXT, 0);
  const lead = `${start > 0 ? '…' : "'"}${escapeControls(text.slice(start, index).replace(/^[\udc00-\udfff]/, ''))}`;
  const rest = text.slice(index, index + CONTEXT).replace(/[\ud800-\udbff]$/, '');
  return { lead, line: `${lead}${escapeControls(rest)}${text.length > index + CONTEXT ? '…' : "'"}` };
}

/** Marks the first difference, and lists each further one. */
export function markDifferences(actual: string, expected: string): string {
  const index = firstDifference(actual, expected);
  const codes = [actual, expected].map((text) => text.codePointAt(index));
  const isSubtle = codes.every((code) => code !== undefined) && codes.some((code) => code > 126);
  const detail = isSubtle
    ? ` (${codes.map((code) => `U+${code.toString(16).toUpperCase().padStart(4, '0')}`).join(' and ')})`
    : '';
  const further = stretchesOf(actual, expected).slice(1);
  return [
    `The strings differ at index ${grouped(index)}${detail}:`,
    ...[actual, expected].map((text) => `  ${excerpt(text, index).line}`),
    `  ${' '.repeat(widthOf(excerpt(actual, index).lead))}^`,
    ...further
      .slice(0, SHOWN)
      .map(({ at, got, wanted }) => `and at index ${grouped(at)}: ${show(got, 40)}, not ${show(wanted, 40)}`),
    ...(further.length > SHOWN ? [`and at ${counted(further.length - SHOWN, 'more place')}`] : []),
  ].join('\n');
}

/** Each stretch that differs. `at` is its index in `actual`. */
function stretchesOf(actual: string, expected: string): { at: number; got: string; wanted: string }[] {
  const stretches: ReturnType<typeof stretchesOf> = [];
  const changes =
    actual.length + expected.length > LONGEST
      ? []
      : withoutFakes(() => diff().diffChars(actual, expected, { maxEditLength: MOST_EDITS }));
  let at = 0;
  let open: (typeof stretches)[number] | undefined;
  for (const [position, { value, added, removed }] of (changes ?? []).entries()) {
    const isChance = open && value.length < SHORTEST_AGREEMENT && position < (changes?.length ?? 0) - 1;
    if (!added && !removed && !isChance) open = undefined;
    else {
      if (!open) stretches.push((open = { at, got: '', wanted: '' }));
      if (!added) open.got += value;
      if (!removed) open.wanted += value;
    }
    if (!added) at += value.length;
  }
  return stretches;
}
