import { counted, grouped, indent, paragraphs } from '../../text/words.js';
import type { CallLog } from '../declaring/call-log.js';
import { ANY_NUMBER, describeCount } from '../declaring/count.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { OTHER_MEMBER } from '../declaring/pattern.js';

function section(title: string, lines: readonly string[]): string | undefined {
  return lines.length > 0 ? `${title}:\n${indent(lines.join('\n'))}` : undefined;
}

function summary({ pattern, count = ANY_NUMBER, taken, origin }: DeclaredInteraction): string {
  const time = origin.within ? ` within ${grouped(origin.within)} ms` : '';
  return `${pattern.toString()}\n  expected ${describeCount(count)}${time}, got ${grouped(taken.total)}\n  declared in ${origin.place()}`;
}

export function tooFewMessage(unmet: readonly DeclaredInteraction[], leftoverCalls: number): string {
  const describe = (interaction: DeclaredInteraction): string =>
    paragraphs(summary(interaction), section('Unmatched calls, most similar first', interaction.missed.lines()));
  return paragraphs(
    'Too few calls:',
    indent(paragraphs(...unmet.map(describe))),
    leftoverCalls > 0 &&
      `Not counted: ${counted(leftoverCalls, 'call')} from code that an earlier iteration left running. ` +
        "To count such calls, add .leftoverCalls('count') to the feature or its spec.",
  );
}

export function tooManyMessage(interaction: DeclaredInteraction): string {
  const details = paragraphs(
    summary(interaction),
    section('Matching calls', interaction.taken.lines()),
    section('Near misses', interaction.missed.lines(OTHER_MEMBER)),
  );
  return `Too many calls:\n\n${indent(details)}`;
}

export function wrongOrderMessage(
  call: string,
  due: DeclaredInteraction,
  earlyCall: string,
  early: DeclaredInteraction,
): string {
  const details = paragraphs(
    `${call}\n  declared in ${due.origin.place()}`,
    'must come before, but came after',
    `${earlyCall}\n  declared in ${early.origin.place()}`,
  );
  return `Wrong order:\n\n${indent(details)}`;
}

export function unexpectedMessage(calls: CallLog, place: string): string {
  const details = paragraphs(calls.lines().join('\n'), `noOtherCalls() was declared in ${place}`);
  return `Unexpected call${calls.total > 1 ? 's' : ''}:\n\n${indent(details)}`;
}
