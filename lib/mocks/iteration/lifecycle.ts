// What the runner calls as an iteration goes on, to open the scopes of interactions, and to check and close them.

import { asPartOf, type RunningIteration } from '../../context/current.js';
import { raiseDoubt } from '../../context/doubts.js';
import { startWait, stoppedClockAdvice } from '../../context/wait-clock.js';
import { misuse } from '../../model/errors.js';
import { awaitIfPromise, type Routine } from '../../support/routine.js';
import { formatNumber } from '../../support/words.js';
import type { Scope } from '../counting/scope.js';
import { longestBan, timeLeftToWait } from '../counting/within.js';
import { doubtAbsentMethods } from '../doubts/absent-methods.js';
import { existingDeclarations, getOrCreateDeclarations } from './declarations.js';

/** The counts are polled, because sinon's own expectations give no sign when they are met. */
const POLL_INTERVAL_MS = 2;

/** Called before a `when` sets up its clauses. From now on, a late call from the previous `when` is no longer doubted. */
export function enterWhen(run: RunningIteration): void {
  const declarations = existingDeclarations(run);
  if (declarations) declarations.endedWhenScope = undefined;
}

/** Runs the callback of one `interactions(...)` clause. `thenIndex` is the position of the clause's `then`. */
export function* declareInteractions(
  run: RunningIteration,
  thenIndex: number,
  within: number | undefined,
  callback: () => unknown,
): Routine {
  const describePlace = run.place();
  const declarations = getOrCreateDeclarations(run);
  const scope = declarations.beginClause({ describePlace, thenIndex, within });
  const sizeBefore = scope.size;
  try {
    yield* awaitIfPromise(callback());
  } finally {
    declarations.openClause = undefined;
  }

  checkDeclarationsFinished(run);
  const declaredNothing = scope.size === sizeBefore;
  if (declaredNothing && !run.failed) {
    throw misuse(
      `The interactions(...) of ${describePlace()} declared nothing, so it could never fail. ` +
        'Declare a call with on(), or none with .never() or noOtherCalls(); for some rows only, use .times(wanted ? 1 : 0).',
    );
  }
}

/** Runs the body of a `when`, so that each call that the body causes, however late, can be traced to that `when`. */
export function asWorkOfWhen<T>(run: RunningIteration, body: () => T): T {
  const scope = existingDeclarations(run)?.whenScope;
  return scope ? asPartOf(run, scope, body) : body();
}

/** Keeps the `when` open for as long as the `within` of its clauses asks. */
export function* awaitLateCalls(run: RunningIteration): Routine {
  const declarations = existingDeclarations(run);
  const scope = declarations?.whenScope;
  if (!declarations || !scope) return;

  const wait = startWait(run.clock);
  declarations.waitAfterWhen = wait;
  while (!run.failed) {
    const timeLeft = timeLeftToWait(scope, wait);
    if (timeLeft === 0) break;
    yield wait.pause({ interval: POLL_INTERVAL_MS, longest: timeLeft });
  }
  if (!wait.isVirtual && !run.failed) doubtStoppedClock(run, longestBan(scope));
}

/** A rule that forbids calls for `banTime` ms shows little if a fake timer was due in that time, and could not fire. */
function doubtStoppedClock(run: RunningIteration, banTime: number): void {
  const timeToTimer = run.clock?.timeToNextTimer() ?? Infinity;
  if (banTime === 0 || timeToTimer > banTime) return;
  const message = (): string =>
    `No forbidden call came within ${formatNumber(banTime)} ms, but a fake timer that was due in ${formatNumber(timeToTimer)} ms ` +
    'never fired, as the clock has auto: false. Tick the clock in the when, as with await clock.tickAsync(ms).';
  raiseDoubt({ name: 'stopped-clock', message }, run);
}

/** Closes the scope of a `when`. Missing calls are a failure only if the `when` ran to its end. */
export function leaveWhen(run: RunningIteration, ranToItsEnd: boolean): void {
  const declarations = existingDeclarations(run);
  const scope = declarations?.whenScope;
  if (!declarations || !scope) return;

  declarations.whenScope = undefined;
  if (ranToItsEnd) checkCounts(run, scope);
  declarations.closeScope(scope);
  if (ranToItsEnd) declarations.endedWhenScope = scope;
}

/** Checks the counts that last for the iteration, such as those from `given` or `setup`. */
export function checkIterationCounts(run: RunningIteration): void {
  const declarations = existingDeclarations(run);
  if (declarations) checkCounts(run, declarations.iterationScope);
}

/** Fails the iteration for each declaration that was not completed, such as `on(mailer).send` with no brackets. */
export function checkDeclarationsFinished(run: RunningIteration): void {
  const unfinished = existingDeclarations(run)?.unfinished;
  if (!unfinished || unfinished.size === 0) return;
  for (const message of unfinished) run.fail(misuse(message()));
  unfinished.clear();
}

function checkCounts(run: RunningIteration, scope: Scope): void {
  for (const failure of scope.checkTooFew(stoppedClockAdvice(run.clock))) run.fail(failure);
  if (!run.failed) doubtAbsentMethods(scope, run);
}
