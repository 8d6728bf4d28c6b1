// Checks what a plain test has declared, once that test has ended.

import { misuse } from '../../model/errors.js';
import { indent, paragraphs, pluralize } from '../../support/words.js';
import { stillUnmetMessage } from '../counting/messages.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { doubtAbsentMethods } from '../doubts/absent-methods.js';
import { explainActInHook } from './act-in-hook.js';
import type { PlainAttempt } from './attempt.js';
import { countEarlierCalls } from './earlier-calls.js';

const EARLIER_CALLS_BROKE_RULE =
  'In a plain test, a limit or noOtherCalls() also covers the calls that came before it. If those calls are only set-up, ' +
  'move them to a beforeEach hook, or allow for them in the count.';

/** A count with no brackets, such as `.never`, is a check too, though a broken one. */
export function needsChecking(attempt: PlainAttempt): boolean {
  return attempt.hasChecks || attempt.declarations.unfinished.size > 0;
}

/** `fn` is the test's function. This adds to the attempt's `errors`. Missing calls are a failure only if the test ran to its end. */
export function checkAttempt(attempt: PlainAttempt, fn: object | undefined, ranToItsEnd: boolean): void {
  const { declarations, scope } = attempt;
  for (const message of [...attempt.unfinishedChains, ...declarations.unfinished]) attempt.fail(misuse(message()));

  // The missing calls are found first, because the earlier calls must not make up for them.
  const unmet = scope.interactions.filter((interaction) => interaction.hasTooFewCalls);
  const [tooFew] = ranToItsEnd ? scope.checkTooFew() : [];
  const recordedBefore = new Set(attempt.errors);
  const { violations, matched } = countEarlierCalls(attempt);
  for (const violation of violations) attempt.fail(violation);
  if (tooFew) attempt.fail(tooFew);
  if (!attempt.failed) doubtAbsentMethods(scope, attempt);
  const actInHook = explainActInHook(attempt, fn);
  if (actInHook && !attempt.failed) attempt.fail(misuse(actInHook));

  // Closing writes the messages of the violations again, so the remarks are added after it.
  declarations.closeScope(scope);
  for (const violation of violations) {
    if (!recordedBefore.has(violation)) violation.message = paragraphs(violation.message, EARLIER_CALLS_BROKE_RULE);
  }
  if (tooFew) {
    const declaredTooLate = unmet.filter((interaction) => matched.has(interaction));
    tooFew.message = paragraphs(
      tooFew.message,
      explainDeclaredTooLate(declaredTooLate),
      explainLeftoverCalls(attempt),
      actInHook,
    );
  }
}

/** For a timeout. It must be called before `checkAttempt`, which changes the counts. */
export function describeStillUnmet(attempt: PlainAttempt): string | undefined {
  return stillUnmetMessage(attempt.scope.interactions);
}

export function stopWatchingEvents(attempt: PlainAttempt): void {
  const isFinal = true;
  for (const watcher of attempt.watchers.splice(0).toReversed()) watcher.restore(isFinal);
}

function explainDeclaredTooLate(unmet: readonly DeclaredInteraction[]): string | undefined {
  if (unmet.length === 0) return undefined;
  const patterns = unmet.map(({ pattern }) => pattern.toString());
  return paragraphs(
    'A matching call came before this was declared:',
    indent(patterns.join('\n')),
    'Only later calls meet a count, as an earlier one may be set-up. Move the declaration above the code that makes the call.',
  );
}

function explainLeftoverCalls({ leftoverCalls }: PlainAttempt): string | undefined {
  if (leftoverCalls === 0) return undefined;
  return (
    `Not counted: ${pluralize(leftoverCalls, 'call')} from code that an earlier test left running. ` +
    'If the tests share that code, start it in a before hook.'
  );
}
