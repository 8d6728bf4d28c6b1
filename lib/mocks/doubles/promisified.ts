// `promisify(fn)` gives `fn[promisify.custom]` where there is one, and that calls the real code by a way of its own.

import { promisify } from 'node:util';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction, isObject, isThenable } from '../../support/type-guards.js';

/** For each callback that stands for a promise, how to get that promise from the real code. */
const realWays = new WeakMap<object, () => unknown>();

/** If these arguments are from the promisified form: what it does when nothing answers. */
export function promisifiedWay(args: readonly unknown[]): (() => unknown) | undefined {
  const last = args.at(-1);
  return isFunction(last) ? realWays.get(last) : undefined;
}

/** A promisified form of `real`, if it has one, that is a call of `watcher` with a callback at the end. */
export function promisifiedForm(real: AnyFunction, watcher: AnyFunction): AnyFunction | undefined {
  const custom: unknown = Reflect.get(real, promisify.custom);
  if (!isFunction(custom) || custom === real) return undefined;
  // Node's own forms of these two give both outputs.
  const isCommand = /^exec(?:File)?$/.test(real.name);
  const form = function (this: unknown, ...args: unknown[]): unknown {
    let callback: AnyFunction = () => undefined;
    const calledBack = new Promise((resolve, reject) => {
      callback = (error, value, stderr) => {
        const outputs = isCommand ? { stdout: value, stderr } : undefined;
        if (error) reject(isObject(error) ? Object.assign(error, outputs) : error);
        else resolve(outputs ?? value);
      };
    });
    realWays.set(callback, () => custom.apply(this, args));
    try {
      const answer = watcher.call(this, ...args, callback);
      return isThenable(answer) ? answer : calledBack;
    } catch (error) {
      return Promise.reject(error);
    }
  };
  defineHidden(form, promisify.custom, form);
  return form;
}
