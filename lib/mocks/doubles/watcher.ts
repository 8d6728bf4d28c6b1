import type { SinonSpy } from 'sinon';
import { promisify } from 'node:util';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction, isObject, isThenable } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { dispatch } from '../counting/dispatch.js';
import { describeMember, type DoubleState, METHOD, type Method, methodOf, SELF } from '../declaring/double-state.js';
import { History } from './history.js';
import { createSpy, isSinonAboutToStub } from './sinon.js';

const OF_ANY_FUNCTION = new Set<PropertyKey>(['length', 'name', 'prototype', 'arguments', 'caller']);

/**
 * A sinon spy that stands in for `real`: it reports each call, and has the same statics and instances. `current` gives
 * the code to run, where that may change.
 */
export function watcherOf(
  double: DoubleState,
  member: PropertyKey,
  real: AnyFunction,
  current: () => AnyFunction = () => real,
): AnyFunction {
  // sinon's wrapper does not pass on new.target.
  let constructing: object | undefined;
  const forward = function (this: unknown, ...args: unknown[]): unknown {
    const newTarget = constructing;
    constructing = undefined;
    // A static method may use the #private members of its class.
    const receiver = methodOf(this)?.real ?? this;
    const unanswered =
      promisifiedWay(args) ??
      ((): unknown =>
        newTarget
          ? Reflect.construct(current(), args, newTarget as AnyFunction)
          : Reflect.apply(current(), receiver, args));
    return dispatch({ double, member, access: 'call', args, receiver: this, unanswered });
  };
  // Frameworks tell handlers apart by their number of parameters.
  Object.defineProperty(forward, 'length', { value: real.length });
  const spy: AnyFunction = createSpy(describeMember(double, member), forward);
  const hidden = shareStatics(real, spy);
  const history = new History(spy as SinonSpy, double);
  const watcher: AnyFunction = new Proxy(spy, {
    get: (_spy, key, receiver) => {
      // Whoever spies on a class for its instances may still stub its statics with sinon.
      if (isSinonAboutToStub(key) && member !== SELF && isFunction(double.self)) return undefined;
      history.beforeRead(key);
      return Reflect.get(hidden.has(key) ? real : spy, key, receiver === watcher ? spy : receiver);
    },
    apply: (_spy, receiver, args) => (history.beforeCall(), Reflect.apply(spy, receiver, args)),
    construct: (_spy, args, newTarget) => {
      history.beforeCall();
      constructing = newTarget === watcher ? real : newTarget;
      return Reflect.construct(spy, args) as object;
    },
  });
  const form = promisifiedForm(real, watcher);
  if (form) defineHidden(spy, promisify.custom, form);
  defineHidden(spy, METHOD, { double, member, face: watcher, real } satisfies Method);
  return watcher;
}

/** Gives `spy` the statics of `real`, such as the members of a callable client. Returns the names that sinon needs for itself. */
function shareStatics(real: AnyFunction, spy: AnyFunction): Set<PropertyKey> {
  const taken = new Set<PropertyKey>(real.prototype ? ['prototype', 'name'] : []);
  for (const key of [real, ...prototypesOf(real)].flatMap((holder) => Reflect.ownKeys(holder))) {
    if (OF_ANY_FUNCTION.has(key) || key in Function.prototype) continue;
    const own = Object.getOwnPropertyDescriptor(spy, key);
    if (!own) {
      const set = (value: unknown): void => void Reflect.set(real, key, value);
      Object.defineProperty(spy, key, { get: () => Reflect.get(real, key), set, configurable: true });
    } else if (!own.get && !('isSinonProxy' in real)) taken.add(key);
  }
  return taken;
}

// `promisify(fn)` gives `fn[promisify.custom]` where there is one, and that calls the real code by a way of its own.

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
