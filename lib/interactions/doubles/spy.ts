import { liveRun, refuse } from '../../context/current.js';
import { quietly } from '../../context/quiet.js';
import { now } from '../../support/clock.js';
import { type AnyFunction, isFunction, isPlainObject, isReference, sourceOf } from '../../support/kinds.js';
import { className, show } from '../../text/print.js';
import { doubles, isDouble } from '../../values/doubles.js';
import { prototypesOf } from '../../values/hidden-state.js';
import { dispatch } from '../counting/dispatch.js';
import { type Access, describeMember, type DoubleState, SELF, type Stub } from '../declaring/call.js';
import type { Double } from '../double-types.js';
import { createSpy } from './sinon.js';

/** `await` and printers call these, which must not count. They are watched only once they are declared. */
const PROBES = new Set(['then', 'toJSON', 'inspect']);
/** What these call on their own object must not count either. */
const CONVERTERS = ['toJSON', 'toString'];

/**
 * A double that runs the real code. An object is watched in place, so its calls on itself are seen and `#private`
 * fields work; it is put back as it was when the iteration ends. For a function, use the one that is returned.
 *
 * @example const cart = spy(new Cart());
 */
export function spy<T extends object>(real: T, name?: string): Double<T> {
  if (!isReference(real))
    throw refuse(`spy() needs a real object or function, but got ${show(real)}. For an interface use mock<T>().`);
  const run = liveRun('spy()');
  const known = doubles.get(real);
  if (known && (run || !isWatchedObject(known))) return real as Double<T>;
  // A hook that spies on the same object before each test wants a fresh start.
  if (known && isWatchedObject(known)) known.restore(true);
  if (isFunction(real)) return spyOnFunction(real, name ?? (real.name || 'spy')) as Double<T>;

  const watched = new WatchedObject(real, name ?? (isPlainObject(real) ? 'spy' : className(real)));
  run?.spiedOn(watched);
  watched.watchMethods();
  return real as Double<T>;
}

function isWatchedObject(state: object): state is WatchedObject {
  return 'restore' in state;
}

function forwardingSpy(double: DoubleState, member: PropertyKey, real: AnyFunction): AnyFunction {
  const forward = function (this: unknown, ...args: unknown[]): unknown {
    // sinon's wrapper does not pass on new.target.
    const isConstructing = this instanceof watcher;
    const unanswered = (): unknown =>
      isConstructing ? Reflect.construct(real, args) : Reflect.apply(real, this, args);
    return dispatch({ double, member, access: 'call', args, receiver: this, unanswered });
  };
  // Frameworks tell handlers apart by their number of parameters.
  Object.defineProperty(forward, 'length', { value: real.length });
  const watcher: AnyFunction = createSpy(describeMember(double, member), forward);
  // Statics, and members such as those of a callable HTTP client.
  for (const key of Reflect.ownKeys(real)) {
    if (!(key in watcher))
      Object.defineProperty(watcher, key, {
        get: () => Reflect.get(real, key),
        set: (value) => {
          Reflect.set(real, key, value);
        },
        configurable: true,
      });
  }
  return watcher;
}

function spyOnFunction(real: AnyFunction, name: string): object {
  const watch = (member: PropertyKey): void => {
    if (member !== SELF) throw refuse(`${name} is a spy on a function, so declare its calls as on(${name})(...).`);
  };
  const state: DoubleState = { name, kind: 'spy', madeAt: now(), stubs: [], watch };
  const double = forwardingSpy(state, SELF, real);
  doubles.set(double, state);
  return double;
}

interface Patch {
  readonly replacement: PropertyDescriptor;
  readonly undo: () => void;
}

/** A field that holds a double or a class is a collaborator, not a method. */
function isMethod(value: unknown): boolean {
  return isFunction(value) && !isDouble(value) && !/^class\b/.test(sourceOf(value));
}

class WatchedObject implements DoubleState {
  readonly kind = 'spy';
  readonly name: string;
  readonly madeAt = now();
  readonly stubs: Stub[] = [];
  readonly #real: object;
  /** How to put back each member that was replaced. */
  readonly #patches = new Map<PropertyKey, Patch>();

  readonly #muted = new Set<PropertyKey>();

