import { liveIteration, recordMisuse } from '../../context/current.js';
import { type AnyFunction, isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { doubles } from '../../values/describing/doubles.js';
import { show } from '../../values/printing/print.js';
import type { Naming } from '../declaring/double-state.js';
import type { Double } from '../double-types.js';
import { FunctionSpy } from './function-spy.js';
import { WatchedObject } from './watched-object.js';

/**
 * A double that runs the real code. An object is watched in place, so its calls on itself are seen and `#private`
 * fields work; it is put back as it was when the iteration ends, or with `restoreSpies` after a plain test. For a
 * function or class, use the one that is returned; its static methods are watched in place.
 *
 * @example const cart = spy(new Cart());
 */
export function spy<T extends object>(real: T, name?: string): Double<T> {
  if (!isObject(real)) {
    throw recordMisuse(`spy() needs a real object or function, but got ${show(real)}. For an interface use mock<T>().`);
  }

  const isOutsideIteration = !liveIteration('spy()');
  const existing = doubles.get(real);
  if (existing) {
    // A hook that spies on the same object before each test should get a fresh start each time.
    const needsFreshStart = isOutsideIteration && existing instanceof WatchedObject && existing.isReplaceable;
    // In every other case, a value that is a double already stays as it is.
    if (!needsFreshStart) return real as Double<T>;
    existing.restoreAll();
  }

  const double = isFunction(real) ? spyOnFunction(real, name) : spyOnObject(real, name);
  return double as Double<T>;
}

function spyOnFunction(real: AnyFunction, name: string | undefined): object {
  const defaultNaming = real.name || { placeholder: 'spy' };
  const state = new FunctionSpy(real, name ?? defaultNaming);
  doubles.set(state.self, state);
  return state.self;
}

function spyOnObject(real: object, name: string | undefined): object {
  const state = new WatchedObject(real, name ?? defaultNamingOf(real), doubles);
  state.watchMethods();
  return real;
}

function defaultNamingOf(real: object): Naming {
  if (real === globalThis) return 'globalThis';
  if (isPlainObject(real)) return { placeholder: 'spy' };
  return className(real);
}
