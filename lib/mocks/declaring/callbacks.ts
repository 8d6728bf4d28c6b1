// Answers that go through a function among the arguments.

import { recordMisuse } from '../../context/current.js';
import { types } from '../../support/built-ins.js';
import { isNative } from '../../support/function-source.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { recordCall } from './call.js';
import type { Call } from './double-state.js';

/** Whether `await` or a promise made this call of a `then`. It waits for a callback, whatever is returned. */
export function isAwaiting(member: PropertyKey, args: readonly unknown[]): boolean {
  return member === 'then' && args.length === 2 && args.every((arg) => isFunction(arg) && !arg.name && isNative(arg));
}

/** What a call returns for the answer `value`. A `then` hands it to its callbacks, as a promise does. */
export function delivered({ member, args, double }: Call, value: unknown): unknown {
  if (member !== 'then' || !(types.isPromise(value) || isAwaiting(member, args))) return value;
  if (value === double.self) {
    throw recordMisuse(
      `${double.name} is awaited, and its then answers with itself, which would never end. ` +
        `After any onAnyCall(), declare on(${double.name}).then(anyArgs).resolves(value).`,
    );
  }
  return Promise.resolve(value).then(...(args as [AnyFunction]));
}

export function callBack(call: Call, args: readonly unknown[]): void {
  // The last callback of a then is for failure.
  const callback = call.member === 'then' ? call.args.find(isFunction) : call.args.findLast(isFunction);
  if (!callback) {
    throw recordMisuse(
      `.callsBack() needs a function among the arguments, but ${recordCall(call)()} has none. ` +
        'To answer with a value, use .returns(value) or .resolves(value).',
    );
  }
  callback(...args);
}
