import { counted, grouped, indent, paragraphs } from '../../support/words.js';
import type { CallLog } from '../declaring/call-log.js';
import { ANY_NUMBER, describeCount } from '../declaring/count.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { OTHER_MEMBER } from '../declaring/pattern.js';

const ONE_TOO_MANY = '  ← one too many';

function section(title: string, lines: readonly string[]): string | undefined {
  return lines.length > 0 ? `${title}:\n${indent(lines.join('\n'))}` : undefined;
}

function summary({ pattern, count = ANY_NUMBER, taken, origin }: DeclaredInteraction): string {
  const time = origin.within ? ` within ${grouped(origin.within)} ms` : '';
  return `${pattern.toString()}\n  expected ${describeCount(count)}${time}, got ${grouped(taken.total)}\n  declared in ${origin.place()}`;
}

export function tooFewMessage(
  unmet: readonly DeclaredInteraction[],
  leftoverCalls: number,
  followsViolation: boolean,
): string {
  const describe = (interaction: DeclaredInteraction): string =>
    paragraphs(summary(interaction), section('Unmatched calls, most similar first', interaction.missed.lines()));
  return paragraphs(
    'Too few calls:',
    indent(paragraphs(...unmet.map(describe))),
    followsViolation &&
      'This may follow from the first failure, which was thrown into the subject and cut off its later calls.',
    leftoverCalls > 0 &&
      `Not counted: ${counted(leftoverCalls, 'call')} from code that an earlier iteration left running. ` +
        "To count such calls, add .leftoverCalls('count') to the feature or its spec.",
  );
}

/** `surplus` is the first call that was too many, and `others` are the scope's other interactions. */
export function tooManyMessage(
  interaction: DeclaredInteraction,
  surplus: string,
  others: readonly DeclaredInteraction[],
  allowedBy: DeclaredInteraction | undefined,
): string {
  const isBan = interaction.count?.max === 0;
  const lines = interaction.taken.lines();
  const position = isBan ? -1 : lines.findIndex((line) => line === surplus || line.startsWith(`${surplus} (`));
  const marked =
    position === -1
      ? [...(isBan ? [] : [`${surplus}${ONE_TOO_MANY}`]), ...lines]
      : lines.with(position, `${lines[position]}${ONE_TOO_MANY}`);
  const details = paragraphs(
    summary(interaction),
    section('Matching calls', marked),
    section('Near misses', interaction.missed.lines(OTHER_MEMBER)),
    isBan &&
      allowedBy &&
      `${allowedBy.pattern.toString()} matches that call too, but .never() forbids whatever it matches. ` +
        'To forbid only the rest, use noOtherCalls() instead.',
    section('Also unmet', others.filter((other) => other.isShort && other !== allowedBy).map(summary)),
  );
  return `Too many calls:\n\n${indent(details)}`;
}

/** For a failure that may come from an `undefined` which was meant to be an answer. */
export function unansweredMessage(calls: CallLog): string | undefined {
  return section('Calls that got no answer, though a declaration came close', calls.lines());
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

export function cameLateMessage(call: string): string {
  return (
    `${call} came just after the when had ended. Return or await that work in the when, or keep the when open with ` +
    'interactions(..., { within: ms }).'
  );
}
