// Lets a spy see the calls of `util.promisify(fn)`.
//
// Some functions, such as `setTimeout` and `exec`, have a ready-made "promisified form" in `fn[promisify.custom]`, which
// `promisify` returns. That form goes straight to the real code, and so would get past the spy. The spy therefore gets a form
// of its own, which calls the spy with a callback as the last argument.

import { promisify } from 'node:util';
import { noop } from '../../support/functions.js';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction, isObject, isThenable } from '../../support/type-guards.js';

/** Node's promisified forms of these two functions resolve to `{ stdout, stderr }`, and add both to an error. */
const FUNCTIONS_WITH_TWO_OUTPUTS = new Set(['exec', 'execFile']);

/** Maps each callback that a spy's promisified form has made to a function that makes the same call on the real form. */
const fallbacksByCallback = new WeakMap<object, () => unknown>();

/** If these arguments come from a spy's promisified form, returns what must run when no declaration answers the call. */
export function findPromisifiedFallback(args: readonly unknown[]): (() => unknown) | undefined {
  const lastArg = args.at(-1);
  return isFunction(lastArg) ? fallbacksByCallback.get(lastArg) : undefined;
}

/** Returns the `promisify.custom` for the wrapper of `real`, or `undefined` if `real` has no separate promisified form. */
export function createPromisifiedForm(real: AnyFunction, wrapper: AnyFunction): AnyFunction | undefined {
  const realForm: unknown = Reflect.get(real, promisify.custom);
  if (!isFunction(realForm) || realForm === real) return undefined;
  const hasTwoOutputs = FUNCTIONS_WITH_TWO_OUTPUTS.has(real.name);

  const form = function (this: unknown, ...args: unknown[]): unknown {
    const { callback, promise } = createCallbackWithPromise({ hasTwoOutputs });
    fallbacksByCallback.set(callback, () => realForm.apply(this, args));
    try {
      const answer = wrapper.call(this, ...args, callback);
      // The real form and `.resolves()` answer with a promise. `.callsBack()` answers through the callback.
      return isThenable(answer) ? answer : promise;
    } catch (error) {
      return Promise.reject(error);
    }
  };
  // As with Node's own forms, promisifying the form again returns the same function.
  defineHidden(form, promisify.custom, form);
  return form;
}

/** Returns a callback in Node's style, and a promise that it settles. */
function createCallbackWithPromise({ hasTwoOutputs }: { hasTwoOutputs: boolean }): {
  callback: AnyFunction;
  promise: Promise<unknown>;
} {
  let callback: AnyFunction = noop;
  const promise = new Promise((resolve, reject) => {
    callback = (error, value, stderr) => {
      const outputs = hasTwoOutputs ? { stdout: value, stderr } : undefined;
      if (error) reject(isObject(error) ? Object.assign(error, outputs) : error);
      else resolve(outputs ?? value);
    };
  });
  return { callback, promise };
}
