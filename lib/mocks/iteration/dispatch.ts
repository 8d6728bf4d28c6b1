// Every call on a double arrives here. This file joins counting to the running iteration: it decides whether the call counts, passes
// the result of counting to the doubts, fails the iteration if the call is rejected, and answers the call.

import { activeIteration, areCallsUncounted, recordMisuse, type RunningIteration } from '../../context/current.js';
import { tracer } from '../../support/stderr.js';
import { isObject } from '../../support/type-guards.js';
import { countCall, type CountResult } from '../counting/count-call.js';
import { findLastingStub, useLastingStub } from '../counting/stubs.js';
import { describeCall, recordCall } from '../declaring/call-text.js';
import { deliverAnswer } from '../declaring/callbacks.js';
import type { Answerer, Call } from '../declaring/double-state.js';
import { doubtCountedCall } from '../doubts/counted-calls.js';
import { doubtIfLate } from '../doubts/late-calls.js';
import { doubtBansThroughMethod } from '../doubts/unseen-calls.js';
import { noteCallInHook } from '../plain-tests/act-in-hook.js';
import { type PlainAttempt, runningAttempt } from '../plain-tests/attempt.js';
import { handleInPlainTest } from '../plain-tests/calls.js';
import { type Declarations, existingDeclarations } from './declarations.js';
import { noteWhetherAnswered } from './failure-hints.js';
import { findLeftoverSource, noteLeftoverCall } from './leftover-calls.js';

const trace = tracer('interactions');

/** Counts a call on a double, and returns its answer. It throws if the call is rejected. */
export function dispatch(call: Call): unknown {
  const attempt = runningAttempt();
  if (attempt) return dispatchInPlainTest(call, attempt);

  const run = activeIteration();
  if (!run && !areCallsUncounted()) noteCallInHook(call);
  const declarations = run && existingDeclarations(run);
  // blockspec's own calls, as when it prints or compares a value, get an answer and have no other effect.
  if (areCallsUncounted()) return answer(call, findStubForUncountedCall(call, declarations));

  const isInsideClause = declarations?.openClause !== undefined;
  if (!isInsideClause) doubtIfLate(call, declarations);
  const answerer = declarations ? handleInIteration(call, declarations) : useLastingStub(call);
  noteWhetherAnswered(call, answerer, run);

  const returned = answer(call, answerer);
  // The subject may go on to call methods of the returned object, and a `.never()` on this double would not see those calls.
  const isAnsweredWithObject = answerer?.hasAnswer === true && isObject(returned);
  if (declarations && isAnsweredWithObject) doubtBansThroughMethod(call, declarations);
  return returned;
}

/** Counts an event. Watching must change nothing for the subject, so a failure is recorded, and never thrown. */
export function dispatchEvent(event: Call): void {
  const attempt = runningAttempt();
  if (attempt) return dispatchEventInPlainTest(event, attempt);

  const run = activeIteration();
  const declarations = run && existingDeclarations(run);
  if (!declarations || declarations.openClause || areCallsUncounted()) return;
  try {
    doubtIfLate(event, declarations);
    handleInIteration(event, declarations);
  } catch (error) {
    if (!run.hasRecorded(error)) run.fail(error);
  }
}

function dispatchInPlainTest(call: Call, attempt: PlainAttempt): unknown {
  const declarations = attempt.hasChecks ? attempt.declarations : undefined;
  if (areCallsUncounted()) return answer(call, declarations ? declarations.findStub(call) : findLastingStub(call));

  // The call may come from code that an earlier iteration left running.
  doubtIfLate(call, undefined);
  const answerer = handleInPlainTest(call, attempt);
  noteWhetherAnswered(call, answerer, undefined);
  const returned = answer(call, answerer);
  if (declarations && answerer?.hasAnswer && isObject(returned)) doubtBansThroughMethod(call, declarations);
  return returned;
}

function dispatchEventInPlainTest(event: Call, attempt: PlainAttempt): void {
  if (areCallsUncounted()) return;
  try {
    handleInPlainTest(event, attempt);
  } catch (error) {
    attempt.fail(error);
  }
}

function answer(call: Call, answerer: Answerer | undefined): unknown {
  if (answerer?.hasAnswer) return answerer.answer(call);
  if (call.fallback) return call.fallback();
  return deliverAnswer(call, undefined);
}

function findStubForUncountedCall(call: Call, declarations: Declarations | undefined): Answerer | undefined {
  if (!declarations) return findLastingStub(call);
  // Code that an earlier iteration left running must not get the stubs of the running iteration.
  const isLeftoverCall = findLeftoverSource(call, declarations.run) !== undefined;
  return isLeftoverCall ? findLastingStub(call) : declarations.findStub(call);
}

function handleInIteration(call: Call, declarations: Declarations): Answerer | undefined {
  const earlierIteration = findLeftoverSource(call, declarations.run);
  if (earlierIteration) {
    noteLeftoverCall(call, earlierIteration, declarations);
    return findLastingStub(call);
  }
  if (declarations.openClause) return handleInClause(call, declarations);
  if (!declarations.isCountable(call)) return findLastingStub(call);

  const result = countCall(call, declarations);
  // The doubts come before the failures, because most doubts are dropped once the iteration has failed.
  doubtCountedCall(call, result, declarations.run);
  trace?.('%s: %s', recordCall(call)(), describeResult(result));
  rejectIfViolating(result, declarations.run);
  return result.answerer;
}

/**
 * An `interactions(...)` callback may use a stub, a mock's data or a spy. Any other call there means that `on()` was
 * forgotten.
 */
function handleInClause(call: Call, declarations: Declarations): Answerer | undefined {
  const stub = declarations.findStub(call);
  if (stub) return stub;
  // Only a call on a spy, or the use of a property, has a fallback.
  const isCallOnMock = call.access === 'call' && !call.fallback;
  if (!isCallOnMock) return undefined;

  const method = typeof call.member === 'string' ? `.${call.member}` : '';
  throw recordMisuse(
    `interactions(...) called ${describeCall(call)} itself, which declares nothing. ` +
      `Wrap the double in on(): on(${call.double.name})${method}(...).`,
  );
}

/** A rejected call throws. Its errors are also recorded, so that a `catch` in the subject cannot hide them. */
function rejectIfViolating({ violations }: CountResult, run: RunningIteration): void {
  for (const violation of violations) run.fail(violation);
  const [firstViolation] = violations;
  if (firstViolation) throw firstViolation;
}

/** Returns the text for `DEBUG=blockspec:interactions`. */
function describeResult({ isDeclared, inWhen, inIteration }: CountResult): string {
  if (!isDeclared) return 'matched nothing';
  const taker = inWhen?.taker ?? inIteration.taker;
  if (taker) return `matched ${taker.pattern.toString()}`;
  // The call matched only stubs, or only interactions that allow no further call.
  return 'matched no count with room';
}
