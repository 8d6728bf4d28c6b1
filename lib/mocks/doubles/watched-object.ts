import { liveIteration, recordMisuse, withoutCountingCalls } from '../../context/current.js';
import { types } from '../../support/built-ins.js';
import { isNative } from '../../support/function-source.js';
import { noop, tryOr } from '../../support/functions.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { type Access, describeMember, DoubleState, type Naming, SELF } from '../declaring/double-state.js';
import { doubtMethodFromGetter } from '../doubts/unseen-calls.js';
import { getOrCreateDeclarations } from '../iteration/declarations.js';
import { dispatch } from '../iteration/dispatch.js';
import { runningAttempt } from '../plain-tests/attempt.js';
import { belongsToRunningTest, noteSpyOutsideIteration } from '../plain-tests/test-span.js';
import { findDescriptor, isMethodOf, isReadFromTarget, readWithoutCounting } from './real-members.js';
import { type Purpose, Replacements } from './replacements.js';
import { createSpyWrapper } from './spy-wrapper.js';

/** `await` and printers call these methods, and those calls must not count. So they are watched only once they are declared. */
const WATCHED_ONLY_IF_DECLARED = new Set(['then', 'toJSON', 'inspect']);

/** Printers call these methods. If such a method calls other methods of its object, those calls must not count either. */
const CONVERSION_METHODS = ['toJSON', 'toString'];

/** A map from the real object to its `WatchedObject`, for as long as the object is watched. */
interface Registry {
  set(real: object, watched: WatchedObject): unknown;
  get(real: object): unknown;
  delete(real: object): unknown;
}

/** The state of a spy on a real object. The object's members are replaced in place, and are put back when the iteration ends. */
export class WatchedObject extends DoubleState {
  readonly kind = 'spy';
  readonly self: object;
  /** True for a plain object inside a mock's data, which may lack members that its type has. */
  isPartial = false;
  readonly #replacements: Replacements;
  readonly #registry: Registry;

  constructor(real: object, naming: Naming, registry: Registry) {
    super(naming);
    this.self = real;
    this.#replacements = new Replacements(real);
    this.#registry = registry;
    registry.set(real, this);
    const run = liveIteration('spy()');
    if (run) run.restoreAtEnd(this);
    else noteSpyOutsideIteration(real, this);
    runningAttempt()?.latestSpies.set(real, this);
  }

  /** Watches every method that can be found without running any of the object's code. */
  watchMethods(): void {
    const real = this.self;
    const holders = [real, ...prototypesOf(real)];
    const keys = new Set(holders.flatMap((holder) => Object.getOwnPropertyNames(holder)));
    const builtInMembers = isFunction(real) ? Function.prototype : Object.prototype;

    for (const key of keys) {
      if (key in builtInMembers || WATCHED_ONLY_IF_DECLARED.has(key)) continue;
      const descriptor = findDescriptor(real, key);
      const value: unknown = descriptor?.value;
      if (descriptor?.get) this.#observeGetter(key, descriptor.get, descriptor.set);
      else if (isMethodOf(real, key, value)) this.#watchFoundMethod(key, value);
    }

    if (!isFunction(real)) {
      for (const key of CONVERSION_METHODS) this.#mute(key);
    }
    if (holders.some(types.isProxy)) {
      this.noteBlindSpot('a Proxy may supply methods that a spy sees only once they are declared');
    }
  }

  watch(member: PropertyKey, access: Access): DoubleState {
    if (member === SELF) {
      throw recordMisuse(`${this.name} is no function. Name the method: on(${this.name}).method(...).`);
    }
    if (access === 'call') this.#watchForCalls(member);
    else this.#watchForGetAndSet(member);
    return this;
  }

  /**
   * Notes that some calls on the spy may go unseen. A `noOtherCalls()` or `onAnyCall()` that covers the spy then gets a
   * doubt.
   */
  noteBlindSpot(reason: string): void {
    const run = liveIteration('spy()');
    if (this.blindSpot) return;
    this.blindSpot = reason;
    const declarations = run ? getOrCreateDeclarations(run) : runningAttempt()?.declarations;
    declarations?.blindSpies.push(this);
  }

  /** Fills a gap in a mock's data with a nested double. */
  addMissingMember(member: PropertyKey, nested: object): void {
    this.#replaceOrThrow(member, 'nested', { value: nested, writable: true });
  }

