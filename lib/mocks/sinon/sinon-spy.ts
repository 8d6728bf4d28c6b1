// Every method of a double is a sinon spy, so that `sinon.assert` and sinon-chai work on it. This file creates those spies.

import type { SinonSandbox, SinonSpy } from 'sinon';
import { recordMisuse } from '../../context/current.js';
import { defineHidden } from '../../support/objects.js';
import type { AnyFunction } from '../../support/type-guards.js';
import { createSandboxWithSharedCounter } from './load-sinon.js';
import { acceptAllMatchers } from './matcher-bridge.js';

/** A sandbox keeps every spy that it has made, so our sandbox is emptied each time it has made this many. */
const SPIES_PER_RESTORE = 64;

/** sinon captures a stack after each call of a spy, but reads only the third frame. */
const FRAMES_THAT_SINON_READS = 3;

/** sinon's types lack the name that its messages show for a spy. */
export type NamedSpy = SinonSpy & { displayName: string };

let sandbox: SinonSandbox | undefined;
let spiesMade = 0;

/**
 * The spy is one of sinon's fakes, which costs a tenth of a `sinon.spy()`.
 *
 * sinon captures a stack after each call, and that is slow, because Mocha removes the limit on the length of stacks. So each call
 * goes through these steps:
 * 1. `behaviour` runs, and then `lowerStackLimit`.
 * 2. sinon captures its stack, which is now short.
 * 3. sinon calls the spy's `getCall`, which runs `restoreStackLimit`.
 *
 * The benchmark of 5,000 tests with a mock measures both the use of a fake and the short stack, when it runs with a version of
 * sinon for which lazy-spy.ts must make each spy at once.
 */
export function createSinonSpy(name: string, behaviour: AnyFunction): NamedSpy {
  let limitToRestore: number | undefined;
  const lowerStackLimit = (): void => {
    limitToRestore = Error.stackTraceLimit;
    Error.stackTraceLimit = FRAMES_THAT_SINON_READS;
  };
  const restoreStackLimit = (): void => {
    if (limitToRestore !== undefined) Error.stackTraceLimit = limitToRestore;
    limitToRestore = undefined;
  };

  const spy = sandboxForNextSpy().fake(function (this: unknown, ...args: unknown[]) {
    try {
      return behaviour.apply(this, args);
    } finally {
      lowerStackLimit();
    }
  }) as NamedSpy;

  // The spy must seem to have as many parameters as `behaviour` has.
  const parameterCount = behaviour.length;
  if (parameterCount > 0) Object.defineProperty(spy, 'length', { value: parameterCount });
  spy.displayName = name;
  acceptAllMatchers(spy, restoreStackLimit);
  defineHidden(spy, 'withArgs', refuseWithArgs);
  return spy;
}

function sandboxForNextSpy(): SinonSandbox {
  sandbox ??= createSandboxWithSharedCounter();
  spiesMade++;
  if (spiesMade % SPIES_PER_RESTORE === 0) sandbox.restore();
  return sandbox;
}

function refuseWithArgs(): never {
  throw recordMisuse(
    'A double has no withArgs(). Use calledWith(...), or declare the call: on(double).method(...args).',
  );
}
