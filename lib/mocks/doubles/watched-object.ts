import { liveIteration, recordMisuse, withoutCountingCalls } from '../../context/current.js';
import { types } from '../../support/built-ins.js';
import { isNative, sourceOf } from '../../support/function-source.js';
import { noop, tryOr } from '../../support/functions.js';
import { type AnyFunction, isFunction } from '../../support/type-guards.js';
import { prototypesOf } from '../../values/describing/classes.js';
import { isDouble } from '../../values/describing/doubles.js';
import { declarationsOf } from '../counting/declarations.js';
import { dispatch } from '../counting/dispatch.js';
import { noteSuppliedMethod } from '../counting/unseen.js';
import { type Access, describeMember, DoubleState, type Naming, SELF } from '../declaring/double-state.js';
import { type Purpose, Replacements } from './replacements.js';
import { watcherOf } from './watcher.js';

/** `await` and printers call these, which must not count. They are watched only once they are declared. */
const PROBES = new Set(['then', 'toJSON', 'inspect']);
/** What these call on their own object must not count either. */
const CONVERTERS = ['toJSON', 'toString'];

/** Where a watched object is registered while it is watched. */
interface Register {
  set(real: object, watched: WatchedObject): unknown;
  delete(real: object): unknown;
}

/** A real object whose members are replaced in place, until its iteration ends. */
export class WatchedObject extends DoubleState {
  readonly kind = 'spy';
  readonly self: object;
  /** Set for a part of a mock's data, which may lack members that its type has. */
  isPartial = false;
  readonly #patches: Replacements;
  readonly #register: Register;

  constructor(real: object, naming: Naming, register: Register) {
    super(naming);
    this.self = real;
    this.#patches = new Replacements(real);
    this.#register = register;
    register.set(real, this);
    liveIteration('spy()')?.spiedOn(this);
  }

  /** Watches every method that can be found without running any of the object's code. */
  watchMethods(): this {
    const holders = [this.self, ...prototypesOf(this.self)];
    const common = isFunction(this.self) ? Function.prototype : Object.prototype;
    for (const key of new Set(holders.flatMap((holder) => Object.getOwnPropertyNames(holder)))) {
      const found = key in common || PROBES.has(key) ? undefined : this.#describe(key);
      if (found?.get) this.#observeGetter(key, found);
      else if (this.#isMethod(key, found?.value)) this.#watchFoundMethod(key, found?.value as AnyFunction);
    }
    if (!isFunction(this.self)) for (const key of CONVERTERS) this.#mute(key);
    if (holders.some(types.isProxy))
      this.cannotSeeAll('a Proxy may supply methods that a spy sees only once they are declared');
    return this;
  }

  cannotSeeAll(why: string): void {
    const run = liveIteration('spy()');
    if (run && !this.blindSpot) declarationsOf(run).blindSpies.push(this);
    this.blindSpot ??= why;
  }

  watch(member: PropertyKey, access: Access): DoubleState {
    if (member === SELF)
      throw recordMisuse(`${this.name} is no function. Name the method: on(${this.name}).method(...).`);
    const wanted = access === 'call' ? 'method' : 'property';
    const purpose = this.#patches.purposeOf(member);
    if (purpose === wanted && isFunction(this.self) && this.#patches.isOverlaid(member)) {
      throw recordMisuse(
        `${describeMember(this, member)} has been replaced since spy(), so its calls cannot be seen. Stub it with on() alone.`,
      );
    }
    if (purpose === wanted) return this;
    if (purpose === 'method' || (wanted === 'property' && this.#isMethod(member, this.#describe(member)?.value)))
      throw recordMisuse(`${describeMember(this, member)} is a method. Use on(double).method(...).`);
    if (purpose === 'nested')
      throw recordMisuse(`${describeMember(this, member)} is a nested double. Name one of its methods.`);
    if (purpose === 'property') throw this.#noMethod(member);
    this.#patches.undo(member);
    if (wanted === 'method') this.#watchMethod(member);
    else this.#watchProperty(member, this.#describe(member) ?? { value: undefined, writable: true });
    return this;
  }

  /** Fills a gap in a mock's data. */
  add(member: PropertyKey, value: object): void {
    this.#replace(member, 'nested', { value, writable: true });
  }

  /** Unless it `isFinal`, this leaves a member that something else has replaced since. */
  restore(isFinal: boolean): void {
    this.#patches.undoAll(isFinal);
    this.#register.delete(this.self);
  }

  /** A field that holds a double or a class is a collaborator, and the language needs its own globals as they are. */
  #isMethod(key: PropertyKey, value: unknown): boolean {
    if (!isFunction(value) || isDouble(value) || /^class\b/.test(sourceOf(value))) return false;
    if (this.self === globalThis) return /^(?!eval$|__blockspec)[a-z_$]/.test(String(key));
    return !(isNative(value) && /^[A-Z]/.test(value.name) && value.prototype);
  }

  #describe(key: PropertyKey): PropertyDescriptor | undefined {
    for (const holder of [this.self, ...prototypesOf(this.self), Object.prototype]) {
      const found = Object.getOwnPropertyDescriptor(holder, key);
      if (found) return found;
    }
    return undefined;
  }

  #watchFoundMethod(key: string, real: AnyFunction): void {
    const replacement = { value: watcherOf(this, key, real), writable: true };
    if (!isFunction(this.self) && !Object.isExtensible(this.self)) this.#replace(key, 'method', replacement);
    // A spy is of use without one read-only method, and one on a function without its statics.
    else if (!this.#patches.replace(key, 'method', replacement)) this.cannotSeeAll(`its ${key} cannot be replaced`);
    if (types.isProxy(this.self) && !this.#isLookedUp(key)) this.#patches.undo(key);
  }

  #watchMethod(member: PropertyKey): void {
    // First, since a lazy getter may put the method in its own place.
    const real: unknown = withoutCountingCalls(() => Reflect.get(this.self, member));
    const { get, set } = this.#describe(member) ?? {};
    const isMissing = real === undefined && this.isPartial;
    if (!isFunction(real) && !isMissing) throw this.#noMethod(member);
    const current = get && ((): AnyFunction => get.call(this.self) as AnyFunction);
    const watcher = watcherOf(this, member, isFunction(real) ? real : noop, current);
    const replacement = get ? { get: () => watcher, ...(set && { set }) } : { value: watcher, writable: true };
    if (!types.isProxy(this.self)) return this.#replace(member, 'method', replacement);
    if (!this.#patches.supply(member, watcher)) this.#replace(member, 'method', replacement);
    if (Reflect.get(this.self, member) !== watcher) {
      throw recordMisuse(
        `spy() cannot watch ${describeMember(this, member)}, because a Proxy that cannot be changed supplies it. Use a mock.`,
      );
    }
  }

  /** Whether a Proxy takes this member from its target, where a spy can replace it. */
  #isLookedUp(key: PropertyKey): boolean {
    const own = Object.getOwnPropertyDescriptor(this.self, key);
    if (!own?.configurable) return own !== undefined;
    let isRead = false;
    Reflect.defineProperty(this.self, key, { get: () => ((isRead = true), own.value as unknown), configurable: true });
    // It may hide some of its target's members, and throw.
    tryOr((): unknown => withoutCountingCalls(() => Reflect.get(this.self, key)), undefined);
    Reflect.defineProperty(this.self, key, own);
    return isRead;
  }

  #noMethod(member: PropertyKey): Error {
    return recordMisuse(`${describeMember(this, member)} is no method. Check its name, or use onGet(double, name).`);
  }