  constructor(real: object, name: string) {
    this.#real = real;
    this.name = name;
  }

  watchMethods(): void {
    doubles.set(this.#real, this);
    for (const holder of [this.#real, ...prototypesOf(this.#real)]) {
      for (const key of Object.getOwnPropertyNames(holder)) {
        if (!(key in Object.prototype) && !PROBES.has(key) && isMethod(this.#describe(key)?.value))
          this.watch(key, 'call');
      }
    }
    for (const key of CONVERTERS) this.#mute(key);
  }

  watch(member: PropertyKey, access: Access): void {
    if (member === SELF) throw refuse(`${this.name} is no function. Name the method: on(${this.name}).method(...).`);
    const isCall = access === 'call';
    const patch = this.#patches.get(member);
    if (this.#muted.delete(member)) patch?.undo();
    else if (patch && 'value' in patch.replacement === isCall) return;
    const found = this.#describe(member);
    const real: unknown = found?.value;
    if (!isCall && !isMethod(real)) this.#watchProperty(member, found ?? { value: undefined, writable: true });
    else if (isCall && isFunction(real))
      this.#patch(member, { value: forwardingSpy(this, member, real), writable: true });
    else {
      const fix = isCall
        ? 'is no method. Check its name, or use onGet(double, name)'
        : 'is a method. Use on(double).method(...)';
      throw refuse(`${describeMember(this, member)} ${fix}.`);
    }
  }

  /** Unless it `isFinal`, this leaves a member that something else has replaced since. */
  restore(isFinal: boolean): void {
    for (const [member, { replacement, undo }] of this.#patches) {
      const current = Object.getOwnPropertyDescriptor(this.#real, member);
      if (!isFinal && (current?.value ?? current?.get) !== (replacement.value ?? replacement.get)) continue;
      undo();
      this.#patches.delete(member);
    }
    doubles.delete(this.#real);
  }

  #mute(key: string): void {
    const real: unknown = this.#describe(key)?.value;
    if (!isFunction(real) || real === Reflect.get(Object.prototype, key) || Object.isFrozen(this.#real)) return;
    const value = function (this: unknown, ...args: unknown[]): unknown {
      return quietly(() => real.apply(this, args));
    };
    this.#patch(key, { value, writable: true });
    this.#muted.add(key);
  }

  #describe(key: PropertyKey): PropertyDescriptor | undefined {
    for (const holder of [this.#real, ...prototypesOf(this.#real), Object.prototype]) {
      const found = Object.getOwnPropertyDescriptor(holder, key);
      if (found) return found;
    }
    return undefined;
  }

  #watchProperty(member: PropertyKey, found: PropertyDescriptor): void {
    const receiver = this.#real;
    // The real property lives on here, so that what the subject assigns is kept when it is put back.
    const stand = Object.defineProperty({}, member, found);
    const send = (access: Access, args: unknown[], unanswered: () => unknown): unknown =>
      dispatch({ double: this, member, access, args, receiver, unanswered });
    const isData = 'value' in found;
    const get = (): unknown => send('get', [], () => Reflect.get(stand, member, receiver));
    const set = (value: unknown): void => {
      send('set', [value], () => Reflect.set(stand, member, value, isData ? stand : receiver));
    };
    this.#patch(member, { get, set }, () => {
      const value: unknown = isData ? Reflect.get(stand, member) : undefined;
      if (isData && !Object.is(value, found.value)) Reflect.set(receiver, member, value);
    });
  }

  #patch(member: PropertyKey, replacement: PropertyDescriptor, afterUndo?: () => void): void {
    const real = this.#real;
    const own = Object.getOwnPropertyDescriptor(real, member);
    const flags = { enumerable: own?.enumerable ?? false, configurable: own?.configurable ?? true };
    if (!Reflect.defineProperty(real, member, { ...replacement, ...flags })) {
      throw refuse(
        `spy() cannot watch ${describeMember(this, member)}, because the object is frozen, sealed or a module. ` +
          'Spy on a copy, spy({ ...object }), and hand that to the subject.',
      );
    }
    const undo = (): void => {
      if (own) Reflect.defineProperty(real, member, own);
      else Reflect.deleteProperty(real, member);
      afterUndo?.();
    };
    this.#patches.set(member, { replacement, undo });
  }
}
