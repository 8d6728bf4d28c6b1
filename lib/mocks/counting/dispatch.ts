import { noteUnanswered } from '../../conditions/unanswered.js';
import {
  activeIteration,
  areCallsUncounted,
  callingIteration,
  callingPart,
  recordMisuse,
  type RunningIteration,
} from '../../context/current.js';
import { now } from '../../support/clock.js';
import { tracer } from '../../support/stderr.js';
import { isObject } from '../../support/type-guards.js';
import { recordCall } from '../declaring/call.js';
import { delivered } from '../declaring/callbacks.js';
import type { DeclarationList } from '../declaring/declaration-list.js';
import { type Call, SELF, type Stub } from '../declaring/double-state.js';
import type { DeclaredInteraction } from '../declaring/interaction.js';
import { closedDeclarations, type Declarations, declarationsOf, existingDeclarations } from './declarations.js';
import type { Scope } from './scope.js';
import { afterItsIteration, afterItsWhen, type DoubtAbout, fromEarlierIteration, fromGiven } from './uncounted.js';
import { doubtBansThrough, doubtCallInData } from './unseen.js';

/** What code is traced to if a `given` starts it now. An included one may come after a `when`, and is not late for that. */
export function workOfGiven(run: RunningIteration): object {
  return { givenAfter: existingDeclarations(run)?.endedScope };
}

const MOST_SEARCHED = 100;
const trace = tracer('interactions');

/** Counts a call on a double, and answers it. */
export function dispatch(call: Call): unknown {
  const run = activeIteration();
  const declarations = run && existingDeclarations(run);
  if (!areCallsUncounted() && !declarations?.clause) watchForLateCall(call, run, declarations);
  const stub = run && declarations ? consult(run, declarations, call) : lastingStub(call);
  if (!declarations && !areCallsUncounted()) stub?.pattern.keepCaptured();
  if (declarations && !areCallsUncounted() && !run?.failed)
    declarations.lastUnanswered = stub?.hasAnswer || call.unanswered ? undefined : call;
  if (stub?.hasAnswer) {
    const answer = stub.answer(call);
    if (isObject(answer) && !areCallsUncounted())
      for (const scope of [declarations?.whenScope, declarations?.iterationScope]) doubtBansThrough(scope, call);
    return answer;
  }
  if (!call.unanswered && !areCallsUncounted()) {
    noteUnanswered(call.member === SELF ? call.double.name : call.member, () => recordCall(call)());
    if (run && !stub && !run.failed) noteNearMiss(run, call);
  }
  return call.unanswered ? call.unanswered() : delivered(call, undefined);
}

/** Keeps a call that some declaration would have answered, but for its arguments. */
function noteNearMiss(run: RunningIteration, call: Call): void {
  const { whenScope, iterationScope } = existingDeclarations(run) ?? {};
  // It is only for a message, and thousands of calls must not each look through thousands.
  const declared = [whenScope?.interactions, iterationScope?.interactions, call.double.stubs.all].flatMap(
    (all) => all?.slice(0, MOST_SEARCHED) ?? [],
  );
  for (const { pattern, hasAnswer } of declared as DeclaredInteraction[]) {
    const miss = hasAnswer && pattern.concerns(call) && pattern.miss(call);
    if (!miss) continue;
    const explain = (): string => `it is not ${pattern.toString()}: ${miss.explain?.()}`;
    return declarationsOf(run).unanswered.add(recordCall(call), miss.distance, explain);
  }
}

/** A property is no interaction until something declares it one. */
function isInteraction({ whenScope, endedScope, iterationScope }: Declarations, call: Call): boolean {
  return (
    call.access === 'call' ||
    [whenScope ?? endedScope, iterationScope].some((scope) =>
      scope?.interactions.some(({ pattern }) => pattern.concerns(call)),
    )
  );
}

function doubtCall(declarations: Declarations, scope: Scope | undefined, call: Call, doubtAbout: DoubtAbout): void {
  const isStubbed = (): boolean => Boolean(latest(declarations.iterationScope.declared, call) ?? lastingStub(call));
  if (isInteraction(declarations, call)) scope?.doubtCall(call, doubtAbout, isStubbed);
}

/** Whether the double was made by the iteration that has ended, and is of no concern to the one that is running. */
function isCallersOwn(
  call: Call,
  { startedAt, endedAt }: RunningIteration,
  activeDeclarations: Declarations | undefined,
): boolean {
  return call.double.madeAt >= startedAt && call.double.madeAt < endedAt && !activeDeclarations?.mentions(call);
}

