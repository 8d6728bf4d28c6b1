// sinon keeps the calls of a spy in parallel lists, and derives members such as `calledOnce` and `lastCall` from those lists.
// This file repeats that bookkeeping, for calls that were made before the spy existed.

import type { SinonSpy } from 'sinon';

/** These members have the same names and meanings as in a sinon spy. */
export interface CallLists {
  // A call is added to these lists when it starts.
  readonly thisValues: unknown[];
  readonly args: unknown[][];
  readonly callIds: number[];
  // A call is added to these lists when it ends.
  readonly returnValues: unknown[];
  readonly exceptions: unknown[];
  readonly errorsWithCallStack: unknown[];
}

/** A spy, with the members that sinon's types leave out. */
export type SpyInsides = SinonSpy & CallLists & { invoking?: true };

export function createCallLists(): CallLists {
  return { thisValues: [], args: [], callIds: [], returnValues: [], exceptions: [], errorsWithCallStack: [] };
}

/** Makes a new spy look as if it had received these calls itself. */
export function copyCallsToSpy(lists: CallLists, spy: SinonSpy): void {
  const latestArgs = lists.args.at(-1);
  if (!latestArgs) return;

  const callCount = lists.args.length;
  const lastArg = latestArgs.at(-1);
  Object.assign(spy, lists, {
    callCount,
    called: true,
    notCalled: false,
    calledOnce: callCount === 1,
    calledTwice: callCount === 2,
    calledThrice: callCount === 3,
    firstArg: latestArgs[0],
    lastArg,
    callback: typeof lastArg === 'function' ? lastArg : undefined,
  });
  refreshCallObjects(spy);
}

/** A call object holds a copy of the call's result, so sinon makes these four again whenever a call starts or ends. */
export function refreshCallObjects(spy: SinonSpy): void {
  spy.firstCall = spy.getCall(0);
  spy.secondCall = spy.getCall(1);
  spy.thirdCall = spy.getCall(2);
  spy.lastCall = spy.getCall(spy.callCount - 1);
}
