import { asPartOf, type RunningIteration } from '../../context/current.js';
import { misuse } from '../../model/errors.js';
import { now, sleep } from '../../support/clock.js';
import { awaitIfPromise, type Routine } from '../../support/routine.js';
import { paragraphs } from '../../support/words.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';
import { recordCall } from '../declaring/call.js';
import type { Origin } from '../declaring/interaction.js';
import { closedDeclarations, declarationsOf, existingDeclarations } from './declarations.js';
import { unansweredMessage } from './messages.js';
import type { Scope } from './scope.js';

/** Runs one `interactions(...)` callback. `group` is the position of its `then`. */
export function* declareInteractions(
  run: RunningIteration,
  group: number,
  within: number | undefined,
  callback: () => unknown,
): Routine {
  const place = run.place();
  const declarations = declarationsOf(run);
  const { scope } = declarations.openClause(group, place, within);
  const before = scope.size;
  try {
    yield* awaitIfPromise(callback());
  } finally {
    declarations.clause = undefined;
  }
  checkFinished(run);
  if (scope.size === before && !run.failed) {
    throw misuse(
      `The interactions(...) of ${place()} declared nothing, so it could never fail. ` +
        'Declare a call with on(), or none with .never() or noOtherCalls(); for some rows only, use .times(wanted ? 1 : 0).',
    );
  }
}

/** From now on, the calls that an earlier `when` still makes are no longer its own affair. */
export function enterWhen(run: RunningIteration): void {
  const declarations = existingDeclarations(run);
  if (declarations) declarations.endedScope = undefined;
}

/** Runs the body of a `when` so that the calls that it leads to can be traced to it, however late they come. */
export function asWorkOfWhen<T>(run: RunningIteration, body: () => T): T {
  const scope = existingDeclarations(run)?.whenScope;
  return scope ? asPartOf(run, scope, body) : body();
}

/** Ends the interactions of a `when`. They are checked unless the `when` never ran to its end. */
export function leaveWhen(run: RunningIteration, check: boolean): void {
  const declarations = existingDeclarations(run);
  const scope = declarations?.whenScope;
  if (!declarations || !scope) return;
  declarations.whenScope = undefined;
  if (check) for (const failure of scope.unmet()) run.fail(failure);
  scope.close();
  if (check) declarations.endedScope = scope;
}

/** Checks the counts that were given in `given` or in set-up. */
export function checkIterationCounts(run: RunningIteration): void {
  for (const failure of existingDeclarations(run)?.iterationScope.unmet() ?? []) run.fail(failure);
}

/** Fails for each `on(double).method` that was never called. */
export function checkFinished(run: RunningIteration): void {
  const unfinished = existingDeclarations(run)?.unfinished;
  if (!unfinished?.size) return;
  for (const reminder of unfinished) run.fail(misuse(reminder()));
  unfinished.clear();
}

/** What the iteration's mocks may have to do with a failure that is not theirs. */
export function describeUnanswered(run: RunningIteration, error: unknown): string | undefined {
  const declarations = existingDeclarations(run) ?? closedDeclarations(run);
  if (!declarations) return undefined;
  const { unanswered, absent, lastUnanswered } = declarations;
  const message = nameOf(error) === 'TypeError' ? messageOf(error) : '';
  const isCause = absent && (message.includes('of undefined') || message.includes(`${absent.key} is not`));
  const wasPromised = lastUnanswered && /of undefined \(reading '(?:then|catch|finally)'\)/.test(messageOf(error));
  const advice =
    wasPromised &&
    `${recordCall(lastUnanswered)()} has no answer, and so gave undefined. For a promise, add .resolves().`;
  return paragraphs(unansweredMessage(unanswered) || advice, isCause && absent.advice()) || undefined;
}

/** sinon's own expectations give no sign when they are met, so the counts are polled. */
const POLL = 2;

/** Keeps the `when` open, on the real clock, for as long as the `within` of its clauses asks. */
export function* awaitLateCalls(run: RunningIteration): Routine {
  const declarations = existingDeclarations(run);
  const scope = declarations?.whenScope;
  if (!declarations || !scope) return;
  const start = (declarations.whenEndedAt = now());
  while (!run.failed && needsTime(scope, now() - start)) yield sleep(POLL);
}

function needsTime({ interactions, strictness, verifiers }: Scope, elapsed: number): boolean {
  const short = [...interactions.filter(({ isShort }) => isShort), ...verifiers.filter((one) => !one.isMet())];
  const bans = [
    ...interactions.filter(({ count }) => count?.max === 0),
    ...verifiers.filter((one) => one.forbids()),
    ...strictness,
  ];
  const hasTime = ({ origin }: { readonly origin: Origin }): boolean => elapsed < (origin.within ?? 0);
  const isOverdue = short.some((one) => one.origin.within && !hasTime(one));
  return !isOverdue && [...short, ...bans].some(hasTime);
}