  /** Whether a new spy may take this one's place. It must not if this one is the running test's own, or that test checks its calls. */
  get isReplaceable(): boolean {
    return !belongsToRunningTest(this) && runningAttempt()?.checks(this) !== true;
  }

  /** Puts every real member back, even if other code has replaced the member again since. */
  restoreAll(): void {
    const isFinal = true;
    this.restore(isFinal);
  }

  /**
   * Puts the real members back. The runner calls this twice: before and after it restores the sandbox. A member that other
   * code has replaced again, as a stub from the sandbox does, is put back only by the final call.
   */
  restore(isFinal: boolean): void {
    this.#replacements.undoAll({ includeOverwritten: isFinal });
    // A newer spy on the same object may have taken this one's place.
    if (this.#registry.get(this.self) === this) this.#registry.delete(this.self);
  }

  // What `watchMethods()` does with each member that it finds.

  #watchFoundMethod(key: string, method: AnyFunction): void {
    const real = this.self;
    const descriptor = { value: createSpyWrapper({ double: this, member: key }, method), writable: true };
    const isReplaced = this.#replacements.tryReplace(key, 'method', descriptor);
    if (!isReplaced) {
      // On a frozen or sealed object, the spy could miss every call, so that is an error. One read-only method is only a blind
      // spot. So is a static member of a locked function, because the calls of the function itself are still seen.
      const isLockedObject = !isFunction(real) && !Object.isExtensible(real);
      if (isLockedObject) throw this.#lockedError(key);
      this.noteBlindSpot(`its ${key} cannot be replaced`);
    }
    // A Proxy may ignore the replacement, which is then undone. If the user declares the method, `#replaceMethod` replaces it
    // through the Proxy's handler.
    if (types.isProxy(real) && !isReadFromTarget(real, key)) this.#replacements.undo(key);
  }

  /**
   * A getter may return a method, whose calls the spy would not see. Running the getter now could have a side effect. So the
   * getter is wrapped, and its value is checked whenever the subject reads it.
   */
  #observeGetter(key: string, realGet: () => unknown, realSet: PropertyDescriptor['set']): void {
    // The language's own getters return only data.
    if (isNative(realGet)) return;

    const inspectValue = (value: unknown): void => {
      if (isMethodOf(this.self, key, value)) doubtMethodFromGetter({ double: this, member: key });
    };
    const get = function (this: unknown): unknown {
      const value = realGet.call(this);
      inspectValue(value);
      return value;
    };
    if (this.#replacements.tryReplace(key, 'getter', accessor(get, realSet))) return;

    // The getter cannot be replaced, so its value can only be checked by running it now.
    const readValue = (): unknown => withoutCountingCalls(() => realGet.call(this.self));
    if (isMethodOf(this.self, key, tryOr(readValue, undefined))) {
      this.noteBlindSpot(`a getter that cannot be replaced supplies its ${key}`);
    }
  }

