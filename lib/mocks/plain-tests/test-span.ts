// A test's span runs from its first `beforeEach` hook to its last `afterEach` hook. Each attempt has a span of its own. This file
// keeps track of the stubs and spies that are made in a span, outside any iteration.

import { callingOutsideWork, type InPlaceSpy } from '../../context/current.js';
import { settings } from '../../context/settings.js';
import type { Answerer, Call } from '../declaring/double-state.js';

interface Span {
  /** The spies that `restoreSpies` is to put back. */
  readonly spies: InPlaceSpy[];
}

let currentSpan: Span | undefined;
const spansOfStubs = new WeakMap<Answerer, Span>();
/** The objects that were spied on outside any span, as in a `before` hook. */
const spiedOnForGood = new WeakSet<object>();

/** Begins a span, and returns the function that ends it. */
export function beginTestSpan(): () => void {
  // A test may run a Mocha of its own.
  const outerSpan = currentSpan;
  const span: Span = { spies: [] };
  currentSpan = span;
  return () => {
    currentSpan = outerSpan;
    const isFinal = true;
    for (const spy of span.spies.splice(0).toReversed()) spy.restore(isFinal);
  };
}

/** A resource or a fixture of a spec may start during a span, but outlasts it. */
function owningSpan(): Span | undefined {
  return callingOutsideWork() ? undefined : currentSpan;
}

export function noteSpyOutsideIteration(real: object, spy: InPlaceSpy): void {
  const span = owningSpan();
  if (!span) spiedOnForGood.add(real);
  else if (settings.restoreSpies && !spiedOnForGood.has(real)) span.spies.push(spy);
}

/** Whether `restoreSpies` will put this spy back after the running test. */
export function belongsToRunningTest(spy: InPlaceSpy): boolean {
  return currentSpan?.spies.includes(spy) === true;
}

export function noteStubOutsideIteration(stub: Answerer): void {
  const span = owningSpan();
  if (span) spansOfStubs.set(stub, span);
}

/** Whether a lasting stub matches the call. A stub that another test or its hooks left on the double is ignored. */
export function isStubbedForThisTest(call: Call): boolean {
  return call.double.lastingStubs.candidatesFor(call.args).some((stub) => {
    const span = spansOfStubs.get(stub);
    return (!span || span === currentSpan) && stub.matches(call);
  });
}
