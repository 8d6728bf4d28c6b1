import { activeRun, callingRun, isQuiet, refuse, type Running } from '../model/running.js';
import { tracer } from '../support/trace.js';
import { type Call, recordCall, type Stub } from './call.js';
import { existingLedger, type Ledger } from './ledger.js';

const trace = tracer('interactions');

/** Counts a call on a double, and answers it. */
export function dispatch(call: Call): unknown {
  const run = activeRun();
  const ledger = run && existingLedger(run);
  const stub = run && ledger ? consult(run, ledger, call) : lastingStub(call);
  return stub?.hasAnswer ? stub.answer(call) : call.unanswered?.();
}

function consult(run: Running, ledger: Ledger, call: Call): Stub | undefined {
  const { whenScope, iterationScope } = ledger;
  // A double that is younger than the caller's iteration must have been handed to it, as to a shared queue.
  const caller = callingRun();
  if (caller?.ended && call.double.madeAt < caller.endedAt) {
    (whenScope ?? iterationScope).lateCalls++;
    return lastingStub(call);
  }
  if (isQuiet() || ledger.clause) return stubOnly(ledger, call);
  // A property is no interaction until something declares it one.
  const isDeclared = [whenScope, iterationScope].some((scope) =>
    scope?.interactions.some(({ pattern }) => pattern.concerns(call)),
  );
  if (call.access !== 'call' && !isDeclared) return lastingStub(call);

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

  if (inWhen?.taker?.hasAnswer) return inWhen.taker;
  const answering = inIteration.matches.filter((match) => match.hasAnswer);
  // Of several counted declarations, the one that took the call speaks.
  return answering.findLast((match) => !match.count || match === inIteration.taker) ?? answering.at(-1) ?? lasting;
}

/** Answers without counting: for printing and matching, and for stubs that `interactions(...)` reads. */
function stubOnly(ledger: Ledger, call: Call): Stub | undefined {
  const stub = latest(ledger.iterationScope.interactions, call) ?? lastingStub(call);
  if (stub || isQuiet() || call.unanswered || call.access !== 'call') return stub;
  throw refuse(
    `interactions(...) called ${recordCall(call)()} itself, which declares nothing. ` +
      `Wrap the double in on(): on(${call.double.name})${typeof call.member === 'string' ? `.${call.member}` : ''}(...).`,
  );
}

function lastingStub(call: Call): Stub | undefined {
  return latest(call.double.stubs, call);
}

/** The latest match that has an answer, or else any match. */
function latest(stubs: readonly Stub[], call: Call): Stub | undefined {
  const matches = stubs.filter((stub) => stub.matches(call));
  return matches.findLast((stub) => stub.hasAnswer) ?? matches[0];
}
