// Creates the function that takes the place of a real function, method or class under `spy()`. A call passes through three layers:
//
//   the wrapper, a Proxy  →  a sinon spy, which records the call  →  `dispatch()`, which answers it or runs the real code

import { promisify } from 'node:util';
import { defineHidden } from '../../support/objects.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { describeMember, type Member, SELF } from '../declaring/double-state.js';
import { dispatch } from '../iteration/dispatch.js';
import { isSinonAboutToStub } from '../sinon/callers.js';
import { createSinonSpy } from '../sinon/sinon-spy.js';
import { History } from './history.js';
import { METHOD_INFO, type MethodInfo, methodInfoOf } from './method-info.js';
import { createPromisifiedForm, findPromisifiedFallback } from './promisified.js';

/** The properties that each function has for itself, and that are no static members. */
const FUNCTION_PROPERTIES = new Set<PropertyKey>(['length', 'name', 'prototype', 'arguments', 'caller']);

/**
 * The wrapper has the same static members as `real`, and makes the same instances. `getCurrent` returns the function to call.
 * That is `real`, unless the method comes from a getter, which may return another function each time.
 */
export function createSpyWrapper(
  { double, member }: Member,
  real: AnyFunction,
  getCurrent: () => AnyFunction = () => real,
): AnyFunction {
  // sinon's spy does not pass on `new.target`, so the `construct` trap below stores it here, just before `forward` runs.
  let pendingNewTarget: AnyFunction | undefined;

  const forward = function (this: unknown, ...args: unknown[]): unknown {
    const newTarget = pendingNewTarget;
    pendingNewTarget = undefined;
    // A static method may use the #private members of its class, so its `this` must be the real class, and not a wrapper.
    const realReceiver = methodInfoOf(this)?.real ?? this;
    const callReal = (): unknown => {
      if (newTarget) return Reflect.construct(getCurrent(), args, newTarget);
      return Reflect.apply(getCurrent(), realReceiver, args);
    };
    const fallback = findPromisifiedFallback(args) ?? callReal;
    return dispatch({ double, member, access: 'call', args, receiver: this, fallback });
  };
  // Frameworks such as Express tell handlers apart by their number of parameters.
  Object.defineProperty(forward, 'length', { value: real.length });

  const spy = createSinonSpy(describeMember(double, member), forward);
  const keysToReadFromReal = shareStatics(real, spy);
  const history = new History(spy, double);
  const isStaticMethod = (): boolean => member !== SELF && isFunction(double.self);

  const wrapper: AnyFunction = new Proxy(spy, {
    get(_spy, key, receiver) {
      // sinon refuses to stub a method that is a spy already. A static method hides that it is a spy, so that a user who spies
      // on a class for its instances can still stub the method.
      if (isSinonAboutToStub(key) && isStaticMethod()) return undefined;
      history.beforeRead(key);
      const holder = keysToReadFromReal.has(key) ? real : spy;
      return Reflect.get(holder, key, receiver === wrapper ? spy : receiver);
    },
    apply(_spy, receiver, args) {
      history.beforeCall();
      return Reflect.apply(spy, receiver, args);
    },
    construct(_spy, args, newTarget) {
      history.beforeCall();
      // `new Wrapper()` must make an instance of the real class. A subclass of the wrapper stays the `new.target`.
      pendingNewTarget = newTarget === wrapper ? real : (newTarget as AnyFunction);
      return Reflect.construct(spy, args) as object;
    },
  });

  const promisified = createPromisifiedForm(real, wrapper);
  if (promisified) defineHidden(spy, promisify.custom, promisified);
  defineHidden(spy, METHOD_INFO, { double, member, proxy: wrapper, real } satisfies MethodInfo);
  return wrapper;
}

/**
 * Adds an accessor to `spy` for each static member of `real`, such as the `get` of a callable HTTP client. If sinon's spy
 * already has a member of the same name, that member must stay, because sinon needs it. The names that clash are returned, so
 * that the wrapper can read them from `real`.
 */
function shareStatics(real: AnyFunction, spy: object): Set<PropertyKey> {
  // With the real `prototype`, `instanceof` works on the wrapper.
  const clashingKeys = new Set<PropertyKey>(real.prototype ? ['prototype', 'name'] : []);
  const keys = [real, ...prototypesOf(real)].flatMap((holder) => Reflect.ownKeys(holder));

  for (const key of keys) {
    if (FUNCTION_PROPERTIES.has(key) || key in Function.prototype) continue;
    const existing = Object.getOwnPropertyDescriptor(spy, key);
    if (!existing) {
      forwardProperty(spy, real, key);
      continue;
    }
    // A class and its superclass may both have the key, and then this loop has already added the accessor.
    const isForwardedAlready = existing.get !== undefined;
    if (isForwardedAlready) continue;
    // If `real` is a sinon spy too, a member such as `calledOnce` must still come from the new spy.
    const isRealASinonSpy = 'isSinonProxy' in real;
    if (!isRealASinonSpy) clashingKeys.add(key);
  }
  return clashingKeys;
}

function forwardProperty(from: object, to: object, key: PropertyKey): void {
  Object.defineProperty(from, key, {
    get: () => Reflect.get(to, key),
    set: (value: unknown) => {
      Reflect.set(to, key, value);
    },
    configurable: true,
  });
}