/** Holds a call against the limits of the `when` or iteration that led to it, if those have ended. */
function watchForLateCall(
  call: Call,
  active: RunningIteration | undefined,
  activeDeclarations: Declarations | undefined,
): void {
  const caller = callingIteration();
  const closed = caller && closedDeclarations(caller);
  const declarations = closed ?? (caller === active ? activeDeclarations : undefined);
  if (!caller || !declarations) return;
  const isOwn = !closed || isCallersOwn(call, caller, activeDeclarations);
  if (closed && (caller.leftoverCalls || activeDeclarations?.mentions(call))) return;
  // If other tests share the double, this call may be meant for one of them. Then only a .never() is worth a doubt.
  const narrowed =
    (doubtAbout: DoubtAbout): DoubtAbout =>
    (limit) =>
      isOwn || limit.isBan ? doubtAbout(limit) : undefined;
  if (closed) doubtCall(declarations, declarations.iterationScope, call, narrowed(afterItsIteration(recordCall(call))));
  const [{ endedScope }, part] = [declarations, callingPart()];
  const isOfGiven = part && 'givenAfter' in part && part.givenAfter !== endedScope;
  if (!endedScope || (part !== endedScope && !isOfGiven)) return;
  endedScope.noteLateCall(call, recordCall(call));
  const about = part === endedScope ? afterItsWhen : fromGiven;
  doubtCall(declarations, endedScope, call, narrowed(about(recordCall(call), now() - declarations.whenEndedAt)));
}

function consult(run: RunningIteration, declarations: Declarations, call: Call): Stub | undefined {
  const { whenScope, iterationScope } = declarations;
  // A call from code that an earlier iteration left running is not counted. But if the double was made after that
  // iteration had ended, this one must have handed it to that code, as to a shared queue, and means the call.
  const caller = callingIteration();
  if (caller?.ended && call.double.madeAt < caller.endedAt && run.leftoverCalls !== 'count') {
    if (areCallsUncounted() || isCallersOwn(call, caller, declarations)) return lastingStub(call);
    for (const scope of [whenScope, iterationScope]) {
      if (scope) scope.leftoverCalls++;
      if (!run.leftoverCalls)
        doubtCall(declarations, scope, call, fromEarlierIteration(recordCall(call), caller.iteration.name));
    }
    return lastingStub(call);
  }
  if (areCallsUncounted() || declarations.clause) return stubOnly(declarations, call);
  if (!isInteraction(declarations, call)) return lastingStub(call);

  let recorded: (() => string) | undefined;
  const text = (): (() => string) => (recorded ??= recordCall(call));
  const inWhen = whenScope?.offer(call, text);
  const inIteration = iterationScope.offer(call, text);
  const lasting = lastingStub(call);
  const isKnown = lasting ?? inWhen?.matches[0] ?? inIteration.matches[0];
  const unexpected =
    isKnown || !inWhen ? undefined : whenScope?.rejectOther(call, text, [...inWhen.misses, ...inIteration.misses]);
  trace?.(
    '%s: %s',
    text()(),
    isKnown
      ? `matched ${(inWhen?.taker ?? inIteration.taker)?.pattern.toString() ?? 'no count with room'}`
      : 'matched nothing',
  );

  const violations = [inWhen?.violation, inIteration.violation, unexpected].filter((error) => error !== undefined);
  for (const violation of violations) run.fail(violation);
  if (violations[0]) throw violations[0];

  if (!isKnown) doubtCallInData(whenScope, call);
  const stubs = [...(inWhen?.matches ?? []), ...inIteration.matches].filter(({ count }) => !count);
  for (const taker of [inWhen?.taker, inIteration.taker, ...stubs, lasting]) taker?.pattern.keepCaptured();
  if (inWhen?.taker?.hasAnswer) return inWhen.taker;
  const answering = inIteration.matches.filter((match) => match.hasAnswer);
  // If several declarations with a count match, the answer comes from the one that counted this call.
  return answering.findLast((match) => !match.count || match === inIteration.taker) ?? answering.at(-1) ?? lasting;
}

/** Answers without counting: for printing and matching, and for stubs that `interactions(...)` reads. */
function stubOnly(declarations: Declarations, call: Call): Stub | undefined {
  const stub = latest(declarations.iterationScope.declared, call) ?? lastingStub(call);
  if (stub || areCallsUncounted() || call.unanswered || call.access !== 'call') return stub;
  throw recordMisuse(
    `interactions(...) called ${recordCall(call)()} itself, which declares nothing. ` +
      `Wrap the double in on(): on(${call.double.name})${typeof call.member === 'string' ? `.${call.member}` : ''}(...).`,
  );
}

function lastingStub(call: Call): Stub | undefined {
  return latest(call.double.stubs, call);
}

/** The latest match that has an answer, or else any match. */
function latest(stubs: DeclarationList<Stub>, call: Call): Stub | undefined {
  const matches = stubs.candidatesFor(call.args).filter((stub) => stub.matches(call));
  return matches.findLast((stub) => stub.hasAnswer) ?? matches[0];
}
