import { liveIteration, recordMisuse } from '../../context/current.js';
import { isFunction, isObject, isPlainObject } from '../../support/type-guards.js';
import { className } from '../../values/describing/classes.js';
import { doubles } from '../../values/describing/doubles.js';
import { show } from '../../values/printing/print.js';
import type { Double } from '../double-types.js';
import { FunctionSpy } from './function-spy.js';
import { WatchedObject } from './watched-object.js';

/**
 * A double that runs the real code. An object is watched in place, so its calls on itself are seen and `#private`
 * fields work; it is put back as it was when the iteration ends. For a function or class, use the one that is
 * returned; its static methods are watched in place.
 *
 * @example const cart = spy(new Cart());
 */
export function spy<T extends object>(real: T, name?: string): Double<T> {
  if (!isObject(real))
    throw recordMisuse(`spy() needs a real object or function, but got ${show(real)}. For an interface use mock<T>().`);
  const run = liveIteration('spy()');
  const known = doubles.get(real);
  if (known && (run || !('restore' in known))) return real as Double<T>;
  // A hook that spies on the same object before each test wants a fresh start.
  (known as WatchedObject | undefined)?.restore(true);
  if (isFunction(real)) {
    const state = new FunctionSpy(real, name ?? (real.name || { fallback: 'spy' }));
    doubles.set(state.self, state);
    return state.self as Double<T>;
  }
  const naming = real === globalThis ? 'globalThis' : isPlainObject(real) ? { fallback: 'spy' } : className(real);
  new WatchedObject(real, name ?? naming, doubles).watchMethods();
  return real as Double<T>;
}
