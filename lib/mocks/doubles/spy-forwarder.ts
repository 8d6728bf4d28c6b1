// A Proxy needs its target from the start, but the sinon spy of a mock's method is made late. So the target is a stand-in, and the
// traps in this file forward to the spy.

import type { SinonSpy } from 'sinon';
import { inspect } from '../../support/built-ins.js';
import { defineHidden } from '../../support/objects.js';
import type { AnyFunction } from '../../support/type-guards.js';
import type { LazySpy } from '../sinon/lazy-spy.js';
import type { NamedSpy } from '../sinon/sinon-spy.js';

/**
 * The language checks what a trap reports against the target, if the property is not configurable or the target is not
 * extensible. In those cases, which `Object.freeze` brings about, the traps first copy the spy's property to the stand-in.
 */
export class SpyForwarder implements ProxyHandler<SinonSpy> {
  readonly lazySpy: LazySpy;
  readonly proxy: SinonSpy;
  readonly #standIn: { displayName?: string };

  constructor(lazySpy: LazySpy) {
    this.lazySpy = lazySpy;
    const standIn = function fake(): void {};
    // Node's printer skips a Proxy's traps, and looks at its target. It prints whatever this method returns.
    defineHidden(standIn, inspect.custom, () => this.spy);
    // The messages of node:assert ignore that method, and show the stand-in itself.
    this.#standIn = Object.assign(standIn, { displayName: lazySpy.displayName });
    this.proxy = new Proxy(standIn as unknown as SinonSpy, this);
  }

  /** Reading this makes the spy. */
  get spy(): NamedSpy {
    return this.lazySpy.getOrCreateSpy();
  }

  rename(name: string): void {
    this.lazySpy.displayName = name;
    this.#standIn.displayName = name;
  }

  has(_standIn: SinonSpy, key: PropertyKey): boolean {
    this.#copyIfChecked(key);
    return key in this.spy;
  }

  construct(_standIn: SinonSpy, args: unknown[], newTarget: object): object {
    return Reflect.construct(this.spy, args, newTarget as AnyFunction) as object;
  }

  ownKeys(standIn: SinonSpy): (string | symbol)[] {
    if (!Reflect.isExtensible(standIn)) this.#copyAllProperties();
    return Reflect.ownKeys(this.spy);
  }

  getOwnPropertyDescriptor(_standIn: SinonSpy, key: PropertyKey): PropertyDescriptor | undefined {
    this.#copyIfChecked(key);
    return Reflect.getOwnPropertyDescriptor(this.spy, key);
  }

  defineProperty(_standIn: SinonSpy, key: PropertyKey, descriptor: PropertyDescriptor): boolean {
    const isDefined = Reflect.defineProperty(this.spy, key, descriptor);
    this.#copyIfChecked(key);
    return isDefined;
  }

  deleteProperty(_standIn: SinonSpy, key: PropertyKey): boolean {
    const isDeleted = Reflect.deleteProperty(this.spy, key);
    this.#copyIfChecked(key);
    return isDeleted;
  }

  setPrototypeOf(standIn: SinonSpy, prototype: object | null): boolean {
    return Reflect.setPrototypeOf(this.spy, prototype) && Reflect.setPrototypeOf(standIn, prototype);
  }

  preventExtensions(standIn: SinonSpy): boolean {
    this.#copyAllProperties();
    return Reflect.preventExtensions(this.spy) && Reflect.preventExtensions(standIn);
  }

  #copyIfChecked(key: PropertyKey): void {
    const isConfigurable = Reflect.getOwnPropertyDescriptor(this.spy, key)?.configurable ?? true;
    if (!isConfigurable || !Reflect.isExtensible(this.#standIn)) this.#copyProperty(key);
  }

  #copyAllProperties(): void {
    const keys = [...Reflect.ownKeys(this.#standIn), ...Reflect.ownKeys(this.spy)];
    for (const key of keys) this.#copyProperty(key);
  }

  #copyProperty(key: PropertyKey): void {
    const descriptor = Reflect.getOwnPropertyDescriptor(this.spy, key);
    if (descriptor) Reflect.defineProperty(this.#standIn, key, descriptor);
    else Reflect.deleteProperty(this.#standIn, key);
  }
}
