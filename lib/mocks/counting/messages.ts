// The messages of interactions that failed.

import { formatNumber, indent, paragraphs, pluralize } from '../../support/words.js';
import type { CallLog } from '../declaring/call-log.js';
import { ANY_NUMBER, describeCount } from '../declaring/count.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { type Mismatch, WRONG_MEMBER_DISTANCE } from '../declaring/mismatch.js';

/** A call, and the interaction that it was counted for. */
export interface TakenCall {
  readonly interaction: DeclaredInteraction;
  readonly text: () => string;
}

/** What else happened in a scope, and may be the reason why calls are missing. */
interface PossibleCauses {
  readonly leftoverCalls: number;
  /** Whether an earlier call was rejected, by an error that was thrown into the code under test. */
  readonly hadRejectedCall: boolean;
}

const ONE_TOO_MANY = '  ← one too many';

export function tooFewMessage(unmet: readonly DeclaredInteraction[], causes: PossibleCauses): string {
  const parts = ['Too few calls:', indent(paragraphs(...unmet.map(describeUnmet)))];
  if (causes.hadRejectedCall) {
    parts.push(
      'This may follow from the first failure, which was thrown into the subject and cut off its later calls.',
    );
  }
  if (causes.leftoverCalls > 0) {
    parts.push(
      `Not counted: ${pluralize(causes.leftoverCalls, 'call')} from code that an earlier iteration left running. ` +
        "To count such calls, add .leftoverCalls('count') to the feature or its spec.",
    );
  }
  return paragraphs(...parts);
}

/** For a timeout. It returns `undefined` if no interaction is waiting for a call. */
export function stillUnmetMessage(interactions: readonly DeclaredInteraction[]): string | undefined {
  const unmet = interactions.filter((interaction) => interaction.hasTooFewCalls);
  if (unmet.length === 0) return undefined;
  const countedCalls = interactions.flatMap(({ takenCalls }) => takenCalls.lines());
  return paragraphs(
    'Interactions that were still unmet:',
    indent(paragraphs(...unmet.map(describeUnmet))),
    section('Calls that were counted', [...new Set(countedCalls)]),
  );
}

function describeUnmet(interaction: DeclaredInteraction): string {
  const unmatched = section('Unmatched calls, most similar first', interaction.unmatchedCalls.lines());
  return paragraphs(summarize(interaction), unmatched);
}

/**
 * `surplus` is the first call that was too many. `allowedBy` is a second interaction that matches the same call, and that
 * allows some calls. If a `.never()` rejected the call, the message explains why `allowedBy` did not help.
 */
export function tooManyMessage(
  surplus: TakenCall,
  allInScope: readonly DeclaredInteraction[],
  allowedBy: DeclaredInteraction | undefined,
): string {
  const { interaction } = surplus;
  const alsoUnmet = allInScope.filter((other) => other.hasTooFewCalls && other !== allowedBy);
  const details = paragraphs(
    summarize(interaction),
    section('Matching calls', listMatchingCalls(surplus)),
    section('Near misses', interaction.unmatchedCalls.linesNearerThan(WRONG_MEMBER_DISTANCE)),
    interaction.isBan && allowedBy ? explainOverruled(allowedBy) : undefined,
    section('Also unmet', alsoUnmet.map(summarize)),
  );
  return `Too many calls:\n\n${indent(details)}`;
}

/** Lists the calls that the interaction took, with a mark on the surplus call. */
function listMatchingCalls({ interaction, text }: TakenCall): string[] {
  const surplusText = text();
  const lines = interaction.takenCalls.lines();
  // For a `.never()` every call is too many, so none is marked.
  if (interaction.isBan) return lines;

  // The line of a repeated call has a suffix, as in "mailer.send('ann') (3 times)".
  const index = lines.findIndex((line) => line === surplusText || line.startsWith(`${surplusText} (`));
  const isInLog = index !== -1;
  if (isInLog) return lines.with(index, `${lines[index]}${ONE_TOO_MANY}`);
  // The log keeps only a few calls, so the surplus call may need a line of its own.
  return [`${surplusText}${ONE_TOO_MANY}`, ...lines];
}

function explainOverruled({ pattern }: DeclaredInteraction): string {
  return (
    `${pattern.toString()} matches that call too, but .never() forbids whatever it matches. ` +
    'To forbid only the rest, use noOtherCalls() instead.'
  );
}

export function wrongOrderMessage(cameLate: TakenCall, cameEarly: TakenCall): string {
  const describe = ({ text, interaction }: TakenCall): string =>
    `${text()}\n  declared in ${interaction.origin.describePlace()}`;
  const details = paragraphs(describe(cameLate), 'must come before, but came after', describe(cameEarly));
  return `Wrong order:\n\n${indent(details)}`;
}

export function unexpectedMessage(calls: CallLog, place: string): string {
  const heading = calls.total > 1 ? 'Unexpected calls' : 'Unexpected call';
  const details = paragraphs(calls.lines().join('\n'), `noOtherCalls() was declared in ${place}`);
  return `${heading}:\n\n${indent(details)}`;
}

/** The line below a call, which says how the call differs from the interaction that came nearest. */
export function nearMissMessage({ pattern }: DeclaredInteraction, mismatch: Mismatch): string {
  return `it is not ${pattern.toString()}: ${mismatch.explain?.()}`;
}

export function unansweredMessage(calls: CallLog): string | undefined {
  return section('Calls that got no answer, though a declaration came close', calls.lines());
}

export function cameLateMessage(callText: string): string {
  return (
    `${callText} came just after the when had ended. Return or await that work in the when, or keep the when open with ` +
    'interactions(..., { within: ms }).'
  );
}

function summarize({ pattern, count = ANY_NUMBER, takenCalls, origin }: DeclaredInteraction): string {
  const timeLimit = origin.within ? ` within ${formatNumber(origin.within)} ms` : '';
  return [
    pattern.toString(),
    `  expected ${describeCount(count)}${timeLimit}, got ${formatNumber(takenCalls.total)}`,
    `  declared in ${origin.describePlace()}`,
  ].join('\n');
}

/** A section with no lines is left out. */
function section(title: string, lines: readonly string[]): string | undefined {
  if (lines.length === 0) return undefined;
  return `${title}:\n${indent(lines.join('\n'))}`;
}
