import type { SinonExpectation, SinonMock, SinonSandbox } from 'sinon';
import { recordMisuse, type RunningIteration } from '../../context/current.js';
import { failedCheck, withKind } from '../../model/errors.js';
import { type AnyFunction, hasMethod } from '../../support/type-guards.js';
import { indent } from '../../support/words.js';
import { messageOf, nameOf } from '../../values/printing/error-text.js';
import { currentPlace } from '../counting/declarations.js';
import { createSandbox } from './sinon.js';

/** The parts of sinon's mock that it does not declare. */
interface MockInternals extends SinonMock {
  readonly object: Record<string, unknown>;
  readonly expectations: Record<string, SinonExpectation[]>;
  proxies: string[];
}

interface ExpectationInternals {
  readonly maxCalls: number | undefined;
  met(): boolean;
}

/** A sandbox whose expectations are verified with the scope in which they were declared. */
export function iterationSandbox(run: RunningIteration): SinonSandbox {
  const sandbox = createSandbox();
  const createMock = sandbox.mock.bind(sandbox) as (...args: unknown[]) => SinonMock | SinonExpectation;
  // One for each object, so that a given and an interactions clause can both expect a method.
  const mocks = new Map<unknown, unknown>();
  const mock = (...args: unknown[]): unknown => {
    if (mocks.has(args[0])) return mocks.get(args[0]);
    const made = createMock(...args);
    if ('expects' in made) {
      adopt(made as MockInternals, run);
      mocks.set(args[0], made);
    } else {
      rememberViolations(made, 'invoke', run);
      verifyLater(made, () => {});
    }
    return made;
  };
  return Object.assign(sandbox, { mock });
}

function adopt(mock: MockInternals, run: RunningIteration): void {
  const expects = mock.expects.bind(mock);

  mock.expects = (method) => {
    const expectation = expects(method);
    verifyLater(expectation, () => retire(mock, method, expectation));
    return expectation;
  };
  rememberViolations(mock, 'invokeMethod', run);
}

function rememberViolations(target: object, method: string, run: RunningIteration): void {
  const holder = target as Record<string, AnyFunction>;
  const invoke = holder[method];
  holder[method] = (...args) => {
    try {
      return invoke?.apply(target, args);
    } catch (error) {
      // Remembered, so that a catch in the subject cannot hide it.
      if (nameOf(error) === 'ExpectationError') run.fail(withKind(error as Error, 'interaction'));
      throw error;
    }
  };
}

function verifyLater(expectation: SinonExpectation, afterwards: () => void): void {
  const place = currentPlace('A sinon expectation');
  const refusal = place?.origin.countRefusal();
  if (refusal) throw recordMisuse(`A sinon expectation cannot be declared here. ${refusal}`);
  if (!place) return;
  const { scope, origin } = place;
  const verify = (): unknown => {
    try {
      expectation.verify();
      return undefined;
    } catch (error) {
      return failedCheck(
        'interaction',
        `Too few calls:\n\n${indent(`${messageOf(error)}\n  declared in ${origin.place()}`)}`,
      );
    } finally {
      // One from given lasts through cleanup, until the sandbox is restored.
      if (origin.defaultCount) afterwards();
    }
  };
  const counts = expectation as unknown as ExpectationInternals;
  scope.verifiers.push({ origin, verify, isMet: () => counts.met(), forbids: () => counts.maxCalls === 0 });
}

/** An expectation lasts as long as its scope; the last one on a method puts the real method back. */
function retire(mock: MockInternals, method: string, expectation: SinonExpectation): void {
  const remaining = (mock.expectations[method] ?? []).filter((other) => other !== expectation);
  mock.expectations[method] = remaining;
  if (remaining.length > 0) return;
  Reflect.deleteProperty(mock.expectations, method);
  mock.proxies = mock.proxies.filter((name) => name !== method);
  const wrapper = mock.object[method];
  if (hasMethod(wrapper, 'restore')) wrapper.restore();
}