  /**
   * If the object has its own version of `toString` or `toJSON`, this wraps the method, so that the calls it makes do
   * not count.
   */
  #mute(key: string): void {
    const method: unknown = findDescriptor(this.self, key)?.value;
    const isCustomMethod = isFunction(method) && method !== Reflect.get(Object.prototype, key);
    if (!isCustomMethod || Object.isFrozen(this.self)) return;
    this.#replaceOrThrow(key, 'muted', {
      value: function (this: unknown, ...args: unknown[]): unknown {
        return withoutCountingCalls(() => method.apply(this, args));
      },
      writable: true,
    });
  }

  // What `watch()` does with a member that a declaration names.

  #watchForCalls(member: PropertyKey): void {
    const purpose = this.#replacements.purposeOf(member);
    if (purpose === 'method') {
      this.#refuseOverwrittenStatic(member);
      return;
    }
    if (purpose === 'nested') throw this.#nestedDoubleError(member);
    if (purpose === 'property') throw this.#noMethodError(member);
    // This removes the wrapper of a `muted` or `getter` member, if there is one.
    this.#replacements.undo(member);
    this.#replaceMethod(member);
  }

  #watchForGetAndSet(member: PropertyKey): void {
    const purpose = this.#replacements.purposeOf(member);
    if (purpose === 'property') {
      this.#refuseOverwrittenStatic(member);
      return;
    }
    const isMethod = purpose === 'method' || isMethodOf(this.self, member, findDescriptor(this.self, member)?.value);
    if (isMethod) throw recordMisuse(`${describeMember(this, member)} is a method. Use on(double).method(...).`);
    if (purpose === 'nested') throw this.#nestedDoubleError(member);
    // This removes the wrapper of a `muted` or `getter` member, if there is one.
    this.#replacements.undo(member);
    this.#replaceProperty(member);
  }

  /** sinon is allowed to stub a static member of a spied class, but the spy then no longer sees that member. */
  #refuseOverwrittenStatic(member: PropertyKey): void {
    if (!isFunction(this.self) || !this.#replacements.isOverwritten(member)) return;
    throw recordMisuse(
      `${describeMember(this, member)} has been replaced since spy(), so its calls cannot be seen. Stub it with on() alone.`,
    );
  }

  #replaceMethod(member: PropertyKey): void {
    const real = this.self;
    // The value is read before the descriptor, because a lazy getter may replace itself with the method.
    const value = readWithoutCounting(real, member);
    const { get, set } = findDescriptor(real, member) ?? {};
    const isMissingFromData = value === undefined && this.isPartial;
    if (!isFunction(value) && !isMissingFromData) throw this.#noMethodError(member);

    const method = isFunction(value) ? value : noop;
    const getCurrent = get ? (): AnyFunction => get.call(real) as AnyFunction : undefined;
    const wrapper = createSpyWrapper({ double: this, member }, method, getCurrent);
    const descriptor = get ? accessor(() => wrapper, set) : { value: wrapper, writable: true };

    const isProxy = types.isProxy(real);
    const isReplacedInProxy = isProxy && this.#replacements.tryReplaceInProxy(member, wrapper);
    if (!isReplacedInProxy) this.#replaceOrThrow(member, 'method', descriptor);
    if (isProxy && Reflect.get(real, member) !== wrapper) {
      throw recordMisuse(
        `spy() cannot watch ${describeMember(this, member)}, because a Proxy that cannot be changed supplies it. Use a mock.`,
      );
    }
  }

  #replaceProperty(member: PropertyKey): void {
    const real = this.self;
    const original = findDescriptor(real, member) ?? { value: undefined, writable: true };
    const isDataProperty = 'value' in original;
    // While it is watched, the original property lives on this object. A real getter or setter still gets `real` as its `this`.
    const storage = Object.defineProperty({}, member, original);
    const readOriginal = (): unknown => Reflect.get(storage, member, real);
    const writeOriginal = (value: unknown): boolean =>
      Reflect.set(storage, member, value, isDataProperty ? storage : real);

    const get = (): unknown =>
      dispatch({ double: this, member, access: 'get', args: [], receiver: real, fallback: readOriginal });
    const set = (value: unknown): void => {
      const fallback = (): boolean => writeOriginal(value);
      dispatch({ double: this, member, access: 'set', args: [value], receiver: real, fallback });
    };

    // When the original property is put back, it must have the value that the subject assigned.
    const keepAssignedValue = (): void => {
      if (!isDataProperty) return;
      const value = readOriginal();
      if (!Object.is(value, original.value)) Reflect.set(real, member, value);
    };
    this.#replaceOrThrow(member, 'property', { get, set }, keepAssignedValue);
  }

  #replaceOrThrow(member: PropertyKey, purpose: Purpose, descriptor: PropertyDescriptor, afterUndo?: () => void): void {
    const isReplaced = this.#replacements.tryReplace(member, purpose, descriptor, afterUndo);
    if (!isReplaced) throw this.#lockedError(member);
  }

  #lockedError(member: PropertyKey): Error {
    return recordMisuse(
      `spy() cannot watch ${describeMember(this, member)}, because the object is frozen, sealed or a module. ` +
        'Spy on a copy, spy({ ...object }), and hand that to the subject.',
    );
  }

  #noMethodError(member: PropertyKey): Error {
    return recordMisuse(`${describeMember(this, member)} is no method. Check its name, or use onGet(double, name).`);
  }

  #nestedDoubleError(member: PropertyKey): Error {
    return recordMisuse(`${describeMember(this, member)} is a nested double. Name one of its methods.`);
  }
}

function accessor(get: () => unknown, set: PropertyDescriptor['set']): PropertyDescriptor {
  return set ? { get, set } : { get };
}
