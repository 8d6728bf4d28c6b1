// Creates `iteration.sandbox`, a sinon sandbox. Each of its expectations, as in `sandbox.mock(object).expects('save')`, is verified
// with the scope in which it was declared, just as an interaction is.

import type { SinonExpectation, SinonMock, SinonSandbox, SinonSpy } from 'sinon';
import { recordMisuse, type RunningIteration } from '../../context/current.js';
import { failedCheck, withKind } from '../../model/errors.js';
import { noop } from '../../support/functions.js';
import { type AnyFunction, hasMethod } from '../../support/type-guards.js';
import { indent } from '../../support/words.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';
import type { Origin } from '../declaring/interaction.js';
import { createSandboxWithSharedCounter } from '../sinon/load-sinon.js';
import { acceptAllMatchers } from '../sinon/matcher-bridge.js';
import { currentPlace } from './declarations.js';

/** The members of sinon's mock that its types do not declare. */
interface MockInternals extends SinonMock {
  readonly object: Record<string, unknown>;
  /** The expectations by the name of their method. */
  readonly expectations: Record<string, SinonExpectation[]>;
  /** The names of the methods that the mock has replaced. */
  proxies: string[];
}

interface ExpectationInternals {
  readonly maxCalls: number | undefined;
  met(): boolean;
}

export function createIterationSandbox(run: RunningIteration): SinonSandbox {
  const sandbox = createSandboxWithSharedCounter();
  makeSpiesAcceptAllMatchers(sandbox);

  const sinonsMock = sandbox.mock.bind(sandbox) as (...args: unknown[]) => SinonMock | SinonExpectation;
  // Each object gets only one sinon mock, so that a `given` and an `interactions` clause can both expect the same method.
  const mocksByObject = new Map<unknown, SinonMock>();

  const mock = (...args: unknown[]): unknown => {
    const [object] = args;
    const existing = mocksByObject.get(object);
    if (existing) return existing;

    const created = sinonsMock(...args);
    const isMockOfObject = 'expects' in created;
    if (isMockOfObject) {
      trackExpectations(created as MockInternals, run);
      mocksByObject.set(object, created);
    } else {
      // With no object, sinon returns a single expectation, which the subject calls as a function.
      recordViolations(created, 'invoke', run);
      addToCurrentScope(created, noop);
    }
    return created;
  };
  return Object.assign(sandbox, { mock });
}

function makeSpiesAcceptAllMatchers(sandbox: SinonSandbox): void {
  const handler: ProxyHandler<AnyFunction> = {
    apply(create, receiver, args) {
      const created: unknown = Reflect.apply(create, receiver, args);
      // `sandbox.stub(object)` returns the object, which is no spy.
      if (hasMethod(created, 'getCall')) acceptAllMatchers(created as unknown as SinonSpy);
      return created;
    },
  };
  // A Proxy keeps the members of these functions, such as `fake.returns`.
  for (const name of ['spy', 'stub', 'fake'] as const) {
    sandbox[name] = new Proxy(sandbox[name] as AnyFunction, handler) as never;
  }
}

function trackExpectations(mock: MockInternals, run: RunningIteration): void {
  const sinonsExpects = mock.expects.bind(mock);
  mock.expects = (methodName) => {
    const expectation = sinonsExpects(methodName);
    addToCurrentScope(expectation, () => removeExpectation(mock, methodName, expectation));
    return expectation;
  };
  recordViolations(mock, 'invokeMethod', run);
}

/** Wraps the method of sinon's that throws for a rejected call. The error is recorded, so a `catch` in the subject cannot hide it. */
function recordViolations(target: object, methodName: 'invoke' | 'invokeMethod', run: RunningIteration): void {
  const methods = target as Record<string, AnyFunction>;
  const original = methods[methodName];
  methods[methodName] = (...args) => {
    try {
      return original?.apply(target, args);
    } catch (error) {
      if (nameOf(error) === 'ExpectationError') run.fail(withKind(error as Error, 'interaction'));
      throw error;
    }
  };
}

/** `remove` takes the expectation off its method. It is called only for an expectation that was declared in a clause. */
function addToCurrentScope(expectation: SinonExpectation, remove: () => void): void {
  const place = currentPlace('A sinon expectation');
  if (!place) return;
  const { scope, origin } = place;
  const refusal = origin.reasonToRefuseCount();
  if (refusal) throw recordMisuse(`A sinon expectation cannot be declared here. ${refusal}`);

  const verify = (): Error | undefined => {
    const failure = findFailure(expectation, origin);
    // An expectation from a clause ends with its `when`. An expectation from a `given` lasts until the sandbox is restored.
    if (origin.isInClause) remove();
    return failure;
  };
  const internals = expectation as unknown as ExpectationInternals;
  scope.sandboxExpectations.push({
    origin,
    verify,
    isMet: () => internals.met(),
    isBan: () => internals.maxCalls === 0,
    hasUpperLimit: () => typeof internals.maxCalls === 'number',
  });
}

function findFailure(expectation: SinonExpectation, origin: Origin): Error | undefined {
  try {
    expectation.verify();
    return undefined;
  } catch (error) {
    const details = `${messageOf(error)}\n  declared in ${origin.describePlace()}`;
    return failedCheck('interaction', `Too few calls:\n\n${indent(details)}`);
  }
}

/** When the last expectation of a method is removed, the real method is put back. */
function removeExpectation(mock: MockInternals, methodName: string, expectation: SinonExpectation): void {
  const expectations = mock.expectations[methodName] ?? [];
  const remaining = expectations.filter((other) => other !== expectation);
  if (remaining.length > 0) {
    mock.expectations[methodName] = remaining;
    return;
  }

  Reflect.deleteProperty(mock.expectations, methodName);
  mock.proxies = mock.proxies.filter((name) => name !== methodName);
  const wrapper = mock.object[methodName];
  if (hasMethod(wrapper, 'restore')) wrapper.restore();
}
