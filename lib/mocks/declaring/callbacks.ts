// Passes an answer to the subject through a callback, for `.callsBack()` and for a double's `then` method.

import { recordMisuse } from '../../context/current.js';
import { types } from '../../support/built-ins.js';
import { isNative } from '../../support/function-source.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { describeCall } from './call-text.js';
import type { Call } from './double-state.js';

/** Whether this is the call of `then` that `await` or a promise makes. That call passes two native functions with no name. */
export function isCallByAwait(member: PropertyKey, args: readonly unknown[]): boolean {
  if (member !== 'then' || args.length !== 2) return false;
  return args.every((arg) => isFunction(arg) && !arg.name && isNative(arg));
}

/**
 * Returns what the call must return so that the subject gets `answer`. Usually that is the answer itself. But `await` ignores
 * what a `then` method returns and waits for a callback, so a `then` passes the answer to its callbacks, as a promise does.
 */
export function deliverAnswer({ double, member, args }: Call, answer: unknown): unknown {
  const actsAsPromise = member === 'then' && (types.isPromise(answer) || isCallByAwait(member, args));
  if (!actsAsPromise) return answer;

  if (answer === double.self) {
    throw recordMisuse(
      `${double.name} is awaited, and its then answers with itself, which would never end. ` +
        `After any onAnyCall(), declare on(${double.name}).then(anyArgs).resolves(value).`,
    );
  }
  return Promise.resolve(answer).then(...(args as [AnyFunction]));
}

/** Calls the last function among the call's arguments. */
export function callBack(call: Call, callbackArgs: readonly unknown[]): void {
  // For `then(onSuccess, onFailure)` the first function is called instead, because the last one reports a failure.
  const callback = call.member === 'then' ? call.args.find(isFunction) : call.args.findLast(isFunction);
  if (!callback) {
    throw recordMisuse(
      `.callsBack() needs a function among the arguments, but ${describeCall(call)} has none. ` +
        'To answer with a value, use .returns(value) or .resolves(value).',
    );
  }
  callback(...callbackArgs);
}
