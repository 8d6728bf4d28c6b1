// The doubts about a call that comes after the `when` or the iteration that led to it, and that would have been rejected there.

import { callingIteration, callingPart, type RunningIteration } from '../../context/current.js';
import type { Scope } from '../counting/scope.js';
import { recordCall } from '../declaring/call-text.js';
import type { Call } from '../declaring/double-state.js';
import { closedDeclarations, type Declarations, existingDeclarations } from '../iteration/declarations.js';
import { type CreateDoubt, doubtAboutRule } from './broken-rule.js';
import { doubtIfWouldBeRejected, wasMadeDuring } from './uncounted-calls.js';

/** Marks the code that a `given` starts, so that `callingPart()` can trace a late call to the `given`. */
interface WorkOfGiven {
  /** The scope of the `when` that ran before this `given`, if any. Only included blocks can put a `given` after a `when`. */
  readonly whenBeforeGiven: Scope | undefined;
}

interface Options {
  /** Whether only a `.never()` is worth a doubt. */
  readonly onlyBans: boolean;
}

/** Returns the mark for a `given` that starts now. */
export function workOfGiven(run: RunningIteration): object {
  return { whenBeforeGiven: existingDeclarations(run)?.endedWhenScope } satisfies WorkOfGiven;
}

/**
 * `active` has the declarations of the iteration that is running now. The code that makes the call may have been started by
 * that iteration, or by an earlier iteration.
 */
export function doubtIfLate(call: Call, active: Declarations | undefined): void {
  const caller = callingIteration();
  if (!caller) return;
  const closed = closedDeclarations(caller);
  if (closed) doubtCallAfterIteration(call, closed, active);
  else if (active?.run === caller) doubtIfAfterWhen(call, active, { onlyBans: false });
}

function doubtCallAfterIteration(call: Call, closed: Declarations, active: Declarations | undefined): void {
  // With `.leftoverCalls()`, the user has already said what is to happen to such calls.
  const hasLeftoverCallsModifier = closed.run.leftoverCalls !== undefined;
  if (hasLeftoverCallsModifier) return;
  // If the running iteration declares something on the double, the call is judged there, as a leftover call.
  if (active?.mentions(call)) return;

  // If other tests share the double, the call may be meant for one of those tests, so only a ban gets a doubt.
  const options = { onlyBans: !wasMadeDuring(call.double, closed.run) };
  const createDoubt = afterIterationDoubt(recordCall(call));
  doubtIfWouldBeRejected(call, closed.iterationScope, closed, restrict(createDoubt, options));
  doubtIfAfterWhen(call, closed, options);
}

function doubtIfAfterWhen(call: Call, declarations: Declarations, options: Options): void {
  const scope = declarations.endedWhenScope;
  if (!scope) return;
  // The code of a `when` is marked with the scope of that `when`, and the code of a `given` with a `WorkOfGiven`.
  const source = callingPart();
  const isFromWhen = source === scope;
  if (!isFromWhen && !isGivenBefore(source, scope)) return;

  const callText = recordCall(call);
  scope.noteLateCall(call);
  const elapsed = declarations.waitAfterWhen?.elapsed() ?? Infinity;
  const createDoubt = isFromWhen ? afterWhenDoubt(callText, elapsed) : fromGivenDoubt(callText);
  doubtIfWouldBeRejected(call, scope, declarations, restrict(createDoubt, options));
}

/** Whether `source` is a `given` that ran before this `when` ended. The calls of a later `given` are not late for the `when`. */
function isGivenBefore(source: object | undefined, whenScope: Scope): boolean {
  const isGiven = source !== undefined && 'whenBeforeGiven' in source;
  if (!isGiven) return false;
  const ranAfterThisWhen = source.whenBeforeGiven === whenScope;
  return !ranAfterThisWhen;
}

function restrict(createDoubt: CreateDoubt, { onlyBans }: Options): CreateDoubt {
  if (!onlyBans) return createDoubt;
  return (rule) => (rule.kind === 'ban' ? createDoubt(rule) : undefined);
}

function afterIterationDoubt(callText: () => string): CreateDoubt {
  return doubtAboutRule(
    'call-after-iteration',
    (rule) =>
      `${callText()} came after its iteration had ended, and would have broken ${rule}. Wait for that work, or stop it in ` +
      "cleanup. If it does not matter, add .leftoverCalls('ignore') to the feature.",
  );
}

/** `elapsed` is the number of milliseconds since the code of the `when` ended. */
function afterWhenDoubt(callText: () => string, elapsed: number): CreateDoubt {
  const didNotWait = doubtAboutRule(
    'late-call',
    (rule) =>
      `${callText()} came after its when had ended, and would have broken ${rule}. Await that work in the when, or keep ` +
      'the when open with interactions(..., { within: ms }). If only the when matters, write { within: 0 }.',
  );
  const stoppedWaitingEarly = doubtAboutRule(
    'late-call',
    (rule) =>
      `${callText()} came within the time given, but after the when had got the calls that it needed, and would have broken ` +
      `${rule}. Add noOtherCalls() to wait for all of that time. If later calls do not matter, give a shorter within.`,
  );
  return (rule) => {
    if (rule.within === undefined) return didNotWait(rule);
    // By giving a `within`, the user has said that calls after that time do not matter.
    return elapsed < rule.within ? stoppedWaitingEarly(rule) : undefined;
  };
}

/** A call from the work of a `given` is doubted only if it is forbidden outright, and the clause has no `within`. */
function fromGivenDoubt(callText: () => string): CreateDoubt {
  const createDoubt = doubtAboutRule(
    'late-call-from-given',
    (rule) =>
      `${callText()} came after the when had ended, from work that a given started, and would have broken ${rule}. Keep the when ` +
      'open with interactions(..., { within: ms }). If only the when matters, write { within: 0 }.',
  );
  return (rule) => {
    const isForbidden = rule.kind === 'ban' || rule.kind === 'noOtherCalls';
    return isForbidden && rule.within === undefined ? createDoubt(rule) : undefined;
  };
}
