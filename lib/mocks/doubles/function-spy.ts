// A spy on a function or a class has two parts. Calls of the function itself go through a wrapper, which is what `spy()` returns.
// Its static members are watched in place, as the members of any spied object are.

import { liveIteration } from '../../context/current.js';
import { isNative } from '../../support/function-source.js';
import type { AnyFunction } from '../../support/type-guards.js';
import { type Access, DoubleState, type Naming, SELF } from '../declaring/double-state.js';
import { createSpyWrapper } from './spy-wrapper.js';
import { WatchedObject } from './watched-object.js';

/** The statics of these classes are not watched by default, as libraries, sinon and blockspec call them all the time. */
const CORE_CLASSES = new Set(['Object', 'Array', 'Promise', 'Error', 'Symbol', 'Number', 'String']);

const staticsByFunction = new WeakMap<object, WatchedObject>();

/** Watches the static members of `real`, unless they are watched already. All spies on one function share the result. */
export function watchStatics(real: AnyFunction, naming: Naming): WatchedObject {
  const existing = staticsByFunction.get(real);
  if (existing) return existing;

  const statics = new WatchedObject(real, naming, staticsByFunction);
  const isCoreClass = isNative(real) && CORE_CLASSES.has(real.name);
  if (isCoreClass) {
    statics.noteBlindSpot('its statics are watched only once they are declared');
    return statics;
  }
  // The members of a sinon spy are sinon's own methods, such as `calledWith`.
  const isSinonSpy = 'isSinonProxy' in real;
  if (!isSinonSpy) statics.watchMethods();
  return statics;
}

/** The state of a spy on a function or a class. */
export class FunctionSpy extends DoubleState {
  readonly kind = 'spy';
  readonly self: AnyFunction;
  readonly #real: AnyFunction;

  constructor(real: AnyFunction, naming: Naming) {
    super(naming);
    this.#real = real;
    this.self = createSpyWrapper({ double: this, member: SELF }, real);

    // A hook that spies on the same class before each test should get a fresh start each time.
    const isOutsideIteration = !liveIteration('spy()');
    const earlierStatics = staticsByFunction.get(real);
    if (isOutsideIteration && earlierStatics?.isReplaceable) earlierStatics.restoreAll();
    // For a function, this starts to watch the static members.
    this.watchAll();
  }

  /**
   * Returns the watched statics. The real statics are put back when an iteration ends, so a later iteration must watch
   * anew.
   */
  ensureStaticsWatched(): WatchedObject {
    return watchStatics(this.#real, { double: this, member: SELF });
  }

  watch(member: PropertyKey, access: Access): DoubleState {
    if (member === SELF) return this;
    return this.ensureStaticsWatched().watch(member, access);
  }

  override watchAll(): void {
    const statics = this.ensureStaticsWatched();
    this.blindSpot = statics.blindSpot;
  }

  /** The statics count as a nested double, so that `noOtherCalls(spy)` covers them. */
  override get nestedDoubles(): Iterable<DoubleState> | undefined {
    const statics = staticsByFunction.get(this.#real);
    return statics ? [statics] : undefined;
  }
}