  /** Only its value shows whether a getter supplies a method, and reading it now could have an effect. */
  #observeGetter(member: string, { get, set }: PropertyDescriptor): void {
    const note = (value: unknown): unknown => {
      if (this.#isMethod(member, value)) noteSuppliedMethod({ double: this, member });
      return value;
    };
    const observe = function (this: unknown): unknown {
      return note(get?.call(this));
    };
    // The language's own getters give only data.
    if (!get || isNative(get) || this.#patches.replace(member, 'getter', { get: observe, ...(set && { set }) })) return;
    const value = tryOr((): unknown => withoutCountingCalls(() => get.call(this.self)), undefined);
    if (this.#isMethod(member, value)) this.cannotSeeAll(`a getter that cannot be replaced supplies its ${member}`);
  }

  #mute(key: string): void {
    const real: unknown = this.#describe(key)?.value;
    if (!isFunction(real) || real === Reflect.get(Object.prototype, key) || Object.isFrozen(this.self)) return;
    const value = function (this: unknown, ...args: unknown[]): unknown {
      return withoutCountingCalls(() => real.apply(this, args));
    };
    this.#replace(key, 'muted', { value, writable: true });
  }

  #watchProperty(member: PropertyKey, found: PropertyDescriptor): void {
    const receiver = this.self;
    // The real property lives on here, so that what the subject assigns is kept when it is put back.
    const stand = Object.defineProperty({}, member, found);
    const send = (access: Access, args: unknown[], unanswered: () => unknown): unknown =>
      dispatch({ double: this, member, access, args, receiver, unanswered });
    const isData = 'value' in found;
    const get = (): unknown => send('get', [], () => Reflect.get(stand, member, receiver));
    const set = (value: unknown): void => {
      send('set', [value], () => Reflect.set(stand, member, value, isData ? stand : receiver));
    };
    this.#replace(member, 'property', { get, set }, () => {
      const value: unknown = isData ? Reflect.get(stand, member) : undefined;
      if (isData && !Object.is(value, found.value)) Reflect.set(receiver, member, value);
    });
  }

  #replace(member: PropertyKey, purpose: Purpose, replacement: PropertyDescriptor, afterUndo?: () => void): void {
    if (this.#patches.replace(member, purpose, replacement, afterUndo)) return;
    throw recordMisuse(
      `spy() cannot watch ${describeMember(this, member)}, because the object is frozen, sealed or a module. ` +
        'Spy on a copy, spy({ ...object }), and hand that to the subject.',
    );
  }
}
