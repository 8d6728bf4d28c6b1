import { liveIteration } from '../../context/current.js';
import { isNative } from '../../support/function-source.js';
import type { AnyFunction } from '../../support/type-guards.js';
import { type Access, DoubleState, type Naming, SELF } from '../declaring/double-state.js';
import { WatchedObject } from './watched-object.js';
import { watcherOf } from './watcher.js';

/** Every library calls the statics of these all the time, sinon and blockspec too. */
const FOUNDATIONS = /^(?:Object|Array|Promise|Error|Symbol|Number|String)$/;

const watchedStatics = new WeakMap<object, WatchedObject>();

/** The static members of `real`, which are watched in place, once, however many spies there are on it. */
export function staticsOf(real: AnyFunction, naming: Naming): WatchedObject {
  const known = watchedStatics.get(real);
  if (known) return known;
  const statics = new WatchedObject(real, naming, watchedStatics);
  if (isNative(real) && FOUNDATIONS.test(real.name))
    statics.cannotSeeAll('its statics are watched only once they are declared');
  // What a sinon spy has are sinon's own methods.
  else if (!('isSinonProxy' in real)) statics.watchMethods();
  return statics;
}

/** A new function that calls the real one, or a class that makes the real one's instances. */
export class FunctionSpy extends DoubleState {
  readonly kind = 'spy';
  readonly self: AnyFunction;
  readonly #real: AnyFunction;

  constructor(real: AnyFunction, naming: Naming) {
    super(naming);
    this.#real = real;
    this.self = watcherOf(this, SELF, real);
    // A hook that spies on the same class before each test wants a fresh start.
    if (!liveIteration('spy()')) watchedStatics.get(real)?.restore(true);
    this.watchAll();
  }

  override watchAll(): void {
    this.blindSpot = this.statics.blindSpot;
  }

  /** Watched anew if the spy has outlived the iteration that made it. */
  get statics(): WatchedObject {
    return staticsOf(this.#real, { double: this, member: SELF });
  }

  override get parts(): Iterable<DoubleState> | undefined {
    const statics = watchedStatics.get(this.#real);
    return statics && [statics];
  }

  watch(member: PropertyKey, access: Access): DoubleState {
    return member === SELF ? this : this.statics.watch(member, access);
  }
}
